"""`surfacelp solve`."""

import json
import sys
from typing import Any

import click

import surfacelp
from surfacelp.cli import answer, arguments, ranks, terminal
from surfacelp.errors import InputError
from surfacelp.formats.solution import solution_document, solution_format, write_solution
from surfacelp.parallel.world import is_under_open_mpi
from surfacelp.paths import require_outputs
from surfacelp.pipeline.request import make_request
from surfacelp.system.live_line import LiveLine


@click.command()
@arguments.problem_file
@arguments.method
@arguments.options("method")
@arguments.relax
@arguments.time_limit
@arguments.tolerances
@click.option("--iteration-limit", type=int, metavar="STEPS", help="Stop after this many steps of any kind.")
@click.option("--cutoff", type=float, metavar="VALUE", help="Stop once the optimum is proven worse.")
@click.option("--presolve/--no-presolve", default=None, help="Reduce the problem first.  [default: on]")
@click.option("--scale/--no-scale", default=None, help="Scale the problem first.  [default: on]")
@click.option("--threads", type=int, metavar="N", help="Threads in this process.")
@click.option("--ranks", type=int, metavar="N", help="MPI ranks to launch.")
@click.option("--launcher", metavar="COMMAND", help="What starts the ranks, in place of mpiexec.")
@arguments.start
@click.option("--read-basis", metavar="FILE", help="Start from this MPS basis file.")
@click.option("--write-basis", metavar="OUT", help="Save the last basis in the MPS basis format.")
@click.option("--solution", metavar="OUT", help="Save values, duals and slacks as .json or .csv.")
@click.option("--log", is_flag=True, help="Show progress on standard error.")
@arguments.as_json
@arguments.show_all
def solve(
    file: str,
    method: str,
    options: tuple[str, ...],
    relax: bool,
    start: str | None,
    read_basis: str | None,
    write_basis: str | None,
    solution: str | None,
    log: bool,
    as_json: bool,
    show_all: bool,
    **flags: Any,
) -> int:
    """Solve the problem in an MPS, LP or Matrix Market file."""
    settings = arguments.key_values(options, **flags)
    # A slip in the arguments should not wait for a large file to be read, or for a long solve.
    make_request(method, settings)
    if start is not None and read_basis is not None:
        raise InputError("Give --start or --read-basis, but not both")
    if solution is not None:
        solution_format(solution)
    require_outputs([solution, write_basis], inputs=[file])

    problem = surfacelp.read(file, relax)
    begin = (
        arguments.read_start(start, problem)
        if read_basis is None
        else surfacelp.read_basis(read_basis, problem)
    )
    # Open MPI gives a rank a terminal even when the output goes to a file.
    is_watched = sys.stderr.isatty() and not is_under_open_mpi()
    shown = LiveLine(sys.stderr) if is_watched and not log else log
    result = ranks.solve(problem, method, start=begin, log=shown, **settings)
    if as_json:
        click.echo(json.dumps(solution_document(problem, result), indent=1, allow_nan=False))
    else:
        answer.print_summary(file, problem, method, result)
        _print_details(problem, result, show_all)
    _save(problem, result, solution, write_basis)
    return answer.exit_code(result)


def _print_details(problem: surfacelp.Problem, result: surfacelp.Result, show_all: bool) -> None:
    if result.ray is not None:
        terminal.say()
        terminal.say("To see why, run `surfacelp explain` on this file.")
    elif result.x is not None:
        answer.print_point(problem, result.x, show_all)


def _save(
    problem: surfacelp.Problem, result: surfacelp.Result, solution: str | None, basis: str | None
) -> None:
    if solution is not None:
        write_solution(problem, result, solution)
    if basis is not None and result.basis is None:
        terminal.warn(f"{basis} was not written, because this solve ended without a basis.")
    elif basis is not None:
        surfacelp.write_basis(problem, result, basis)
