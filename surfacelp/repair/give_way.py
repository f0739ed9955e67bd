"""The rescue: where the stated problem has no optimum in reach, look for a vertex within the allowances."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from surfacelp.arrays import FloatArray
from surfacelp.geometry.placing import release_rows, room_through_rows
from surfacelp.kernel.model import Model
from surfacelp.kernel.outcome import Outcome
from surfacelp.kernel.tolerances import LESS_TRUST, MOST_NOISE, ROUNDING, SHARES_GIVEN
from surfacelp.proof.rays import descent
from surfacelp.proof.verdict import Verdict
from surfacelp.repair.clean_up import PATIENT, USUAL, Care, clean_up
from surfacelp.repair.precise import PreciseSolution
from surfacelp.repair.small_entries import with_mended_ray
from surfacelp.repair.workbench import Workbench
from surfacelp.result import Basis, Status

# Other solvers hold every basic variable to the tolerance. So a row takes over no miss that is much larger.
_MOST_LEVERAGE, _MOST_SHIFTS = 10.0, 16
# Rounding leaves many columns a little outside their bounds, so at first those are only put back.
_TRUSTS = 1.0, 1.0, 0.0, 0.0, 0.0


def give_way(
    verdict: Verdict, bench: Workbench, of_rows: Sequence[float] = SHARES_GIVEN, of_costs: float = 0.0
) -> Outcome:
    """Offer ever greater shares of the allowances: the costs' against a ray without end, else the rows'."""
    basis, found = verdict.claim.basis, verdict
    rows, costs = [0.0, *of_rows], [of_costs, *(share for share in SHARES_GIVEN if share > of_costs)]
    while basis is not None and (found is verdict or not found.passes):
        # A gain too small for the gate to see counts as a ray only once the costs have begun to give way.
        is_ray = found.claim.status == Status.UNBOUNDED and (found.grade or 0 < costs[0] < 1)
        shares = costs if is_ray else rows
        if len(shares) == 1:
            break
        del shares[0]
        found = bench.gate(_solve_within(bench, basis, rows[0], costs[0]))
    return found.claim


def _solve_within(bench: Workbench, basis: Basis, of_rows: float, of_costs: float) -> Outcome:
    """A vertex of the stated data that is optimal within these shares of the allowances, or else a ray."""

    def room(solution: PreciseSolution) -> tuple[FloatArray, FloatArray]:
        return _room_of_variables(bench, solution, of_rows), _room_of_costs(bench, solution, of_costs)

    # Wider rows leave an interior, so that their optimal basis does not pivot on rounding.
    model, widths = (
        bench.model.with_data(),
        np.r_[np.zeros(bench.model.n_cols), of_rows * bench.allowances.of_rows],
    )
    wider = model.with_data(None, model.lower - widths, model.upper + widths)
    claim = of_wider = clean_up(bench, wider, basis, PATIENT if of_rows == 1 else USUAL, room)
    for _ in range(_MOST_SHIFTS):
        basis = claim.basis or basis
        claim = clean_up(bench, model, basis, Care(LESS_TRUST), room)
        if claim.status != Status.UNBOUNDED or of_costs < 1 or not _shift_cost(bench, model, claim):
            break
    if claim.status == Status.NUMERICAL_TROUBLE and of_wider.status == Status.INFEASIBLE:
        claim = of_wider  # its ray holds for the stated rows all the more
    claim = with_mended_ray(bench, claim)
    return _with_misses_in_rows(bench, claim) if claim.status in (Status.OPTIMAL, Status.UNBOUNDED) else claim


def _shift_cost(bench: Workbench, model: Model, claim: Outcome) -> bool:
    """Level the ray by changing, in place, the one cost on it that has the most room. False if none has."""
    assert claim.ray is not None and claim.basis is not None
    solution = PreciseSolution(bench, model, claim.basis)
    room = np.where(model.c == bench.model.c, bench.allowances.of_costs(solution.x, solution.y), 0.0)
    at = int(np.abs(room * claim.ray).argmax())
    if is_level := 0 < abs(shift := descent(model, claim.ray) / claim.ray[at]) <= room[at]:
        model.c[at] += shift
    return bool(is_level)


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
    """A row's dual may be wrong by what its columns could take over. A gain that a bound ends gets none."""
    model, y = bench.model, solution.y
    rounding = np.minimum(ROUNDING * (np.abs(model.c) + model.column_sums(y)[1]), MOST_NOISE)
    costs = share * bench.allowances.of_costs(solution.x, y) + rounding
    room = np.nan_to_num(np.concatenate((costs, 1 / model.row_sums(1 / costs)[1])), posinf=0)
    return np.where(np.isinf(model.lower) | np.isinf(model.upper), room, 0.0)


def _room_of_rows(bench: Workbench, x: FloatArray, share: float = 1.0) -> FloatArray:
    return share * bench.allowances.of_rows + bench.allowances.rounding / 2 * bench.model.row_sums(x)[1]


def _with_misses_in_rows(bench: Workbench, claim: Outcome) -> Outcome:
    """Go to the neighbouring vertex at which only basic rows miss. The duals stay, and prove it too."""
    model, n = bench.model, bench.model.n_cols
    for trust in _TRUSTS:
        assert claim.basis is not None
        solution = PreciseSolution(bench, model, claim.basis, trust)
        if bench.gate(claim := replace(claim, x=solution.x, basis=solution.basis)).grade:
            break
        room = _room_of_rows(bench, solution.x)
        leaving = (solution.missed > np.r_[np.zeros(n), room]).astype(np.int8)
        release_rows(bench.vertex.state, leaving, room / bench.scaling.factors[n:])
        claim = replace(claim, basis=bench.vertex.basis())
    return claim
