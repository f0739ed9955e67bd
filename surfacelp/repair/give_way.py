"""The rescue: where the stated problem has no optimum within reach, look for a vertex within the allowances."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from surfacelp.arrays import FloatArray
from surfacelp.geometry.placing import release_rows, room_through_rows
from surfacelp.kernel.outcome import Outcome
from surfacelp.kernel.tolerances import LESS_TRUST, MOST_NOISE, ROUNDING, SHARES_GIVEN, TWO_ULPS
from surfacelp.proof.verdict import Verdict
from surfacelp.repair.clean_up import PATIENT, Care, clean_up
from surfacelp.repair.precise import PreciseSolution
from surfacelp.repair.small_entries import with_mended_ray
from surfacelp.repair.workbench import Workbench
from surfacelp.result import Basis, Status

# Other solvers hold every basic variable to the tolerance. So a row takes over no miss that is much larger.
_MOST_LEVERAGE = 10.0
# Rounding leaves many columns a little outside their bounds, so at first those are only put back.
_TRUSTS = 1.0, 1.0, 0.0, 0.0, 0.0


def give_way(verdict: Verdict, bench: Workbench, of_rows: Sequence[float] = SHARES_GIVEN) -> Outcome:
    """Offer ever more of the allowances: the costs' against a ray without end, and else the rows'."""
    basis, rows, costs, found = verdict.claim.basis, [0.0, *of_rows], [0.0, *SHARES_GIVEN], verdict
    while basis is not None and (found is verdict or not found.passes):
        shares = costs if found.grade and found.claim.status == Status.UNBOUNDED else rows
        if len(shares) == 1:
            break
        del shares[0]
        found = bench.gate(solve_within(bench, basis, rows[0], costs[0]))
    return found.claim


def give_way_in_full(verdict: Verdict, bench: Workbench) -> Outcome | None:
    """A small reduced cost can hide a large gain, so without a ray the costs give way only as a last resort."""
    return verdict.claim.basis and solve_within(bench, verdict.claim.basis, 1.0, 1.0)


def solve_within(bench: Workbench, basis: Basis, of_rows: float, of_costs: float) -> Outcome:
    """A vertex of the stated data that is optimal within these shares of the allowances, or else a ray."""
    model, room = bench.model, partial(_room, bench, of_rows, of_costs)
    # Wider rows leave an interior, so that their optimal basis does not pivot on rounding.
    widths = np.concatenate((np.zeros(model.n_cols), of_rows * bench.allowances.of_rows))
    wider = model.with_data(None, model.lower - widths, model.upper + widths)
    found = clean_up(bench, wider, basis, PATIENT if of_rows == 1 else Care(), room)
    claim = clean_up(bench, model, found.basis or basis, Care(LESS_TRUST), room)
    if claim.status in (Status.OPTIMAL, Status.UNBOUNDED):
        return _with_misses_in_rows(bench, claim)
    return with_mended_ray(bench, claim)


def _room(
    bench: Workbench, of_rows: float, of_costs: float, solution: PreciseSolution
) -> tuple[FloatArray, FloatArray]:
    return _room_of_variables(bench, solution, of_rows), _room_of_costs(bench, solution, of_costs)


def _room_of_variables(bench: Workbench, solution: PreciseSolution, share: float) -> FloatArray:
    """A basic variable may miss by what some row could take over. For a column, one of its own surely can."""
    model, factors, missed = bench.model, bench.scaling.factors, solution.missed
    rows = _room_of_rows(bench, solution.x, share)
    room = np.nan_to_num(np.concatenate((1 / model.column_sums(1 / rows)[1], rows)), posinf=0)
    own = np.maximum(room, share * bench.allowances.tolerances.feasibility * bench.allowances.units)
    is_near = (room < missed) & (missed <= _MOST_LEVERAGE * own)
    further = room_through_rows(bench.vertex.state, is_near.astype(np.int8), rows / factors[model.n_cols :])
    return np.where(is_near & (missed <= further * factors), missed, room)


def _room_of_costs(bench: Workbench, solution: PreciseSolution, share: float) -> FloatArray:
    """A row's dual may be wrong by what its columns could take over. A gain that a bound ends gets no room."""
    model, y = bench.model, solution.y
    rounding = np.minimum(ROUNDING * (np.abs(model.c) + model.column_sums(y)[1]), MOST_NOISE)
    costs = share * bench.allowances.of_costs(solution.x, y) + rounding
    room = np.nan_to_num(np.concatenate((costs, 1 / model.row_sums(1 / costs)[1])), posinf=0)
    return np.where(np.isinf(model.lower) | np.isinf(model.upper), room, 0.0)


def _room_of_rows(bench: Workbench, x: FloatArray, share: float = 1.0) -> FloatArray:
    return share * bench.allowances.of_rows + TWO_ULPS / 2 * bench.model.row_sums(x)[1]


def _with_misses_in_rows(bench: Workbench, claim: Outcome) -> Outcome:
    """Go to the neighbouring vertex at which only basic rows miss. The duals stay, and prove it too."""
    model, claim = bench.model, with_mended_ray(bench, claim)
    for trust in _TRUSTS:
        assert claim.basis is not None
        solution = PreciseSolution(bench, model, claim.basis, trust)
        if bench.gate(claim := replace(claim, x=solution.x, basis=solution.basis)).grade:
            break
        room = _room_of_rows(bench, solution.x)
        leaving = solution.missed > np.concatenate((np.zeros(model.n_cols), room))
        release_rows(
            bench.vertex.state, leaving.astype(np.int8), room / bench.scaling.factors[model.n_cols :]
        )
        claim = replace(claim, basis=bench.vertex.basis())
    return claim
