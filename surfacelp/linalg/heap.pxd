# A binary heap with the greatest key on top. Equal keys come out by item, lowest first.

cdef struct Keyed:
    double key
    int item


cdef inline bint precedes(Keyed a, Keyed b) noexcept nogil:
    return a.key > b.key or (a.key == b.key and a.item < b.item)


cdef inline void sift_down(Keyed* heap, int count, int at) noexcept nogil:
    cdef Keyed sinking = heap[at]
    cdef int child = 2 * at + 1
    while child < count:
        child += child + 1 < count and precedes(heap[child + 1], heap[child])
        if not precedes(heap[child], sinking):
            break
        heap[at] = heap[child]
        at, child = child, 2 * child + 1
    heap[at] = sinking


cdef inline void heapify(Keyed* heap, int count) noexcept nogil:
    cdef int at
    for at in range(count // 2 - 1, -1, -1):
        sift_down(heap, count, at)


cdef inline Keyed pop(Keyed* heap, int* count) noexcept nogil:
    """Take the top. It stays in the array, just past the shorter heap."""
    count[0] -= 1
    heap[0], heap[count[0]] = heap[count[0]], heap[0]
    sift_down(heap, count[0], 0)
    return heap[count[0]]
