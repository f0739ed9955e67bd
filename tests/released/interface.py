"""The interface that a release's manual shows: its names, their arguments, and each command's flags.

    python tests/released/interface.py CHECKOUT > tests/released/VERSION/interface.json

records it. Run it with that release installed, and with the extra `docs`. Given an earlier record as a second
argument, it takes the names from there, and the release need not be installed.

A name is shown if docs/api.md renders it, or if README.md or a page in docs/ has it as code. For a class's
member, that must be in a section that names the class. A name that is not rendered keeps its arguments up to
the last that is required or that such a section has. Every flag and method counts, as the command lists them.
"""

import dataclasses
import inspect
import json
import re
import sys
from importlib import import_module
from pathlib import Path

import click

import surfacelp

PLUGINS = "aem alfamove apex auto barrier dual_simplex halem highs simplex visual"
MODULES = [
    *(
        f"surfacelp{part}"
        for part in ("", ".cli", ".formats", ".generators", ".plotting", ".plugin", ".testing")
    ),
    *(f"surfacelp_{name}" for name in PLUGINS.split()),
]
# The manual names these, though no `__all__` does.
DOCUMENTED = [
    "surfacelp.bench.peers:PeerAnswer",
    *(f"surfacelp.result:{name}" for name in ("Stats", "Residuals", "GaveWay")),
]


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
    """All that the installed package has, whether its manual shows it or not."""
    return {"names": names(), "flags": flags(), "methods": sorted(surfacelp.methods())}


def recorded(version):
    return json.loads((Path(__file__).parent / version / "interface.json").read_text(encoding="utf-8"))


def rendered(checkout):
    """Each name that docs/api.md renders, with the pattern of those that its filters hide."""
    if not (page := checkout / "docs" / "api.md").exists():
        return {}
    import griffe  # mkdocstrings reads the source with it
    import yaml

    def with_members(name, item, options):
        hidden = "|".join(pattern.removeprefix("!") for pattern in options.get("filters", ["!^_"]))
        yield name, hidden
        if options.get("members") is False or not (item.is_module or item.is_class):
            return
        for key, member in item.members.items():
            if (item.is_module and not member.is_exported) or re.search(hidden, key):
                continue
            if not member.is_module and (options.get("show_if_no_docstring", True) or member.has_docstrings):
                yield from with_members(f"{name}.{key}", member, options)

    package = griffe.load(
        "surfacelp", search_paths=[checkout], allow_inspection=False, try_relative_path=False
    )
    return {
        found: hidden
        for name, block in re.findall(r"(?m)^::: (\S+)\n((?: .*\n)*)", page.read_text(encoding="utf-8"))
        for found, hidden in with_members(
            name, package[name.partition(".")[2]], (yaml.safe_load(block) or {}).get("options", {})
        )
    }


def sections(checkout):
    """For each section of the manual, the words of its heading, and those of its code."""
    for page in (checkout / "README.md", *checkout.glob("docs/*.md")):
        title, code = set(), set()
        for block, span, heading in re.findall(
            r"(?ms)^```\w*(.*?)^```|`([^`]+)`|^#+ ([^\n]*)", page.read_text(encoding="utf-8")
        ):
            if heading:
                yield title, code
                title, code = set(heading.split()), set()
            code.update(re.findall(r"\w+", block or span))
        yield title, code


def shown(names, checkout):
    """Those of `names` that the manual in `checkout` shows, with the arguments that it shows."""
    in_reference, manual, kept = rendered(checkout), list(sections(checkout)), {}
    for name, parameters in names.items():
        module, _, path = name.partition(":")
        owner, _, last = path.rpartition(".")
        # An example calls a Result `result`.
        places = [
            code
            for title, code in manual
            if last in code and (not owner or {owner, owner.lower()} & (title | code))
        ]
        if hidden := in_reference.get(f"{module}.{path}"):
            kept[name] = parameters and [it for it in parameters if not re.search(hidden, it[0])]
        elif places and (not owner or f"{module}:{owner}" in kept):
            kept[name] = parameters and leading(parameters, set().union(*places))
    return kept


def leading(parameters, words):
    used = (at for at, (name, _, default) in enumerate(parameters, 1) if default is None or name in words)
    return parameters[: max(used, default=0)]


if __name__ == "__main__":
    record = json.loads(Path(sys.argv[2]).read_text(encoding="utf-8")) if sys.argv[2:] else interface()
    record["names"] = shown(record["names"], Path(sys.argv[1]))
    parts = (
        f'"{part}": ' + re.sub(r'(?<=[\]l]), (?="[\w.:]+": )', ",\n  ", json.dumps(content))
        for part, content in record.items()
    )
    print("{" + ",\n".join(parts) + "}")
