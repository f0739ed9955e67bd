"""When the iterations stop, and how their last iterate becomes a proof."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

import numpy as np

from surfacelp import Status
from surfacelp.plugin import FloatArray, Outcome, Stopped, Task, claim_unbounded, tolerances
from surfacelp_barrier.form import Engine, Form
from surfacelp_barrier.iterations import Iterations
from surfacelp_barrier.verdicts import RaySearch

# Iterates that have looked like a ray this often without proving it will not.
_MOST_RAYS = 5
# Each undecided bound costs the crossover a step or so, and an iteration costs as much as this many steps.
_STEPS_AN_ITERATION = 30
_LIMITS = Status.TIME_LIMIT, Status.ITERATION_LIMIT, Status.INTERRUPTED


def iterate(
    task: Task, form: Form, engine: Engine, search: RaySearch, crossover: bool, tolerance: float | None
) -> Callable[[], Outcome]:
    """Return the rest of the solve as a call, so that the factor is freed before a basis is built."""
    wanted = tolerance or (tolerances.BARRIER_CONVERGED if crossover else tolerances.BARRIER_STALLED)
    iterations, rays = Iterations(task, form, engine, wanted if crossover else 0.0), 0

    def interior_optimum() -> Outcome | None:
        claim = Outcome(Status.OPTIMAL, iterations.x, iterations.y, is_final=True, tolerance=tolerance or 0.0)
        has_converged = iterations.error <= tolerance if tolerance else _prices_free_columns(task, claim)
        return claim if has_converged and task.is_proof(claim) else None

    def is_done() -> bool:
        if not crossover:
            return (bool(tolerance) or not iterations.is_gaining_digits) and interior_optimum() is not None
        # Near the optimum each iteration decides most of the bounds that are left, until rounding stalls it.
        return bool(tolerance) or not iterations.has_advanced or iterations.undecided <= _STEPS_AN_ITERATION

    def proof_of_no_optimum() -> Outcome | None:
        if iterations.looks_infeasible or iterations.looks_unbounded:
            ray = _ray(task, form, engine, iterations)
            if ray is not None and task.is_proof(ray):
                return ray
        is_drifting = iterations.seems_infeasible or iterations.seems_unbounded
        return search.proof(iterations.seems_unbounded) if is_drifting else None

    while iterations.judge():
        if iterations.error <= wanted and is_done():
            break
        if proof := proof_of_no_optimum():
            return _given(proof)
        rays += iterations.looks_infeasible or iterations.looks_unbounded
        if rays == _MOST_RAYS or iterations.has_stalled:
            break
        with _leaving_at_a_limit(iterations.x if iterations.has_converged else None, iterations.y):
            iterations.advance()
    task.note(f"Barrier made {iterations.count} iterations, to a relative error of {iterations.error:.1e}")
    if not crossover and (claim := interior_optimum()):
        return _given(claim)
    if iterations.error > max(wanted, tolerances.BARRIER_STALLED):
        if proof := search.proof(may_be_unbounded=True):
            return _given(proof)
        task.budget.forecast = 0
        return task.finish
    x, y = iterations.x, iterations.y
    keeping_the_point = _leaving_at_a_limit(x if iterations.has_converged else None, y)
    return partial(keeping_the_point(task.cross_over), x, y)


def _given(outcome: Outcome) -> Callable[[], Outcome]:
    return lambda: outcome


@contextmanager
def _leaving_at_a_limit(x: FloatArray | None, row_duals: FloatArray) -> Iterator[None]:
    """If a limit or Ctrl-C ends what is inside, the user gets this interior optimum, if there is one."""
    try:
        yield
    except (Stopped, KeyboardInterrupt) as stop:
        outcome = stop.outcome if isinstance(stop, Stopped) else Outcome(Status.INTERRUPTED)
        if x is None or outcome.status not in _LIMITS:
            raise
        raise Stopped(Outcome(outcome.status, x, row_duals, message=outcome.message, is_final=True)) from None


def _prices_free_columns(task: Task, claim: Outcome) -> bool:
    """Regularisation holds back a free column that has far to go, as in an ill-conditioned fit.

    The gap closes all the same, at a point that is not optimal. Only a tiny reduced cost gives that away.
    """
    model = task.model
    assert claim.row_duals is not None
    prices, terms = model.column_sums(claim.row_duals)
    is_priced = np.abs(model.c - prices) <= tolerances.BARRIER_FREE_COLUMN * (1 + terms)
    return bool(is_priced[np.isinf(model.col_lower) & np.isinf(model.col_upper)].all())


def _ray(task: Task, form: Form, engine: Engine, iterations: Iterations) -> Outcome | None:
    if iterations.looks_infeasible:
        return Outcome(Status.INFEASIBLE, ray=engine.iterate.y.copy())
    x = iterations.first_feasible
    return None if x is None else claim_unbounded(task.model, x, form.columns(engine.iterate.z) - x)
