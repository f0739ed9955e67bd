"""Finding rows, or columns, that are multiples of one another, by hashing."""

from libc.math cimport fabs
from libc.stdint cimport uint32_t, uint64_t
from libc.string cimport memcpy

from surfacelp.presolve.rounding cimport rounding
from surfacelp.presolve.workspace cimport COL, Entry, way_of


# Sums over a line's entries, which do not depend on their order.
cdef struct Digest:
    uint64_t pattern
    double weighted
    double size


cdef struct Slot:
    uint32_t key  # never zero once the slot is taken
    int var


cdef int merge_twins(Workspace work, int way, Merge merge) except -1 nogil:
    """Offer `merge` each row, or each column, with an earlier one of which it is a multiple."""
    cdef int begin = 0 if way == COL else work.n_cols, end = work.n_cols if way == COL else work.n_lines
    cdef size_t size = 16, place
    while size < 3 * <size_t>min(end - begin, work.lines_left):
        size *= 2
    cdef Slot* table = <Slot*>work.scratch(size * sizeof(Slot) + (end - begin) * sizeof(Digest), 1)
    cdef Digest* digests = <Digest*>(table + size)
    cdef uint32_t key
    cdef int var
    digest_lines(work, way, begin, digests)
    for var in range(begin, end):
        if not work.lines[var].length:
            continue
        key = key_of(&digests[var - begin])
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


cdef void digest_lines(Workspace work, int way, int begin, Digest* digests) noexcept nogil:
    """One sweep over the entries as they lie in memory, where an unused one adds nothing."""
    cdef const Entry* entry
    cdef Digest* digest
    cdef uint64_t bits
    cdef int k
    for k in range(1, work.entries_used):
        entry = &work.entries[k]
        digest = &digests[entry.line[way] - begin]
        bits = scrambled(entry.line[1 - way] + 1) * <uint64_t>(entry.value != 0)
        digest.pattern += bits
        digest.weighted += entry.value * <int>(bits >> 33)
        digest.size += fabs(entry.value)


cdef inline uint32_t key_of(const Digest* digest) noexcept nogil:
    """A hash that ignores a line's scale. Single precision hides the rounding by which twins differ."""
    cdef float shape = <float>(fabs(digest.weighted) / digest.size)
    cdef uint32_t shape_bits = 0
    memcpy(&shape_bits, &shape, sizeof(shape))
    return <uint32_t>(scrambled(digest.pattern + shape_bits) >> 32) | 1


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
