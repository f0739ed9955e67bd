"""`surfacelp plot`."""

from pathlib import Path

import click

import surfacelp
from surfacelp.cli import arguments, terminal
from surfacelp.errors import InputError
from surfacelp.paths import atomic_output, require_outputs

_KINDS = ("png", "svg", "pdf")


@click.command()
@arguments.problem_file
@click.option("--output", metavar="OUT", help="A .png, .svg or .pdf file.  [default: FILE's name with .png]")
@click.option("-m", "--method", "methods", multiple=True, metavar="NAME", help="Repeatable.  [default: all]")
@arguments.options("method")
@arguments.start
@arguments.relax
@click.option("--time-limit", type=float, metavar="SECONDS", help="For each method.  [default: 10]")
def plot(
    file: str,
    output: str | None,
    methods: tuple[str, ...],
    options: tuple[str, ...],
    start: str | None,
    relax: bool,
    time_limit: float | None,
) -> None:
    """Draw the methods' paths, or their objectives by step.

    A problem of 2 or 3 variables is drawn as its polytope.
    """
    output = output or f"{Path(file).name.split('.')[0] or 'plot'}.png"
    kind = Path(output).suffix.lower()[1:]
    if kind not in _KINDS:
        raise InputError(f"Cannot tell which format to write to {output}: end the name in .png, .svg or .pdf")
    require_outputs([output], inputs=[file])
    settings = arguments.key_values(options, time_limit=time_limit)
    problem = surfacelp.read(file, relax)
    names = arguments.listed(methods) or None
    figure = surfacelp.plot(problem, names, arguments.read_start(start, problem), **settings)
    with atomic_output(output) as picture:
        figure.savefig(picture, format=kind)
    terminal.say(f"Wrote {output}")
