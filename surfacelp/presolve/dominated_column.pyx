"""A column that neither its cost nor any row keeps from a bound goes to that bound. An empty one is such."""

from libc.math cimport isinf

from surfacelp.kernel.model cimport LOWER, UPPER
from surfacelp.presolve.fixed_column cimport fix_column
from surfacelp.presolve.forcing_column cimport remove_forcing_column
from surfacelp.presolve.rounding cimport Range, times
from surfacelp.presolve.solution cimport may_fix, resting_side
from surfacelp.presolve.workspace cimport COL, ROW, Entry, Line


cdef bint remove_dominated_column(Workspace work, int col) except -1 nogil:
    """A column that would gain without limit stays, as the proof of unboundedness."""
    cdef const Line* line = &work.lines[col]
    cdef bint may_fall = line.cost >= 0, may_rise = line.cost <= 0, is_tie = line.cost == 0
    cdef const Entry* entry
    cdef Range room
    cdef int k = line.first
    while k and (may_fall or may_rise):
        entry = &work.entries[k]
        room = times(work.lines[entry.line[ROW]].bounds, entry.value)
        may_fall, may_rise = may_fall and isinf(room.lower), may_rise and isinf(room.upper)
        k = entry.next[COL]
    if may_fall and may_rise:
        fix_column(work, col, resting_side(line.bounds))
    elif may_fall and may_fix(line.bounds, LOWER, is_tie):
        fix_column(work, col, LOWER)
    elif may_rise and may_fix(line.bounds, UPPER, is_tie):
        fix_column(work, col, UPPER)
    elif is_tie and ((may_fall and isinf(line.bounds.lower)) or (may_rise and isinf(line.bounds.upper))):
        remove_forcing_column(work, col)
    return line.removed
