"""`surfacelp methods`."""

import json
from dataclasses import asdict
from typing import Any, Literal, get_args, get_origin, get_type_hints

import click

import surfacelp
from surfacelp.cli import arguments, terminal
from surfacelp.contract.registry import load_method


@click.command()
@click.argument("name", required=False)
@arguments.as_json
def methods(name: str | None, as_json: bool) -> None:
    """List the installed methods, or the options of one."""
    found = surfacelp.methods() if name is None else {name: load_method(name).description}
    if as_json:
        click.echo(json.dumps(found, indent=1))
        return
    terminal.table(
        ["Method", "Description"], (found if name else _with_aliases(found)).items(), text_columns=2
    )
    terminal.say()
    if name is None:
        terminal.say("`surfacelp methods NAME` lists a method's options.")
    elif options := _options(load_method(name).Options):
        terminal.table(["Option", "Default", "Values"], options, text_columns=3)
    else:
        terminal.say("It has no options of its own.")


def _with_aliases(descriptions: dict[str, str]) -> dict[str, str]:
    first = {load_method(name): name for name in reversed(descriptions)}
    owners = {name: first[load_method(name)] for name in descriptions}
    return {name: descriptions[name] if own == name else f"The same as {own}" for name, own in owners.items()}


def _options(schema: Any) -> list[tuple[str, str, str]]:
    hints = get_type_hints(schema)
    return [(name, str(default), _values(hints[name])) for name, default in asdict(schema()).items()]


def _values(hint: Any) -> str:
    if get_origin(hint) is Literal:
        return ", ".join(map(str, get_args(hint)))
    words = {bool: "true, false", int: "a whole number", float: "a number", type(None): "none"}
    return ", ".join(map(_values, get_args(hint))) or words.get(hint, "text")
