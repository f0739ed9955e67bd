"""The public interface as text: each name, the arguments of each function, and each command's flags.

    python tests/released/interface.py > tests/released/VERSION/interface.json

records it at a release. Run it with that release installed.
"""

import dataclasses
import inspect
import json
import re
from importlib import import_module
from pathlib import Path

import click

import surfacelp

MODULES = [
    *(
        f"surfacelp{part}"
        for part in ("", ".cli", ".formats", ".generators", ".plotting", ".plugin", ".testing")
    ),
    *(f"surfacelp_{name}" for name in ("aem", "alfamove", "apex", "halem", "highs", "simplex", "visual")),
]
# The manual names these, though no `__all__` does.
DOCUMENTED = ["surfacelp.bench.peers:PeerAnswer", "surfacelp.result:Stats", "surfacelp.result:Residuals"]


def arguments(function):
    """Each argument as [name, kind, default], or None if Python cannot tell."""
    try:
        parameters = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return None
    return [
        [p.name, p.kind.name, None if p.default is p.empty else re.sub(r" at 0x\w+", "", repr(p.default))]
        for p in parameters
        if p.name != "self"
    ]


def described(name, value):
    yield name, arguments(value) if callable(value) and not isinstance(value, click.Command) else None
    if not isinstance(value, type):
        return
    own = (base for base in value.__mro__ if base.__module__.startswith("surfacelp"))
    fields = [field.name for field in dataclasses.fields(value)] if dataclasses.is_dataclass(value) else []
    for member in sorted({*fields, *(member for base in own for member in vars(base))}):
        if not member.startswith("_"):
            found = getattr(value, member, None)
            yield f"{name}.{member}", arguments(found) if callable(found) else None


def names():
    found = {}
    for module in map(import_module, MODULES):
        for name in module.__all__:
            found.update(described(f"{module.__name__}:{name}", getattr(module, name)))
    for name in DOCUMENTED:
        module, _, member = name.partition(":")
        found.update(described(name, getattr(import_module(module), member)))
    return found


def flags():
    from surfacelp.cli import main as program

    context = click.Context(program)
    commands = {name: program.get_command(context, name) for name in program.list_commands(context)}
    return {
        name: sorted(flag for p in command.params for flag in (*p.opts, *p.secondary_opts))
        for name, command in commands.items()
    }


def interface():
    return {"names": names(), "flags": flags(), "methods": sorted(surfacelp.methods())}


def recorded(version):
    return json.loads((Path(__file__).parent / version / "interface.json").read_text(encoding="utf-8"))


if __name__ == "__main__":
    sections = (
        f'"{part}": ' + re.sub(r'(?<=[\]l]), (?="[\w.:]+": )', ",\n  ", json.dumps(content))
        for part, content in interface().items()
    )
    print("{" + ",\n".join(sections) + "}")
