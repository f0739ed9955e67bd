"""A row with no entries goes if its bounds allow zero, and otherwise stays as the proof of infeasibility."""

from surfacelp.presolve.rounding cimport exceeds
from surfacelp.presolve.workspace cimport Line


cdef bint remove_empty_row(Workspace work, int row) noexcept nogil:
    cdef const Line* line = &work.lines[row]
    if exceeds(line.bounds.lower, 0.0, line.size) or exceeds(0.0, line.bounds.upper, line.size):
        return False
    work.remove(row)
    return True
