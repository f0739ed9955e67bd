"""A row that can only just reach one of its bounds holds every one of its columns at a bound."""

from surfacelp.kernel.model cimport BASIC, LOWER, UPPER
from surfacelp.presolve.activity cimport activity_of, at_least, at_most, total
from surfacelp.presolve.fixed_column cimport fix_column
from surfacelp.presolve.rounding cimport cleaned
from surfacelp.presolve.solution cimport Solution, Term, Terms, mirrored, overshoot
from surfacelp.presolve.workspace cimport COL, Activity, Entry, Extreme, Line


cdef struct Forcing:
    int row
    int side


cdef bint remove_forcing_row(Workspace work, int row) except -1 nogil:
    cdef const Line* line = &work.lines[row]
    cdef const Activity* activity = activity_of(work, row)
    cdef Forcing facts
    if meets(&activity.most, line.bounds.lower, line.size):
        facts.side = LOWER
    elif meets(&activity.least, line.bounds.upper, line.size):
        facts.side = UPPER
    else:
        return False
    facts.row = row
    work.record(undo, &facts, sizeof(facts), row)
    cdef const Entry* entry
    while line.first:
        entry = &work.entries[line.first]
        fix_column(work, entry.line[COL], mirrored(facts.side, -entry.value))
    work.remove(row)
    return True


cdef inline bint meets(const Extreme* extreme, double bound, double size) noexcept nogil:
    size += extreme.rest_size
    return at_least(total(extreme), bound, size) and at_most(total(extreme), bound, size)


cdef void undo(const void* record, Terms row, Solution* solution) noexcept nogil:
    """Give the row the least dual that mends every reduced cost. The column that needs it all turns basic."""
    cdef const Forcing* facts = <const Forcing*>record
    cdef double sign = 1.0 if facts.side == LOWER else -1.0, dual = 0.0, reduced
    cdef int k, entering = -1
    cdef Term term
    for k in range(row.count):
        term = row.items[k]
        solution.status[term.var] = mirrored(facts.side, -term.value)
        if sign * solution.dual[term.var] / term.value > sign * dual:
            dual, entering = solution.dual[term.var] / term.value, term.var
    if entering < 0:
        return
    dual *= overshoot(solution.dual[entering])
    for k in range(row.count):
        term = row.items[k]
        reduced = solution.dual[term.var]
        solution.dual[term.var] = cleaned(reduced - term.value * dual, abs(reduced))
    solution.dual[facts.row], solution.status[facts.row] = dual, facts.side
    solution.dual[entering], solution.status[entering] = 0.0, BASIC
