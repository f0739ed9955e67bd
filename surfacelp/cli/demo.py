"""`surfacelp demo`."""

import click

import surfacelp
from surfacelp.bench import tables
from surfacelp.bench.cases import Case
from surfacelp.bench.contenders import contender
from surfacelp.bench.measure import measure
from surfacelp.bench.standings import Heat
from surfacelp.cli import answer, arguments, ranks, terminal
from surfacelp.cli.convert import save as save_problem
from surfacelp.cli.explain import print_binding_rows
from surfacelp.errors import InputError
from surfacelp.examples import creamery

_STORY = """\
A creamery plans its week: how much raw milk to buy, and what to make of it, for the greatest margin.
Amounts are in tonnes or hours, and money is in euros.
"""
_RACE = """
The race, on the same model without presolve
Start steps reach the surface, moves go along it, and scrolls stay in place. Finish steps are by another rule.
"""
_TIME_LIMIT, _REPEATS = 10, 3


@click.command()
@arguments.method
@click.option("--save", metavar="FILE", help="Also write the model, as .mps, .lp or .mtx.")
@click.option(
    "--race",
    default="halem,aem,alfamove,simplex,highs-dual",
    show_default=True,
    metavar="NAMES",
    help="The methods and peers to race at the end.",
)
def demo(method: str, save: str | None, race: str) -> int:
    """Solve a bundled model, a creamery's plan for a week, and race the methods on it."""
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
    if names := arguments.listed([race]):
        _print_race(problem, names)
    return answer.exit_code(result)


def _print_race(problem: surfacelp.Problem, names: list[str]) -> None:
    runs, absent = {}, []
    for name in names:
        try:
            entrant = contender(name, {"presolve": False})
        except InputError as error:  # the demo must run without any extra
            absent.append(f"Left out {name}. {error.__cause__ or error}")
            continue
        tries = (measure(entrant, problem, _TIME_LIMIT) for _ in range(_REPEATS))
        runs[name] = min(tries, key=lambda run: run.seconds or 0.0)
    click.echo(_RACE)
    heat = Heat.judged(Case("creamery", creamery), (*problem.A.shape, problem.A.nnz), runs, [])
    header, lines = tables.details(heat)
    shown = header.index("Error") + 1
    terminal.table(header[:shown], [line[:shown] for line in lines], text_columns=2)
    for note in absent:
        terminal.say(note)
