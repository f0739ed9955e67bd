"""A column whose value is known moves into the rows' bounds and the offset."""

from libc.math cimport fabs

from surfacelp.presolve.rounding cimport shifted
from surfacelp.presolve.solution cimport Solution, Terms, constant, remainder, side_of, value_at
from surfacelp.presolve.workspace cimport COL, ROW, Entry, Line, is_fixed


cdef struct Fixing:
    int col
    int side
    bint either_side
    double value
    double cost


cdef int fix_column(Workspace work, int col, int side) except -1 nogil:
    """Remove a column at its LOWER or UPPER bound, or at zero if `side` is FREE."""
    cdef const Line* line = &work.lines[col]
    cdef Fixing facts
    facts.col, facts.side, facts.either_side = col, side, is_fixed(line)
    facts.value, facts.cost = value_at(line.bounds, side), line.cost
    work.record(undo, &facts, sizeof(facts), col)
    if facts.value != 0:
        work.offset += facts.cost * facts.value
        shift_rows(work, line, facts.value)
    work.remove(col)
    return 0


cdef void shift_rows(Workspace work, const Line* col, double value) noexcept nogil:
    cdef const Entry* entry
    cdef Line* row
    cdef int k = col.first
    while k:
        entry = &work.entries[k]
        row = &work.lines[entry.line[ROW]]
        row.size += fabs(entry.value) * max(fabs(value), col.size)
        row.bounds = shifted(row.bounds, -entry.value * value, row.size)
        k = entry.next[COL]


cdef void undo(const void* record, Terms column, Solution* solution) noexcept nogil:
    cdef const Fixing* facts = <const Fixing*>record
    cdef double dual = remainder(constant(solution, facts.cost), column, solution.dual)
    solution.x[facts.col] = constant(solution, facts.value)
    solution.dual[facts.col] = dual
    solution.status[facts.col] = side_of(dual) if facts.either_side else facts.side
