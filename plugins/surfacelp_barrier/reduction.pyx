"""Eliminates lines of one side from the Newton system, which leaves a smaller one to factorise.

The system is [E Bᵀ; B F], with E and F diagonal. The *lines* are the columns of B: the model's columns, or
its rows. The short ones are eliminated into F - B E⁻¹ Bᵀ, and the others stay as its *border*. The reduced
system's unknowns are the border, and then the whole of the other side.
"""

cimport cython
from libc.limits cimport INT_MAX
from libc.math cimport fabs
from libc.stdint cimport int8_t
from libc.string cimport memcpy

from surfacelp.plugin cimport Arena, Budget, doubles_of, flags_of, ints_of, larger

from functools import partial

import numpy as np

from surfacelp.plugin import side_by_side

cdef enum:
    COLUMNS_A_POLL = 64
    WORK_A_LINE = 4  # beside one for each of its entries


@cython.final
cdef class Reduction:
    """Vectors of the whole system hold the model's columns and then its rows."""

    cdef readonly object indptr, indices
    cdef Arena arena
    cdef Budget budget
    cdef object arrays
    cdef int n_lines, n_others, n_border, first_line, first_other, size
    cdef double most_entries, assembly_work
    cdef const int* start
    cdef const int* index
    cdef const double* value
    cdef const int8_t* is_border
    # The eliminated lines' entries, by their index: the line of each, and its place in `index` and `value`.
    cdef int* crossing_start
    cdef int* crossing_line
    cdef int* crossing_entry
    cdef double* inverse

    def __init__(
        self, indptr, indices, data, is_border, int n_others, bint lines_are_rows, Budget budget,
        double most_entries,
    ):
        """The indices of each line must be sorted. A pattern beyond `most_entries` is refused, not stored."""
        cdef int n = len(is_border)
        self.arena, self.budget, self.arrays = Arena(), budget, (indptr, indices, data, is_border)
        self.n_lines, self.n_others, self.n_border = n, n_others, np.count_nonzero(is_border)
        self.size, self.start, self.is_border = n + n_others, ints_of(indptr, n + 1), flags_of(is_border, n)
        self.index, self.value = ints_of(indices, self.start[n]), doubles_of(data, self.start[n])
        self.first_line, self.first_other = n_others * lines_are_rows, n * (not lines_are_rows)
        self.inverse = self.arena.doubles(n)
        self.most_entries = min(most_entries, INT_MAX // 2)
        self.list_crossings()
        self.indptr = np.zeros(self.n_border + n_others + 1, np.int32)
        cdef int* ends = ints_of(self.indptr, len(self.indptr))
        self.indices = np.empty(self.find_pattern(ends, NULL), np.int32)
        self.find_pattern(ends, ints_of(self.indices, len(self.indices)))

    cdef int list_crossings(self) except -1:
        cdef int i, j, k, entries = self.start[self.n_lines]
        cdef int* end = self.arena.ints(self.n_others + 2)
        self.crossing_line, self.crossing_entry = self.arena.ints(entries), self.arena.ints(entries)
        for j in range(self.n_lines):
            for k in range(self.start[j], self.start[j + 1]):
                end[self.index[k] + 2] += not self.is_border[j]
        for i in range(self.n_others):
            end[i + 2] += end[i + 1]
        for j in range(self.n_lines):
            for k in range(self.start[j], 0 if self.is_border[j] else self.start[j + 1]):
                i = self.index[k] + 1
                self.crossing_line[end[i]], self.crossing_entry[end[i]] = j, k
                end[i] += 1
        self.crossing_start = end
        return 0

    cdef Py_ssize_t find_pattern(self, int* ends, int* rows) except -1 nogil:
        """Count the lower triangle's entries, and list them if there are `rows`. Each diagonal is first."""
        cdef int i, j, k, at, work, column = 0
        cdef Py_ssize_t count = 0
        cdef int* seen_in = self.arena.ints(self.n_others)
        for j in range(self.n_lines):
            if self.is_border[j]:
                count = append(rows, count, column)
                for k in range(self.start[j], self.start[j + 1]):
                    count = append(rows, count, self.n_border + self.index[k])
                column += 1
                ends[column] = <int>count
        for i in range(self.n_others):
            count, seen_in[i] = append(rows, count, column + i), i + 1
            for at in range(self.crossing_start[i], self.crossing_start[i + 1]):
                for k in range(self.crossing_entry[at], self.start[self.crossing_line[at] + 1]):
                    if seen_in[self.index[k]] != i + 1:
                        count, seen_in[self.index[k]] = append(rows, count, column + self.index[k]), i + 1
                work = self.start[self.crossing_line[at] + 1] - self.crossing_entry[at] + WORK_A_LINE
                self.budget.work += work
                self.assembly_work += work if rows != NULL else 0
            if count > self.most_entries:
                with gil:
                    raise MemoryError(f"its Newton system alone has over {self.most_entries:,.0f} entries")
            ends[column + i + 1] = <int>count
            if i % COLUMNS_A_POLL == 0:
                self.budget.poll()
        return count

    def assemble(self, diagonal, int threads):
        """The entries of the reduced system, given the diagonal of the whole."""
        values = np.empty(len(self.indices))
        cdef const double* given = doubles_of(diagonal, self.size)
        cdef const int* ends = ints_of(self.indptr, len(self.indptr))
        cdef double* entry = doubles_of(values, len(values))
        cdef int j, length, column = 0
        with nogil:
            for j in range(self.n_lines):
                self.inverse[j] = 1 / given[self.first_line + j]
                if self.is_border[j]:
                    entry[ends[column]] = given[self.first_line + j]
                    length = self.start[j + 1] - self.start[j]
                    memcpy(entry + ends[column] + 1, self.value + self.start[j], length * sizeof(double))
                    column += 1
        self.budget.work += self.assembly_work
        side_by_side(partial(self.add_products, diagonal, values, threads), threads, threads)
        return values

    def add_products(self, diagonal, values, int parts, int part):
        """Assemble one in every so many runs of columns. The first part runs in the budget's thread."""
        cdef const double* given = doubles_of(diagonal, self.size)
        cdef const int* ends = ints_of(self.indptr, len(self.indptr))
        cdef const int* rows = ints_of(self.indices, len(values))
        cdef double* entry = doubles_of(values, len(values))
        cdef Arena arena = Arena()
        cdef double* sums = arena.doubles(self.n_others)
        cdef int i, j, k, at, column = self.n_border
        cdef Py_ssize_t first = part * COLUMNS_A_POLL
        cdef double factor
        with nogil:
            while first < self.n_others:
                for i in range(first, min(first + COLUMNS_A_POLL, self.n_others)):
                    sums[i] = given[self.first_other + i]
                    for at in range(self.crossing_start[i], self.crossing_start[i + 1]):
                        j = self.crossing_line[at]
                        factor = self.value[self.crossing_entry[at]] * self.inverse[j]
                        for k in range(self.crossing_entry[at], self.start[j + 1]):
                            sums[self.index[k]] -= factor * self.value[k]
                    for k in range(ends[column + i], ends[column + i + 1]):
                        entry[k], sums[rows[k] - column] = sums[rows[k] - column], 0
                first += parts * COLUMNS_A_POLL
                if part == 0:
                    self.budget.poll()

    def reduce(self, right_side):
        """The right side of the reduced system."""
        reduced = np.empty(self.n_border + self.n_others)
        cdef const double* given = doubles_of(right_side, self.size)
        cdef double* border = doubles_of(reduced, self.n_border + self.n_others)
        cdef double* others = border + self.n_border
        cdef int j, k
        cdef double factor
        with nogil:
            memcpy(others, given + self.first_other, self.n_others * sizeof(double))
            for j in range(self.n_lines):
                if self.is_border[j]:
                    border[0], border = given[self.first_line + j], border + 1
                    continue
                factor = given[self.first_line + j] * self.inverse[j]
                for k in range(self.start[j], self.start[j + 1]):
                    others[self.index[k]] -= factor * self.value[k]
        return reduced

    def expand(self, right_side, reduced_solution):
        """The solution of the whole system."""
        solution = np.empty(self.size)
        cdef const double* given = doubles_of(right_side, self.size)
        cdef const double* border = doubles_of(reduced_solution, self.n_border + self.n_others)
        cdef const double* others = border + self.n_border
        cdef double* found = doubles_of(solution, self.size)
        cdef int j, k
        cdef double rest
        with nogil:
            memcpy(found + self.first_other, others, self.n_others * sizeof(double))
            for j in range(self.n_lines):
                if self.is_border[j]:
                    found[self.first_line + j], border = border[0], border + 1
                    continue
                rest = given[self.first_line + j]
                for k in range(self.start[j], self.start[j + 1]):
                    rest -= self.value[k] * others[self.index[k]]
                found[self.first_line + j] = rest * self.inverse[j]
        return solution

    def residual(self, diagonal, right_side, solution, weights):
        """What a solution leaves of the whole system's right side, and the largest weighted entry of that."""
        residuals = np.empty(self.size)
        cdef const double* own = doubles_of(diagonal, self.size)
        cdef const double* given = doubles_of(right_side, self.size)
        cdef const double* found = doubles_of(solution, self.size)
        cdef const double* weight = doubles_of(weights, self.size)
        cdef double* left = doubles_of(residuals, self.size)
        cdef int j, k
        cdef double total, line, largest = 0
        with nogil:
            for j in range(self.size):
                left[j] = given[j] - own[j] * found[j]
            for j in range(self.n_lines):
                total, line = 0, found[self.first_line + j]
                for k in range(self.start[j], self.start[j + 1]):
                    total += self.value[k] * found[self.first_other + self.index[k]]
                    left[self.first_other + self.index[k]] -= self.value[k] * line
                left[self.first_line + j] -= total
            for j in range(self.size):
                largest = larger(largest, fabs(left[j]) * weight[j])
        return residuals, largest


cdef inline Py_ssize_t append(int* rows, Py_ssize_t count, int row) noexcept nogil:
    if rows != NULL:
        rows[count] = row
    return count + 1
