"""Enumerates the edges of a cone {y >= 0, T y >= 0}, sharing the elimination between neighbouring sets.

An edge leaves s + 1 of the hyperplanes y_j = 0 and keeps to s rows of T. The search takes columns in order,
and pivots each on a row. Every later column then shows the line of one set, at the price of a look at its
signs. A column pivots on the first kept row that it has an entry in, so no set comes twice, and a dependent
set is never built. The sets are numbered as if all were independent, so a range of them needs no list.
"""

cimport cython
from libc.math cimport fabs

from surfacelp.plugin cimport smaller, tolerances

import numpy as np


def pack(rates, costs, distinct, reach, nearing, room):
    """The state for all ranks. `rates` is T, and sets take only its first `distinct` rows."""
    sizes = [*rates.shape, distinct, room.size]
    return np.concatenate([sizes, np.vstack([rates, costs]).T.ravel(), reach, nearing.ravel(), room])


class Edges:
    """The job. Its answer is the best gain, the last column, and then each pivot's row and column."""

    def map(self, state, items):
        return Search(state, items.start, items.stop).run()

    def reduce(self, left, right):
        return right if right[0] > left[0] else left


@cython.final
cdef class Search:
    """Holds one tableau for each depth of the search, the first as it was given. `run` is called once."""

    cdef int q, d, distinct
    cdef double first, stop
    cdef const double[::1] reach, room
    cdef const double[:, ::1] nearing
    cdef double[:, :, ::1] tableau  # by depth and column: the rows, and then the cost
    cdef double[:, ::1] sets  # how many there are with so many columns and rows to choose from
    cdef int[::1] rows, columns  # by depth: the pivot
    cdef int[::1] barred  # by row: 0 if it may still be pivoted on, or 1 + the depth that barred it
    cdef double[::1] best, falls

    def __init__(self, state, double first, double stop):
        q, d, distinct, ahead = (int(size) for size in state[:4])
        top, self.reach, nearing, self.room = np.split(state[4:], np.cumsum([d * (q + 1), d, d * ahead]))
        self.q, self.d, self.distinct, self.first, self.stop = q, d, distinct, first, stop
        self.nearing = nearing.reshape(d, ahead)
        depth = min(distinct, d - 1)
        tableau = np.empty((depth + 1, d, q + 1))
        tableau[0] = top.reshape(d, q + 1)
        self.tableau, self.sets = tableau, np.zeros((d + 1, distinct + 1))
        self.rows, self.columns = np.zeros((2, depth + 1), np.intc)
        self.barred, self.falls = np.zeros(q, np.intc), np.empty(ahead)
        self.best = np.r_[0.0, np.full(1 + 2 * depth, -1.0)]

    def run(self):
        cdef int a, b
        with nogil:
            for a in range(1, self.d + 1):
                self.sets[a, 0] = a
                for b in range(1, self.distinct + 1):
                    self.sets[a, b] = self.sets[a - 1, b] + self.sets[a, b - 1]
            self.visit(0, 0, self.distinct, 0)
        return np.asarray(self.best)

    cdef void visit(self, int depth, int column, int open_rows, double number) noexcept nogil:
        """Go through the sets that add `column` or later ones to the pivots made. The first is `number`."""
        cdef int j
        cdef double following
        for j in range(column, self.d):
            if number >= self.stop:
                return
            following = number + self.sets[self.d - j, open_rows] - self.sets[self.d - j - 1, open_rows]
            if number >= self.first and self.is_improving_edge(depth, j):
                self.measure(depth, j)
            if following > self.first and open_rows > 0 and j + 1 < self.d:
                self.branch(depth, j, open_rows, number + 1)
            number = following

    cdef void branch(self, int depth, int j, int open_rows, double number) noexcept nogil:
        cdef int i
        cdef double size
        for i in range(self.distinct):
            if self.barred[i] or fabs(self.tableau[depth, j, i]) <= tolerances.LEAST_PIVOT:
                continue
            self.barred[i] = depth + 1
            open_rows -= 1
            size = self.sets[self.d - j - 1, open_rows]
            if number < self.stop and number + size > self.first:
                self.pivot(depth, i, j)
                self.visit(depth + 1, j + 1, open_rows, number)
            number += size
        for i in range(self.distinct):
            if self.barred[i] == depth + 1:
                self.barred[i] = 0

    cdef void pivot(self, int depth, int row, int column) noexcept nogil:
        """Keep to `row` from here on. Its place in the later columns then holds the rate of `column`."""
        cdef int i, j
        cdef const double* eliminated = &self.tableau[depth, column, 0]
        cdef const double* old
        cdef double* new
        cdef double rate, entry, inverse = -1 / eliminated[row]
        self.rows[depth], self.columns[depth] = row, column
        for j in range(column + 1, self.d):
            old, new = &self.tableau[depth, j, 0], &self.tableau[depth + 1, j, 0]
            rate = old[row] * inverse
            for i in range(self.q + 1):
                entry = old[i] + rate * eliminated[i]
                new[i] = entry if fabs(entry) > tolerances.TABLEAU_NOISE * fabs(old[i]) else 0
            new[row] = rate

    cdef inline bint is_improving_edge(self, int depth, int j) noexcept nogil:
        cdef const double* rates = &self.tableau[depth, j, 0]
        cdef int i
        if rates[self.q] >= -tolerances.IMPROVING:
            return False
        # A line that stays on a hyperplane which it was to leave belongs to a smaller set too.
        for i in range(depth):
            if rates[self.rows[i]] <= tolerances.LEAST_PIVOT:
                return False
        for i in range(self.q):
            if rates[i] < -tolerances.LEAST_PIVOT:
                return False
        return True

    cdef void measure(self, int depth, int j) noexcept nogil:
        cdef const double* rates = &self.tableau[depth, j, 0]
        cdef double rate, length = self.reach[j]
        cdef int i, k, ahead = self.room.shape[0]
        for i in range(ahead):
            self.falls[i] = self.nearing[j, i]
        for k in range(depth):
            rate = rates[self.rows[k]]
            length = smaller(length, self.reach[self.columns[k]] / rate)
            for i in range(ahead):
                self.falls[i] += rate * self.nearing[self.columns[k], i]
        for i in range(ahead):
            if self.falls[i] > tolerances.LEAST_PIVOT:
                length = smaller(length, self.room[i] / self.falls[i])
        if -rates[self.q] * length > self.best[0]:
            self.best[0], self.best[1] = -rates[self.q] * length, j
            for k in range(self.rows.shape[0] - 1):
                self.best[2 + 2 * k] = self.rows[k] if k < depth else -1
                self.best[3 + 2 * k] = self.columns[k] if k < depth else -1
