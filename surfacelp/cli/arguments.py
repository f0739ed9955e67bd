"""The arguments that several commands take."""

import os
from collections.abc import Iterable
from typing import Any

import click

import surfacelp
from surfacelp import formats
from surfacelp.contract.registry import load_start
from surfacelp.errors import InputError
from surfacelp.formats.output import suffixes
from surfacelp.options import USUAL_TOLERANCE
from surfacelp.paths import as_path
from surfacelp.problem import Problem

problem_file = click.argument("file", type=click.Path(readable=False))
relax = click.option("--relax", is_flag=True, help="Treat integer variables as continuous.")
method = click.option(
    "-m", "--method", default="halem", show_default=True, metavar="NAME", help="See `surfacelp methods`."
)
start = click.option(
    "--start",
    metavar="FILE|NAME",
    help="A point (.json, .csv, .mtx), a basis (.bas), or the name of an installed start.",
)
time_limit = click.option(
    "--time-limit", type=float, metavar="SECONDS", help="Stop the solve after this long."
)
show_all = click.option("--all", "show_all", is_flag=True, help="Print long tables in full.")
as_json = click.option("--json", "as_json", is_flag=True, help="Print one JSON object and nothing else.")

# These arguments of `solve` take objects, or have flags of their own.
_NOT_OPTIONS = ("problem", "method", "methods", "ax", "start", "callback", "log", "comm")


def options(owner: str) -> Any:
    """The flag -o, for options of the `owner`."""
    text = f"An option of the {owner}. Repeatable."
    return click.option("-o", "--option", "options", multiple=True, metavar="KEY=VALUE", help=text)


def tolerances(command: Any) -> Any:
    """The flags of both tolerances."""
    for name, what in (("optimality", "costs"), ("feasibility", "bounds")):
        text = f"How far {what} may give way to rounding; 0 for exact data.  [default: {USUAL_TOLERANCE:g}]"
        command = click.option(f"--{name}-tolerance", type=float, metavar="SHARE", help=text)(command)
    return command


def key_values(pairs: Iterable[str], **flags: object) -> dict[str, Any]:
    """Gather KEY=VALUE pairs, and those `flags` that were given, into keyword arguments."""
    values = {key: value for key, value in flags.items() if value is not None}
    for pair in pairs:
        key, equals, value = (part.strip() for part in pair.partition("="))
        key = key.replace("-", "_")
        if not (key and equals):
            hint = " To name the output, use --output." if _has_output_flag() else ""
            raise InputError(f"An option is written KEY=VALUE, but this one is {pair!r}.{hint}")
        if key in _NOT_OPTIONS:
            raise InputError(f"{key} cannot be given as an option; see --help for the flags")
        if key in values:
            raise InputError(f"The option {key} is given twice")
        values[key] = value
    return values


def _has_output_flag() -> bool:
    """In many programs -o names the output, so that is the likely slip."""
    return any("--output" in flag.opts for flag in click.get_current_context().command.params)


def listed(values: Iterable[str]) -> list[str]:
    """The values of a flag that may be repeated, or given a list with commas."""
    return list(dict.fromkeys(item.strip() for value in values for item in value.split(",") if item.strip()))


def read_start(start: str | None, problem: Problem) -> Any:
    """What --start names: a basis file, a file with a point, or else an installed start."""
    if start is None:
        return None
    if start.isidentifier() and not os.path.isfile(start):
        try:
            load_start(start)
        except InputError as error:
            raise InputError(f"There is no file {start!r}. {error}") from None
        return start
    is_basis = suffixes(as_path(start))[0] == ".bas"
    return surfacelp.read_basis(start, problem) if is_basis else formats.read_start(start, problem)
