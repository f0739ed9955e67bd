"""`solve`: validate, presolve and scale, run the method, postsolve, refine, verify."""

from collections.abc import Callable
from typing import Any, TextIO

from surfacelp.errors import InputError
from surfacelp.parallel.executor import Executor
from surfacelp.problem import Problem
from surfacelp.progress import Progress
from surfacelp.request import Request, make_request
from surfacelp.result import Result
from surfacelp.run import Run


def solve(
    problem: Problem,
    method: str = "halem",
    start: Any = None,
    time_limit: float | None = None,
    iteration_limit: int | None = None,
    presolve: bool = True,
    scale: bool = True,
    record_path: bool = False,
    callback: Callable[[Progress], object] | None = None,
    log: bool | TextIO = False,
    threads: int = 1,
    ranks: int = 1,
    comm: Any = None,
    **method_options: Any,
) -> Result:
    """Solve a linear program. Optimal, infeasible and unbounded are given only with a checked proof.

    Args:
        method: a name from `surfacelp.methods()`. Its own options follow as keywords.
        start: a point (feasible or not), a `Basis`, a `Result`, or the name of an installed start.
        time_limit: seconds.
        iteration_limit: the most steps, over all four counters of `stats`.
        presolve, scale: with `start` or `record_path` there is no presolve, and no scaling that bends the path.
        record_path: keep the start and every point moved to in `result.path`.
        callback: gets a `Progress` after each step, and returns True to stop.
        log: True for standard error, or a text stream.
        threads, ranks, comm: threads in this process, MPI ranks to launch, or a communicator that exists.

    Raises:
        InputError: for bad input. An infeasible problem is a result, and Ctrl-C is the status `interrupted`.
    """
    require_problem(problem)
    method_options.update(
        start=start, time_limit=time_limit, iteration_limit=iteration_limit, presolve=presolve, scale=scale,
        record_path=record_path, callback=callback, log=log, threads=threads, ranks=ranks, comm=comm,
    )  # fmt: skip
    request = make_request(method, method_options)
    return carry_out(Run(problem, request), request)


def require_problem(problem: object) -> None:
    if not isinstance(problem, Problem):
        raise InputError(f"Expected a surfacelp.Problem, not {type(problem).__name__}; surfacelp.read opens files")


def carry_out(run: Run, request: Request) -> Result:
    if request.settings.ranks == 1 and request.comm is None:
        return run.result(Executor())
    from surfacelp.parallel.ranks import run_on_ranks

    return run_on_ranks(request, run.budget, run.watcher.note, run.result)
