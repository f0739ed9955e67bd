# The row etas of the updates. Eta k gives slot m + k the value of the slot that it retired, less a
# combination of others. No slot's value changes once it is known, so the etas are more rows of L, and a
# sparse vector can take them by columns and never see those that it misses.

from libc.math cimport fabs
from libc.stdint cimport uint64_t
from libc.string cimport memset

from surfacelp.kernel.memory cimport Arena
from surfacelp.kernel.tolerances cimport NEGLIGIBLE_IN_SPIKE
from surfacelp.linalg.bits cimport bit, highest_bit, lowest_bit, mark, marked_after, words_for
from surfacelp.linalg.lists cimport Lists, make_lists, push, reserve
from surfacelp.linalg.triangular cimport scatter, scatter_marking
from surfacelp.linalg.vector cimport Vector


# An entry of an eta, in the chain of those that read the same slot.
cdef struct Link:
    int target
    int next


cdef struct Etas:
    int m, count
    int* retired  # by eta
    Lists rows
    Link* links  # by entry of `rows`
    int* first_link  # by slot
    int* successor  # by slot: the one that took its place, or 0
    uint64_t* is_read  # by slot: whether the two above are set


cdef inline int make_etas(Etas* etas, Arena arena, int m, int most) except -1 nogil:
    etas.m, etas.retired, etas.links = m, arena.ints(most), <Link*>arena.take(1, sizeof(Link))
    etas.first_link, etas.successor = arena.ints(m + most), arena.ints(m + most)
    etas.is_read = <uint64_t*>arena.take(words_for(m + most), sizeof(uint64_t))
    return make_lists(&etas.rows, arena, most)


cdef inline void drop_etas(Etas* etas) noexcept nogil:
    memset(etas.is_read, 0, words_for(etas.m + etas.count) * sizeof(uint64_t))
    etas.count = etas.rows.used = 0


cdef inline void note_read(Etas* etas, int slot) noexcept nogil:
    if not etas.is_read[slot >> 6] & bit(slot):
        mark(etas.is_read, slot)
        etas.first_link[slot], etas.successor[slot] = -1, 0


cdef inline int add_eta(Etas* etas, Arena arena, int retired, Vector* row, double pivot) except -1 nogil:
    """`row` holds the spike of the retired slot's transposed solve."""
    cdef int k, slot, new = etas.m + etas.count
    cdef Lists* rows = &etas.rows
    cdef Py_ssize_t capacity = rows.capacity
    reserve(rows, arena, row.spike_count)
    if rows.capacity != capacity:
        capacity, rows.capacity = rows.capacity, capacity  # until the links have grown too, which may fail
        etas.links = <Link*>arena.resize(etas.links, capacity, sizeof(Link))
        rows.capacity = capacity
    for k in range(row.spike_count):
        slot = row.spike_index[k]
        if slot != retired:
            note_read(etas, slot)
            etas.links[rows.used] = Link(new, etas.first_link[slot])
            etas.first_link[slot] = <int>rows.used
            push(rows, slot, -row.spike_value[k] * pivot)
    note_read(etas, retired)
    etas.successor[retired], etas.retired[etas.count] = new, retired
    rows.end[etas.count] = rows.start[etas.count + 1] = <int>rows.used
    etas.count += 1
    return 0


cdef inline Py_ssize_t apply_etas_by_rows(Etas* etas, double* work, uint64_t* marks) noexcept nogil:
    """Each of these three loops returns the work that it took."""
    cdef Py_ssize_t eta, k, slot
    cdef double total
    cdef const int* start = etas.rows.start
    cdef const int* index = etas.rows.index
    cdef const double* value = etas.rows.value
    for eta in range(etas.count):
        total, slot = work[etas.retired[eta]], etas.m + eta
        work[etas.retired[eta]] = 0
        for k in range(start[eta], start[eta + 1]):
            total -= value[k] * work[index[k]]
        work[slot] = total
        marks[slot >> 6] |= <uint64_t>(total != 0) << (slot & 63)
    return etas.rows.used + 4 * etas.count


cdef inline Py_ssize_t apply_etas_by_columns(Etas* etas, double* work, uint64_t* marks) noexcept nogil:
    cdef int k, slot, last = (etas.m + etas.count) >> 6, word = marked_after(marks, -1, last)
    cdef Py_ssize_t entries = 0
    cdef uint64_t todo
    cdef double entry
    cdef const Link* links = etas.links
    cdef const double* value = etas.rows.value
    while word <= last:
        todo = marks[word] & etas.is_read[word]
        while todo:
            slot = 64 * word + lowest_bit(todo)
            entry = work[slot]
            k = etas.first_link[slot] if fabs(entry) > NEGLIGIBLE_IN_SPIKE else -1
            while k >= 0:
                work[links[k].target] -= entry * value[k]
                mark(marks, links[k].target)
                k = links[k].next
                entries += 1
            if etas.successor[slot]:
                work[slot] = 0
                work[etas.successor[slot]] += entry
                mark(marks, etas.successor[slot])
            entries += 2
            todo = marks[word] & etas.is_read[word] & (~<uint64_t>1 << (slot & 63))
        word = marked_after(marks, word, last)
    return 6 * entries


cdef inline Py_ssize_t apply_etas_transposed(
    Etas* etas, double* work, uint64_t* marks, bint all_marked
) noexcept nogil:
    """Leave nothing, and no mark, in the slots of the updates."""
    cdef int word, slot, eta
    cdef Py_ssize_t entries = 0
    cdef double entry
    for word in range((etas.m + etas.count) >> 6, (etas.m >> 6) - 1, -1):
        while marks[word]:
            slot = 64 * word + highest_bit(marks[word])
            eta = slot - etas.m
            if eta < 0:
                break
            marks[word] ^= bit(slot)
            entry = work[slot]
            if entry != 0:
                work[slot], work[etas.retired[eta]] = 0, entry
                mark(marks, etas.retired[eta])
                if all_marked:
                    scatter(&etas.rows, eta, entry, work)
                else:
                    scatter_marking(&etas.rows, eta, entry, work, marks)
                entries += 8 + etas.rows.end[eta] - etas.rows.start[eta]
    return entries
