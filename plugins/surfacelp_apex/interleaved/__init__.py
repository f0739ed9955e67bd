"""The interleaved engine: one sweep over the rows for each step along c, with the rows' pushes kept.

That is the primal-dual hybrid gradient method, here with the reflected Halpern iteration and restarts of Lu
and Yang, "Restarted Halpern PDHG for Linear Programming", and Lu, Peng and Yang, "cuPDLPx".
"""

import math

import numpy as np

from surfacelp import Basis, Status
from surfacelp.plugin import FloatArray, Outcome, Step, Stopped, Task, Vertex, tolerances
from surfacelp_apex.interleaved.iteration import Iteration
from surfacelp_apex.interleaved.rays import Rays

# An iteration that is not near the optimum after this many sweeps, or this many for each variable, is slow.
_SLOW, _SLOW_PER_VARIABLE = 60_000, 100
# For the forecast: a model that suits this engine is solved with the work of about this many sweeps.
_USUAL = 4500
# Where the basis fills, the crossover is most of a solve. While it runs, the forecast grows by this factor.
_WITH_CROSSOVER = 5
# A crossover may do this many times the sweeps' work. After a failure, the error must fall by the second
# factor or the sweeps grow by the third.
_PATIENCE, _CLOSER, _LONGER = 2.0, 30.0, 2.0
# A ray that has failed the check this often needs more digits than sweeps will give it.
_MOST_RAYS = 12
# Without a crossover: the error at which the core's check is first asked, and by what the error must then
# fall, or the sweeps grow, before it is asked again. It gives up when the sweeps have grown so much without
# that fall.
_FIRST_CHECK, _FALL, _GROWTH, _HOPELESS = 0.01, 2.0, 1.2, 50


def solve(task: Task, crossover: bool, sweeps: int | None) -> Outcome:
    with Iteration.of(task, _start(task), Step.MOVE) as iteration:
        task.budget.forecast = task.budget.work + _USUAL * iteration.sweep_work
        try:
            return (_to_a_basis if crossover else _to_the_tolerances)(task, iteration, sweeps or math.inf)
        finally:
            task.note(f"Apex made {iteration.sweeps:,} sweeps, to a relative error of {iteration.error:.1e}")


def near_optimum(task: Task) -> Basis | None:
    """The start called "apex": the basis that the crossover finds at its point, or None if it has none."""
    with Iteration.of(task, _start(task), Step.START) as iteration:
        while iteration.error > tolerances.WORTH_A_CROSSOVER and iteration.sweeps < _slow(iteration):
            iteration.advance()
            if iteration.looks_infeasible or iteration.looks_unbounded or math.isnan(iteration.error):
                return None
        vertex = Vertex(task.model, task.budget)
        vertex.cross_over(iteration.columns(), iteration.rows(), Step.START)
    return vertex.basis()


def _start(task: Task) -> FloatArray:
    model = task.model
    x, y = np.zeros(model.n_cols), np.zeros(model.n_rows)
    if isinstance(task.start, Basis):
        vertex = task.first_basis()
        x, y = vertex.point, vertex.reduced_costs[model.n_cols :]
    elif task.start is not None:
        x = task.start
    return np.r_[np.clip(x, model.col_lower, model.col_upper), y]


def _slow(iteration: Iteration) -> int:
    return min(_SLOW, _SLOW_PER_VARIABLE * iteration.variables)


def _to_a_basis(task: Task, iteration: Iteration, most: float) -> Outcome:
    rays, wanted, due = Rays(task, iteration), tolerances.WORTH_A_CROSSOVER, float(_slow(iteration))
    while True:
        iteration.advance(most)
        if (proof := rays.proof()) is not None:
            return proof
        if rays.failed_tries > _MOST_RAYS or math.isnan(iteration.error):
            return task.finish()
        is_last = iteration.error <= tolerances.CONVERGED or iteration.sweeps >= most
        if rays.direction is not None and (is_last or iteration.sweeps >= due):
            claim = _claim(iteration, rays)
            return claim if task.is_proof(claim) else task.finish(claim.x)
        if rays.direction is None and (is_last or iteration.error <= wanted or iteration.sweeps >= due):
            allowed = math.inf if is_last else _PATIENCE * iteration.sweeps * iteration.sweep_work
            if (outcome := _try_crossover(task, iteration, allowed)) is not None:
                return outcome
            wanted, due = min(wanted, iteration.error / _CLOSER), _LONGER * iteration.sweeps


def _try_crossover(task: Task, iteration: Iteration, allowed: float) -> Outcome | None:
    """None if it takes more than the allowed work.

    Near the optimum the pushes are not held to that, since a better point would not make them fewer.
    """
    budget = task.budget
    task.note(f"Crossover after {iteration.sweeps:,} sweeps, at a relative error of {iteration.error:.1e}")
    forecast, most_work = budget.forecast, budget.work + allowed
    if iteration.error <= tolerances.WORTH_A_CROSSOVER:
        # The end is in sight, so in a race this is no time to wait for others.
        forecast, most_work = max(forecast, budget.work), math.inf
        budget.forecast = _WITH_CROSSOVER * forecast
    limit = budget.cap_work(most_work)
    try:
        return task.cross_over(iteration.columns(), iteration.rows(), allowed)
    except Stopped as stop:
        if stop.outcome.status != Status.WORK_LIMIT:
            raise
        budget.stand_on(None)
        return None
    finally:
        budget.cap_work(limit)
        budget.forecast = forecast


def _to_the_tolerances(task: Task, iteration: Iteration, most: float) -> Outcome:
    rays, wanted, due, fell_at = Rays(task, iteration), _FIRST_CHECK, math.inf, _slow(iteration) + 1
    while iteration.sweeps < min(most, _HOPELESS * fell_at) and not math.isnan(iteration.error):
        iteration.advance(most)
        if (proof := rays.proof()) is not None:
            return proof
        if iteration.error <= wanted or iteration.sweeps >= due:
            if task.is_proof(claim := _claim(iteration, rays)):
                return claim
            if iteration.error < wanted:
                wanted, fell_at = iteration.error / _FALL, max(fell_at, iteration.sweeps)
            due = _GROWTH * iteration.sweeps
    message = (
        f"After {iteration.sweeps:,} sweeps, at a relative error of {iteration.error:.1e}, apex's point "
        "has not passed the check. Allow the crossover, or give wider tolerances."
    )
    return Outcome(Status.WORK_LIMIT, iteration.columns(), message=message)


def _claim(iteration: Iteration, rays: Rays) -> Outcome:
    if rays.direction is not None:
        return Outcome(Status.UNBOUNDED, iteration.columns(), ray=rays.direction, is_final=True)
    return Outcome(Status.OPTIMAL, iteration.columns(), iteration.rows(), is_final=True)
