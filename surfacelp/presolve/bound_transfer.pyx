"""A row that is a multiple of another variable hands its bounds to that variable and goes.

A singleton row is a multiple of a column, and a parallel row is a multiple of a row.
"""

from libc.math cimport fabs

from surfacelp.kernel.model cimport BASIC, LOWER, UPPER
from surfacelp.presolve.rounding cimport Range, exceeds, over
from surfacelp.presolve.solution cimport Solution, Terms, mirrored, overshoot
from surfacelp.presolve.workspace cimport Line


cdef struct Transfer:
    int row
    int var
    bint gave_lower
    bint gave_upper
    bint pins  # the row holds the variable against a bound of its own
    double ratio


cdef bint transfer_bounds(Workspace work, int row, int var, double ratio) except -1 nogil:
    """Remove `row`, which equals ratio * `var`. If their bounds conflict it stays, as the proof."""
    cdef Line* line = &work.lines[var]
    cdef Range bounds = over(work.lines[row].bounds, ratio)
    cdef double size = max(line.size, work.lines[row].size / fabs(ratio))
    cdef Transfer facts
    facts.row, facts.var, facts.ratio = row, var, ratio
    facts.gave_lower = exceeds(bounds.lower, line.bounds.lower, size)
    facts.gave_upper = exceeds(line.bounds.upper, bounds.upper, size)
    if not (facts.gave_lower or facts.gave_upper):
        work.remove(row)
        return True
    if not facts.gave_lower:
        bounds.lower = line.bounds.lower
    if not facts.gave_upper:
        bounds.upper = line.bounds.upper
    if exceeds(bounds.lower, bounds.upper, size) or not work.affords(line.length):
        return False
    if not exceeds(bounds.upper, bounds.lower, size):
        bounds.lower = bounds.upper = bounds.upper if facts.gave_lower else bounds.lower
    facts.pins = bounds.lower == bounds.upper and facts.gave_lower != facts.gave_upper
    work.record(undo, &facts, sizeof(facts), -1)
    work.remove(row)
    line.size = size
    work.set_bounds(var, bounds)
    return True


cdef void undo(const void* record, Terms _terms, Solution* solution) noexcept nogil:
    """If the variable rests on a bound that was the row's, the row takes over its dual and its place."""
    cdef const Transfer* facts = <const Transfer*>record
    cdef int status = solution.status[facts.var]
    if (status == LOWER and facts.gave_lower) or (status == UPPER and facts.gave_upper):
        solution.dual[facts.row] = solution.dual[facts.var] / facts.ratio
        if facts.pins:
            solution.dual[facts.row] *= overshoot(solution.dual[facts.var])
        solution.status[facts.row] = mirrored(status, facts.ratio)
        solution.dual[facts.var], solution.status[facts.var] = 0.0, BASIC
