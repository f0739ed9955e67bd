"""The clean-up: from a basis that is nearly optimal to one that is, by iterative refinement of the whole LP.

After Gleixner, Steffy and Wolter, "Iterative Refinement for Linear Programming". Each round moves the origin
to the basis's precise point and duals, and magnifies what is left of the violations until an ordinary walk
sees them. So no tolerance hides a cent beside 1e13, and it takes only the steps that they call for.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from surfacelp.arrays import FloatArray
from surfacelp.geometry.correction import walk_correction
from surfacelp.kernel.model import Model
from surfacelp.kernel.outcome import Outcome, Stopped
from surfacelp.kernel.tolerances import FAR_OUT
from surfacelp.repair.precise import PreciseSolution
from surfacelp.repair.workbench import Workbench
from surfacelp.result import PROVEN, Basis, Status

_MOST_ROUNDS = 12
Room = Callable[[PreciseSolution], tuple[FloatArray | float, FloatArray | float]]
"""By how much each variable of a solution may miss its bounds, and by how much its cost may be wrong."""


class Care(NamedTuple):
    trust: float = 1.0
    """The share of the estimated noise that is passed over."""
    share: float = 1.0
    """The share of the usual tolerances to which the walks work."""
    patience: int = 30
    """How many nearly singular bases a walk may meet before its optimum counts as out of reach."""


USUAL, PATIENT = Care(), Care(patience=10_000)


def clean_up(
    bench: Workbench, model: Model, basis: Basis, care: Care = USUAL, room: Room = lambda solution: (0, 0)
) -> Outcome:
    """Solve `model`, which has the workbench's matrix, from `basis`. The gate may yet refuse the claim."""
    factors, cost_factor, magnified = bench.scaling.factors, bench.scaling.cost_factor, (1.0, 1.0)
    for _ in range(_MOST_ROUNDS):
        bench.budget.poll()
        solution = PreciseSolution(bench, model, basis, care.trust)
        optimum = solution.as_optimum()
        _make_room(solution, *room(solution))
        primal = (solution.missed / factors).max(initial=0.0)
        dual = np.abs(solution.costs * factors)[solution.to_pressed != 0].max(initial=0.0) / cost_factor
        if not (primal or dual):
            return optimum
        if not np.isfinite(primal + dual):
            break
        # Primal steps may go far, so they get no more magnification than doubles can carry there.
        magnified = (
            (1 / min(primal, 1), magnified[1]) if primal else (min(magnified[0], FAR_OUT), 1 / min(dual, 1))
        )
        steps, end = bench.budget.stats.steps, _correct(bench, solution, magnified, care, not primal)
        if end.basis is None:
            break
        basis = end.basis
        # A ray that the round's own steps have led to may be for a violation that the next round passes over.
        if end.ray is not None and bench.budget.stats.steps == steps:
            return replace(bench.scaling.restore(end), x=optimum.x)
    return Outcome(Status.NUMERICAL_TROUBLE, basis=basis)


def _make_room(solution: PreciseSolution, misses: FloatArray | float, errors: FloatArray | float) -> None:
    """For one round, move the basic variables' bounds and the others' costs to where they are not violated.

    Each moves by at least half of its room, or the walk would pivot on the new violations of its own steps.
    """
    missed, states, costs = solution.missed, solution.states, solution.costs
    widths = np.where(states == Basis.BASIC, np.maximum(misses / 2, np.where(missed <= misses, missed, 0)), 0)
    solution.to_lower -= widths
    solution.to_upper += widths
    costs[(solution.to_pressed != 0) & (np.abs(costs) <= errors)] = 0
    costs += np.select([states == Basis.LOWER, states == Basis.UPPER], [errors, -errors]) / 2


def _correct(
    bench: Workbench, solution: PreciseSolution, magnified: tuple[float, float], care: Care, optimize: bool
) -> Outcome:
    """One round's walk, which ends at the stall limit. Only the user's own limits raise."""
    budget, scaling, vertex = bench.budget, bench.scaling, bench.vertex
    states, share = solution.states, care.share
    # A subnormal violation asks for an infinite magnification, which would turn each zero into a NaN.
    for_bounds, for_costs = np.minimum(
        [
            share * magnified[0] / scaling.factors,
            share * magnified[1] * scaling.factors / scaling.cost_factor,
        ],
        np.finfo(float).max,
    )
    bounds, costs = for_bounds * [solution.to_lower, solution.to_upper], for_costs * solution.costs
    if optimize:  # a free variable that gains nothing stays put, where the walk would push it to a vertex
        is_level = (states == Basis.FREE) & (solution.costs == 0)
        bounds, states = np.where(is_level, 0.0, bounds), np.where(is_level, np.int8(Basis.LOWER), states)
    limit = budget.cap_steps(budget.stats.steps + min(budget.steps_left, vertex.model.stall_limit))
    try:
        return walk_correction(vertex, costs, bounds, states, share, care.patience, optimize)
    except Stopped as stop:
        is_own_limit = stop.outcome.status == Status.ITERATION_LIMIT and budget.stats.steps < limit
        if is_own_limit or stop.outcome.status in (*PROVEN, Status.NUMERICAL_TROUBLE):
            return stop.outcome
        raise
    finally:
        budget.cap_steps(limit)
