"""Finding rows, or columns, that are multiples of one another, by hashing."""

from libc.math cimport fabs
from libc.stdint cimport uint32_t, uint64_t
from libc.string cimport memcpy

from surfacelp.presolve.rounding cimport rounding
from surfacelp.presolve.workspace cimport Entry, way_of


cdef struct Slot:
    uint32_t key  # never zero once the slot is taken
    int var


cdef int merge_twins(Workspace work, int begin, int end, Merge merge) except -1 nogil:
    """Offer `merge` each line from `begin` to `end` with an earlier one of which it is a multiple."""
    cdef size_t size = 16, place
    while size < 2 * <size_t>min(end - begin, work.lines_left):
        size *= 2
    cdef Slot* table = <Slot*>work.scratch(size, sizeof(Slot))
    cdef uint32_t key
    cdef int var
    for var in range(begin, end):
        if not work.lines[var].length:
            continue
        key = key_of(work, var)
        place = (key >> 1) & (size - 1)
        while table[place].key and table[place].key != key:
            place = (place + 1) & (size - 1)
        if table[place].key:
            offer(work, table[place].var, var, merge)
        if not work.lines[var].removed:
            table[place].key, table[place].var = key, var
    return 0


cdef inline uint64_t scrambled(uint64_t bits) noexcept nogil:
    bits *= 0x9E3779B97F4A7C15ULL
    return (bits ^ bits >> 32) * 0x9E3779B97F4A7C15ULL


cdef uint32_t key_of(Workspace work, int var) noexcept nogil:
    """A hash of a line that depends neither on its scale nor on the order of its entries."""
    cdef int way = way_of(work, var), k = work.lines[var].first
    cdef const Entry* entry
    cdef uint64_t pattern = 0, bits
    cdef double weighted = 0.0, size = 0.0
    while k:
        entry = &work.entries[k]
        bits = scrambled(entry.line[1 - way] + 1)
        pattern += bits
        weighted += entry.value * <int>(bits >> 33)
        size += fabs(entry.value)
        k = entry.next[way]
    # Single precision hides the rounding errors by which twins differ.
    cdef float shape = <float>(fabs(weighted) / size)
    cdef uint32_t shape_bits = 0
    memcpy(&shape_bits, &shape, sizeof(shape))
    return <uint32_t>(scrambled(pattern + shape_bits) >> 32) | 1


cdef int offer(Workspace work, int first, int second, Merge merge) except -1 nogil:
    if work.lines[first].length != work.lines[second].length:
        return 0
    work.spread(first, 1.0)
    cdef double ratio = ratio_to_weights(work, second)
    work.spread(first, 0.0)
    return merge(work, first, second, ratio) if ratio != 0 else 0


cdef double ratio_to_weights(Workspace work, int var) noexcept nogil:
    """The factor by which the spread line gives this one, or zero if there is none."""
    cdef int way = way_of(work, var), k = work.lines[var].first
    cdef const Entry* entry = &work.entries[k]
    if work.weights[entry.line[1 - way]] == 0:
        return 0.0
    cdef double ratio = entry.value / work.weights[entry.line[1 - way]]
    while k:
        entry = &work.entries[k]
        if fabs(entry.value - ratio * work.weights[entry.line[1 - way]]) > rounding(fabs(entry.value)):
            return 0.0
        k = entry.next[way]
    return ratio
