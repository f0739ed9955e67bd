"""A column that costs nothing and can ease all its rows without limit takes those rows with it."""

from libc.math cimport isinf

from surfacelp.kernel.model cimport BASIC, LOWER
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
    double direction


cdef int remove_forcing_column(Workspace work, int col, double direction) except -1 nogil:
    """Remove a column that may rise (direction 1) or fall (-1) for ever, and its rows."""
    cdef const Line* line = &work.lines[col]
    cdef Easing facts
    facts.col, facts.direction = col, direction
    while line.first:
        facts.row, facts.coefficient = work.entries[line.first].line[ROW], work.entries[line.first].value
        facts.side = mirrored(LOWER, direction * facts.coefficient)
        facts.bound = value_at(work.lines[facts.row].bounds, facts.side)
        work.erase(line.first)
        work.record(undo, &facts, sizeof(facts), facts.row)
        work.remove(facts.row)
    return fix_column(work, col, resting_side(line.bounds))


cdef void undo(const void* record, Terms row, Solution* solution) noexcept nogil:
    """Push the column on until this row holds. The row that pushes it farthest ends up tight."""
    cdef const Easing* facts = <const Easing*>record
    cdef double bound = constant(solution, facts.bound)
    if isinf(bound):
        return
    cdef double needed = remainder(bound, row, solution.x) / facts.coefficient
    if facts.direction * needed <= facts.direction * solution.x[facts.col]:
        return
    if solution.status[facts.col] == BASIC:
        solution.status[solution.last_tight] = BASIC
    solution.x[facts.col], solution.status[facts.col] = needed, BASIC
    solution.status[facts.row], solution.last_tight = facts.side, facts.row
