# Lists that grow inside one pool, and buckets of items by count.

from libc.limits cimport INT_MAX
from libc.string cimport memcpy

from surfacelp.kernel.memory cimport Arena


# List i holds the entries start[i] to end[i], and may grow in place up to limit[i].
cdef struct Lists:
    int* start
    int* end
    int* limit
    int* index
    double* value
    Py_ssize_t used
    Py_ssize_t capacity


cdef inline int make_lists(Lists* lists, Arena arena, int count) except -1 nogil:
    lists.start = arena.ints(count + 1)
    lists.end = arena.ints(count)
    lists.limit = arena.ints(count)
    lists.index = arena.ints(1)
    lists.value = arena.doubles(1)
    return 0


cdef inline int reserve(Lists* lists, Arena arena, Py_ssize_t more) except -1 nogil:
    """Make room for `more` entries at the end of the pool. The pool may move."""
    cdef Py_ssize_t capacity = 2 * (lists.used + more) + 64
    if lists.used + more >= lists.capacity:
        if capacity > INT_MAX:
            with gil:
                raise MemoryError("the factors of the basis outgrew 32-bit indices")
        lists.index = <int*>arena.resize(lists.index, capacity, sizeof(int))
        lists.value = <double*>arena.resize(lists.value, capacity, sizeof(double))
        lists.capacity = capacity
    return 0


cdef inline void open_list(Lists* lists, int i, int room) noexcept nogil:
    """Begin list i, empty, in space that is already reserved."""
    lists.start[i] = lists.end[i] = <int>lists.used
    lists.used += room
    lists.limit[i] = <int>lists.used


cdef inline int widen(Lists* lists, Arena arena, int i, int more) except -1 nogil:
    """Let list i take `more` entries. It doubles when it moves, so little space is left behind."""
    cdef int old = lists.start[i], length = lists.end[i] - old
    if lists.end[i] + more > lists.limit[i]:
        reserve(lists, arena, 2 * (length + more) + 2)
        open_list(lists, i, 2 * (length + more) + 2)
        memcpy(lists.index + lists.start[i], lists.index + old, length * sizeof(int))
        memcpy(lists.value + lists.start[i], lists.value + old, length * sizeof(double))
        lists.end[i] += length
    return 0


cdef inline void put(Lists* lists, int i, int index, double value) noexcept nogil:
    cdef int at = lists.end[i]
    lists.index[at] = index
    lists.value[at] = value
    lists.end[i] = at + 1


cdef inline void push(Lists* lists, int index, double value) noexcept nogil:
    """Add an entry at the end of the pool, for lists that are written once and in order."""
    lists.index[lists.used] = index
    lists.value[lists.used] = value
    lists.used += 1


# Rings of items with equal counts. Items come first in the arrays, then one head for each count.
cdef struct Buckets:
    int heads
    int* after
    int* before


cdef inline void empty_buckets(Buckets* buckets, int most) noexcept nogil:
    cdef int head
    for head in range(buckets.heads, buckets.heads + most + 1):
        buckets.after[head] = buckets.before[head] = head


cdef inline void enter(Buckets* buckets, int item, int count) noexcept nogil:
    cdef int head = buckets.heads + count, first = buckets.after[head]
    buckets.after[item] = first
    buckets.before[item] = head
    buckets.before[first] = buckets.after[head] = item


cdef inline void leave(Buckets* buckets, int item) noexcept nogil:
    buckets.after[buckets.before[item]] = buckets.after[item]
    buckets.before[buckets.after[item]] = buckets.before[item]
