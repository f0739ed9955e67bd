"""The matrix by rows, with the columns that are in play first, so that a tableau row reads only those."""

cimport cython

from surfacelp.linalg.vector cimport accumulate, clear, drop_negligible, list_nonzeros


@cython.final
cdef class RowMatrix:
    """Holds each row with its columns in play before `split`, and the others after it.

    Call `arrange` first, and then `bring_in` or `take_out` whenever a column comes into play or leaves it.
    """

    def __init__(self, Model model):
        cdef int i, k, m = model.n_rows, entries = model.start[model.n_cols]
        cdef Arena arena = Arena()
        self.arena, self.model = arena, model
        self.start, self.split = arena.ints(m + 1), arena.ints(2 * m)
        self.index, self.value = arena.ints(entries), arena.doubles(entries)
        self.place, self.origin = arena.ints(entries), arena.ints(entries)
        for k in range(entries):
            self.start[model.index[k] + 1] += 1
        for i in range(m):
            self.start[i + 1] += self.start[i]

    cdef void arrange(self, const double* in_play) noexcept nogil:
        """Lay the rows out afresh. A column is in play where `in_play` is nonzero."""
        cdef int i, j, k, at, m = self.model.n_rows
        cdef int* back = self.split + m
        for i in range(m):
            self.split[i], back[i] = self.start[i], self.start[i + 1]
        for j in range(self.model.n_cols):
            for k in range(self.model.start[j], self.model.start[j + 1]):
                i = self.model.index[k]
                if in_play[j] != 0:
                    at = self.split[i]
                    self.split[i] += 1
                else:
                    at = back[i] = back[i] - 1
                self.index[at], self.value[at], self.origin[at], self.place[k] = j, self.model.value[k], k, at

    cdef void bring_in(self, int col) noexcept nogil:
        cdef int i, k
        for k in range(self.model.start[col], self.model.start[col + 1]):
            i = self.model.index[k]
            self.swap(self.place[k], self.split[i])
            self.split[i] += 1

    cdef void take_out(self, int col) noexcept nogil:
        cdef int i, k
        for k in range(self.model.start[col], self.model.start[col + 1]):
            i = self.model.index[k]
            self.split[i] -= 1
            self.swap(self.place[k], self.split[i])

    cdef inline void swap(self, int a, int b) noexcept nogil:
        self.index[a], self.index[b] = self.index[b], self.index[a]
        self.value[a], self.value[b] = self.value[b], self.value[a]
        self.origin[a], self.origin[b] = self.origin[b], self.origin[a]
        self.place[self.origin[a]], self.place[self.origin[b]] = a, b

    cdef long long cost(self, Vector* weights) noexcept nogil:
        """How many entries `combine` would read."""
        cdef int k
        cdef long long entries = 0
        for k in range(weights.count):
            entries += self.split[weights.index[k]] - self.start[weights.index[k]]
        return entries

    cdef void combine(self, Vector* weights, const double* in_play, Vector* out) noexcept nogil:
        """Set `out` to weights @ [A, -I], over the variables that are in play."""
        cdef int i, w, count = 0, n = self.model.n_cols
        cdef Py_ssize_t k
        cdef double weight
        cdef const int* index = self.index
        cdef const double* value = self.value
        cdef double* total = out.value
        cdef int* listed = out.index
        cdef bint dense = self.cost(weights) > n
        clear(out)
        for w in range(weights.count):
            i = weights.index[w]
            weight = weights.value[i]
            if dense:
                for k in range(self.start[i], self.split[i]):
                    total[index[k]] += weight * value[k]
            else:
                for k in range(self.start[i], self.split[i]):
                    count = accumulate(listed, total, count, index[k], weight * value[k])
        if dense:
            list_nonzeros(out, n)
        else:
            out.count = count
            drop_negligible(out)
        count = out.count
        for w in range(weights.count):
            i = weights.index[w]
            listed[count] = n + i
            total[n + i] = -weights.value[i] * (in_play[n + i] != 0)
            count += in_play[n + i] != 0
        out.count = count
