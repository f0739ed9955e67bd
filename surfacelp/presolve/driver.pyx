"""Presolve: the order in which the reductions are tried."""

from surfacelp.budget cimport Budget
from surfacelp.model cimport LOWER, Model
from surfacelp.presolve.activity cimport measure_all
from surfacelp.presolve.dominated_column cimport remove_dominated_column
from surfacelp.presolve.doubleton_equation cimport remove_doubleton_equation
from surfacelp.presolve.dual_bounds cimport apply_dual_bounds
from surfacelp.presolve.empty_row cimport remove_empty_row
from surfacelp.presolve.fixed_column cimport fix_column
from surfacelp.presolve.forcing_row cimport remove_forcing_row
from surfacelp.presolve.free_column cimport remove_free_column
from surfacelp.presolve.implied_row cimport remove_implied_rows
from surfacelp.presolve.parallel_columns cimport remove_parallel_columns
from surfacelp.presolve.parallel_rows cimport remove_parallel_rows
from surfacelp.presolve.reduction cimport Reduction
from surfacelp.presolve.redundant_row cimport remove_redundant_row
from surfacelp.presolve.singleton_column cimport remove_singleton_column
from surfacelp.presolve.singleton_row cimport remove_singleton_row
from surfacelp.presolve.workspace cimport Line, Workspace, dequeue, enqueue, is_fixed

cdef enum:
    MOST_ROUNDS = 12
    LINES_BETWEEN_POLLS = 4096


def presolve(Model model not None, Budget budget not None):
    """Reduce a model whose bounds are not crossed. Return None if nothing could be removed.

    Presolve never gives a verdict. What shows a model to be infeasible or unbounded stays in it.
    """
    cdef Workspace work = Workspace(model)
    with nogil:
        reduce(work, budget)
    return Reduction(work) if work.lines_left < work.n_lines else None


cdef int reduce(Workspace work, Budget budget) except -1 nogil:
    cdef int before, round
    measure_all(work)
    settle(work, budget)
    for round in range(MOST_ROUNDS):
        before = work.lines_left
        remove_parallel_rows(work)
        remove_parallel_columns(work)
        settle(work, budget)
        apply_dual_bounds(work)
        settle(work, budget)
        remove_implied_rows(work)
        settle(work, budget)
        if round == 0:
            substitute_columns(work, budget, 0)
        substitute_columns(work, budget, 10)
        absorb_slacks(work, budget)
        if before - work.lines_left <= before // 50:
            break
    return 0


cdef int substitute_columns(Workspace work, Budget budget, int most_growth) except -1 nogil:
    cdef int col
    for col in range(work.n_cols):
        if work.lines[col].length:
            remove_free_column(work, col, most_growth)
    return settle(work, budget)


cdef int absorb_slacks(Workspace work, Budget budget) except -1 nogil:
    cdef int col
    for col in range(work.n_cols):
        if work.lines[col].length == 1:
            remove_singleton_column(work, col, True)
    return settle(work, budget)


cdef int settle(Workspace work, Budget budget) except -1 nogil:
    """Try the reductions that need only one line on each line that has changed, and on those they change."""
    cdef int var, seen = 0
    budget.poll()
    for var in range(work.n_lines):
        if work.lines[var].unseen and not work.lines[var].removed:
            enqueue(work, var)
    while work.n_queued:
        var = dequeue(work)
        if work.lines[var].removed:
            continue
        if var < work.n_cols:
            reduce_column(work, var)
        else:
            reduce_row(work, var)
        seen = (seen + 1) % LINES_BETWEEN_POLLS
        if not seen:
            budget.poll()
    return 0


cdef bint reduce_row(Workspace work, int row) except -1 nogil:
    cdef const Line* line = &work.lines[row]
    if line.length == 0:
        return remove_empty_row(work, row)
    if line.length == 1:
        return remove_singleton_row(work, row)
    if remove_redundant_row(work, row) or remove_forcing_row(work, row):
        return True
    return line.length == 2 and is_fixed(line) and remove_doubleton_equation(work, row)


cdef bint reduce_column(Workspace work, int col) except -1 nogil:
    cdef const Line* line = &work.lines[col]
    if is_fixed(line):
        fix_column(work, col, LOWER)
        return True
    if remove_dominated_column(work, col):
        return True
    return line.length == 1 and remove_singleton_column(work, col, False)
