"""`solve`: validate, presolve and scale, run the method, postsolve, refine, verify."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, TextIO

from surfacelp.contract.progress import Progress
from surfacelp.engine import Engine
from surfacelp.options import USUAL_TOLERANCE
from surfacelp.parallel.executor import Executor
from surfacelp.parallel.kept import KeptRanks
from surfacelp.parallel.world import require_communicator
from surfacelp.pipeline.report import announced
from surfacelp.pipeline.request import make_request
from surfacelp.pipeline.run import Run, run
from surfacelp.problem import Problem
from surfacelp.result import Result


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
    launcher: str | Sequence[str] | None = None,
    feasibility_tolerance: float = USUAL_TOLERANCE,
    optimality_tolerance: float = USUAL_TOLERANCE,
    cutoff: float | None = None,
    **method_options: Any,
) -> Result:
    """Solve a linear program. Optimal, infeasible and unbounded are given only with a checked proof.

    Args:
        method: a name from `surfacelp.methods()`. Its own options follow as keywords.
        start: a point (feasible or not), a `Basis`, a `Result`, or the name of an installed start.
        time_limit: seconds.
        iteration_limit: the most steps, over all four counters of `stats`.
        presolve: whether to reduce the problem first. `start` and `record_path` rule that out.
        scale: whether to scale it. `record_path` and a start from a point rule out any that bends the path.
        record_path: keep the start and every point moved to in `result.path`.
        callback: gets a `Progress` after each step, and returns True to stop.
        log: True for standard error, or a text stream.
        threads: how many to use in each process.
        ranks: how many MPI ranks to launch.
        comm: a communicator that exists. Every rank calls and gets the result; rank 0's arguments count.
        launcher: the command that starts ranks, with its arguments, in place of `mpiexec`.
        feasibility_tolerance: how far a basic row may be missed, if there is no exact optimum or it is an
            accident of rounding. With 0 the data are taken as exact.
        optimality_tolerance: the same for the sign of a reduced cost.
        cutoff: stop with the status `cutoff` once the optimum is proven to be worse than this.

    Raises:
        InputError: for bad input. An infeasible problem is a result, and Ctrl-C is the status `interrupted`.
    """
    method_options.update(
        start=start, time_limit=time_limit, iteration_limit=iteration_limit, presolve=presolve, scale=scale,
        record_path=record_path, callback=callback, log=log, threads=threads, ranks=ranks, launcher=launcher,
        feasibility_tolerance=feasibility_tolerance, optimality_tolerance=optimality_tolerance, cutoff=cutoff,
    )  # fmt: skip

    if comm is not None:  # only rank 0 reads the arguments, so bad input there ends every rank alike
        return _in_world(
            comm, lambda here: run(Engine(), problem, make_request(method, method_options), here)
        )
    return run(Engine(), problem, make_request(method, method_options), carry_out)


def carry_out(solve: Run, kept: KeptRanks | None = None) -> Result:
    """Run the method in this process, on launched ranks, or on the user's own."""
    request = solve.request
    if request.comm is not None:
        return _in_world(request.comm, lambda here: here(solve))
    if request.launcher is None and request.settings.ranks == 1:
        return announced(solve.result(Executor()))
    from surfacelp.pipeline.ranks.launched_solve import run_on_launched_ranks

    return announced(run_on_launched_ranks(solve, kept))


def _in_world(comm: Any, begin: Callable[[Callable[[Run], Result]], Result]) -> Result:
    require_communicator(comm)
    from surfacelp.parallel.collective import together
    from surfacelp.pipeline.ranks.launched_solve import run_in_world

    return announced(together(comm, lambda executor: begin(partial(run_in_world, executor=executor))))
