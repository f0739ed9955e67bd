"""A column that costs nothing and can always meet its rows takes those rows with it."""

from libc.math cimport isfinite

from surfacelp.kernel.model cimport BASIC, LOWER, UPPER
from surfacelp.presolve.fixed_column cimport fix_column
from surfacelp.presolve.solution cimport (
    Solution, Terms, constant, mirrored, remainder, resting_side, value_at,
)
from surfacelp.presolve.workspace cimport ROW, Line


cdef struct Easing:
    int col
    int row
    int side
    double bound
    double coefficient


cdef int remove_forcing_column(Workspace work, int col) except -1 nogil:
    """Remove the column and its rows. It must be able to meet them all, whatever the other columns do."""
    cdef const Line* line = &work.lines[col]
    cdef Easing facts
    cdef int side
    facts.col = col
    while line.first:
        facts.row, facts.coefficient = work.entries[line.first].line[ROW], work.entries[line.first].value
        work.erase(line.first)
        for side in range(LOWER, UPPER + 1):
            facts.side, facts.bound = side, value_at(work.lines[facts.row].bounds, side)
            if isfinite(facts.bound):
                work.record(undo, &facts, sizeof(facts), facts.row)
        work.remove(facts.row)
    return fix_column(work, col, resting_side(line.bounds))


cdef void undo(const void* record, Terms row, Solution* solution) noexcept nogil:
    """Push the column on until this row holds. The row that pushes it farthest ends up tight."""
    cdef const Easing* facts = <const Easing*>record
    cdef double needed = remainder(constant(solution, facts.bound), row, solution.x) / facts.coefficient
    cdef bint must_rise = mirrored(facts.side, facts.coefficient) == LOWER
    if needed <= solution.x[facts.col] if must_rise else needed >= solution.x[facts.col]:
        return
    if solution.status[facts.col] == BASIC:
        solution.status[solution.last_tight] = BASIC
    solution.x[facts.col], solution.status[facts.col] = needed, BASIC
    solution.status[facts.row], solution.last_tight = facts.side, facts.row
