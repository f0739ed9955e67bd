"""`surfacelp demo`."""

import click

import surfacelp
from surfacelp.cli import answer, arguments, ranks, terminal
from surfacelp.cli.convert import save as save_problem
from surfacelp.cli.explain import print_binding_rows
from surfacelp.examples import creamery

_STORY = """\
A creamery plans its week: how much raw milk to buy, and what to make of it, for the greatest margin.
Amounts are in tonnes or hours, and money is in euros.
"""


@click.command()
@arguments.method
@click.option("--save", metavar="FILE", help="Also write the model, as .mps, .lp or .mtx.")
def demo(method: str, save: str | None) -> int:
    """Solve a bundled model: a creamery's plan for a week."""
    problem = creamery()
    result = ranks.solve(problem, method)
    if save is not None:
        save_problem(problem, save)
        terminal.say()
    click.echo(_STORY)
    answer.print_summary("creamery", problem, method, result)
    if result.status == "optimal" and result.x is not None:
        answer.print_point(problem, result.x, show_all=True)
        print_binding_rows(problem, result, surfacelp.ranging(problem, result), show_all=True)
    return answer.exit_code(result)
