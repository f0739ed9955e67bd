"""One step of Gaussian elimination on the workspace's matrix, taken only if it is sparse and accurate.

Accuracy is judged by the ratio of each update to the entry that it lands on. Unlike the size of the pivot,
that ratio is the same however the rows and columns are scaled.
"""

from libc.math cimport INFINITY, fabs

from surfacelp.kernel.tolerances cimport LEAST_REMAINDER, MOST_GROWTH, MOST_WIDENING
from surfacelp.presolve.rounding cimport Range, between, cleaned
from surfacelp.presolve.workspace cimport COL, ROW, Entry, touch


# What lies along the pivot's row or column, apart from the pivot.
cdef struct Survey:
    long long crossing_entries
    Range magnitudes


cdef bint eliminate(Workspace work, int pivot, long long most_fill) except -1 nogil:
    """Take a_ij * a_rk / a_rj from every a_ik outside the pivot's row r and column j, if that is wise."""
    cdef Entry entry = work.entries[pivot]
    cdef int col = entry.line[COL], row = entry.line[ROW]
    cdef Survey down = survey(work, pivot, COL), across = survey(work, pivot, ROW)
    # The entries to update can be found along the column's rows or along the row's columns.
    cdef int way = COL if down.crossing_entries <= across.crossing_entries else ROW
    cdef long long updates = (work.lines[col].length - 1LL) * (work.lines[row].length - 1)
    cdef long long reading = min(down.crossing_entries, across.crossing_entries)
    if updates - reading > most_fill or widens_range(work, down, across, fabs(entry.value)):
        return False
    if not work.affords(reading):
        return False
    work.spread(row, 1.0)
    work.spread(col, 1.0 / entry.value)
    work.weights[row] = work.weights[col] = 0.0
    cdef long long saved = entries_saved(work, pivot, way)
    cdef bint wise = saved >= 0 and updates - saved <= most_fill
    cdef int k = work.lines[entry.line[way]].first if wise else 0
    while k:
        if k != pivot:
            update_line(work, work.entries[k].line[1 - way], entry.line[1 - way], 1 - way)
        k = work.entries[k].next[way]
    work.spread(row, 0.0)
    work.spread(col, 0.0)
    return wise


cdef Survey survey(Workspace work, int pivot, int way) noexcept nogil:
    cdef Survey found
    cdef const Entry* entry
    cdef int k = work.lines[work.entries[pivot].line[way]].first
    found.crossing_entries, found.magnitudes = 0, between(INFINITY, 0.0)
    while k:
        entry = &work.entries[k]
        if k != pivot:
            found.crossing_entries += work.lines[entry.line[1 - way]].length
            found.magnitudes.lower = min(found.magnitudes.lower, fabs(entry.value))
            found.magnitudes.upper = max(found.magnitudes.upper, fabs(entry.value))
        k = entry.next[way]
    return found


cdef inline bint widens_range(Workspace work, Survey down, Survey across, double pivot) noexcept nogil:
    return (
        down.magnitudes.upper * across.magnitudes.upper / pivot > work.magnitudes.upper * MOST_WIDENING
        or down.magnitudes.lower * across.magnitudes.lower / pivot < work.magnitudes.lower / MOST_WIDENING
    )


cdef long long entries_saved(Workspace work, int pivot, int way) noexcept nogil:
    """One for each update that lands on an entry and two if it cancels it, or -1 if any is inaccurate."""
    cdef long long saved = 0, in_line
    cdef int k = work.lines[work.entries[pivot].line[way]].first
    while k:
        if k != pivot:
            in_line = saved_in_line(work, work.entries[k].line[1 - way], 1 - way)
            if in_line < 0:
                return -1
            saved += in_line
        k = work.entries[k].next[way]
    return saved


cdef inline long long saved_in_line(Workspace work, int var, int way) noexcept nogil:
    cdef const Entry* entry
    cdef double update, left, size
    cdef long long saved = 0
    cdef int k = work.lines[var].first
    while k:
        entry = &work.entries[k]
        k = entry.next[way]
        update = work.weights[var] * work.weights[entry.line[1 - way]]
        if update == 0:
            continue
        size = fabs(entry.value)
        left = fabs(cleaned(entry.value - update, size))
        if left > MOST_GROWTH * size or 0 < left < LEAST_REMAINDER * size:
            return -1
        saved += 2 if left == 0 else 1
    return saved


cdef int update_line(Workspace work, int var, int source, int way) except -1 nogil:
    """Take its multiple of the pivot's line `source` from line `var`."""
    cdef double factor = work.weights[var]
    cdef int other, k = work.lines[var].first
    while k:
        other = work.entries[k].line[1 - way]
        if work.weights[other] == 0:
            k = work.entries[k].next[way]
        else:
            work.marks[other] = True
            k = update_entry(work, k, factor * work.weights[other], way)
    k = work.lines[source].first
    while k:
        other = work.entries[k].line[1 - way]
        if work.weights[other] != 0 and not work.marks[other]:
            work.insert(min(var, other), max(var, other), -factor * work.weights[other])
        work.marks[other] = False
        k = work.entries[k].next[way]
    return 0


cdef inline int update_entry(Workspace work, int k, double update, int way) noexcept nogil:
    """Take `update` from an entry, and return the entry after it."""
    cdef Entry* entry = &work.entries[k]
    cdef int following = entry.next[way]
    entry.value = cleaned(entry.value - update, fabs(entry.value))
    if entry.value == 0:
        work.erase(k)
    else:
        touch(work, entry.line[COL])
        touch(work, entry.line[ROW])
    return following
