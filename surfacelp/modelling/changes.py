"""Brings a `Solver` up to date by comparing a model with what it was at the last solve.

Comparing arrays notices every kind of edit, however the modelling library let it be made.
"""

import numpy as np

from surfacelp.modelling.formulation import Formulation, Members
from surfacelp.problem import Problem
from surfacelp.solver import Solver


def can_update(old: Formulation, new: Formulation) -> bool:
    """Whether the two share a variable, no constraint stands twice, and no names would go out of date."""
    if old.problem.col_names is not None or new.problem.col_names is not None:
        return False
    distinct = all(len(set(model.rows.keys)) == len(model.rows.keys) for model in (old, new))
    return distinct and not set(old.cols.keys).isdisjoint(new.cols.keys)


def update(solver: Solver, old: Formulation, new: Formulation) -> Formulation:
    """Change the solver's problem from `old` to `new`. Return `new` in the solver's order."""
    gone_rows, row_order = _match(old.rows, new.rows)
    gone_cols, col_order = _match(old.cols, new.cols)
    if gone_rows:
        solver.delete_rows(gone_rows)
    if gone_cols:
        solver.delete_cols(gone_cols)
    new = new.reordered(row_order, col_order)
    _change_values(solver, new.problem)
    _append(solver, new.problem)
    return new


def _match(old: Members, new: Members) -> tuple[list[int], list[int]]:
    """The old places that are gone; and the new places, with survivors first and in their old order."""
    unseen = {key: at for at, key in enumerate(new.keys)}
    gone = [at for at, key in enumerate(old.keys) if key not in unseen]
    kept = [unseen.pop(key) for key in old.keys if key in unseen]
    return gone, [*kept, *unseen.values()]


def _change_values(solver: Solver, new: Problem) -> None:
    """Pass on what differs in the rows and columns that the solver has already."""
    old = solver.problem
    m, n = old.A.shape
    rows, cols = (new.A[:m, :n] != old.A).nonzero()
    costs = np.flatnonzero(new.c[:n] != old.c)
    i = np.flatnonzero((new.row_lower[:m] != old.row_lower) | (new.row_upper[:m] != old.row_upper))
    j = np.flatnonzero((new.col_lower[:n] != old.col_lower) | (new.col_upper[:n] != old.col_upper))
    if (new.sense, new.offset) != (old.sense, old.offset):
        solver.set_objective(new.sense, new.offset)
    if rows.size:
        solver.set_coefficients(rows, cols, new.A[rows, cols])
    if costs.size:
        solver.set_costs(new.c[costs], index=costs)
    if i.size:
        solver.set_row_bounds(new.row_lower[i], new.row_upper[i], index=i)
    if j.size:
        solver.set_col_bounds(new.col_lower[j], new.col_upper[j], index=j)


def _append(solver: Solver, new: Problem) -> None:
    m, n = solver.problem.A.shape
    if new.A.shape[1] > n:
        solver.add_cols(new.c[n:], new.A[:m, n:], new.col_lower[n:], new.col_upper[n:])
    if new.A.shape[0] > m:
        solver.add_rows(new.A[m:], new.row_lower[m:], new.row_upper[m:])
