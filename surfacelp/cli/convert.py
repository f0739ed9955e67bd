"""`surfacelp convert`."""

import click

import surfacelp
from surfacelp.cli import arguments, terminal
from surfacelp.cli.answer import size_of
from surfacelp.paths import require_outputs


@click.command()
@arguments.problem_file
@click.argument("output", type=click.Path(readable=False))
@arguments.relax
def convert(file: str, output: str, relax: bool) -> None:
    """Write a problem in another format.

    The name of OUTPUT ends in .mps, .lp or .mtx, and then perhaps in .gz, .bz2 or .xz.
    """
    require_outputs([output], inputs=[file])
    save(surfacelp.read(file, relax), output)


def save(problem: surfacelp.Problem, output: str) -> None:
    surfacelp.write(problem, output)
    terminal.say(f"Wrote {output}: {size_of(problem)}")
