"""Reads the tableau of a vertex. Each edge is measured from its bound, so a unit along it is +1."""

from libc.math cimport INFINITY, fabs

from surfacelp.geometry.frame cimport Frame
from surfacelp.geometry.ratio cimport Line
from surfacelp.linalg.memory cimport Arena
from surfacelp.linalg.vector cimport allocate
from surfacelp.tolerances cimport LEAST_PIVOT

import numpy as np


cdef class Survey:
    cdef Frame frame
    cdef Arena arena
    cdef Line line

    def __init__(self, vertex):
        self.frame, self.arena = vertex._frame, Arena()
        allocate(&self.line.column, self.arena, self.frame.m, True)

    def best_edge(self, const int[::1] improving):
        """The variable and gain of the best edge of the basis, or (-1, 0) if all are blocked at once."""
        cdef int k, best = -1
        cdef double most = 0
        with nogil:
            for k in range(improving.shape[0]):
                self.frame.budget.poll()
                self.frame.measure(improving[k], self.frame.sign[improving[k]], &self.line)
                if self.line.gain > most:
                    most, best = self.line.gain, improving[k]
        return best, most

    def costs(self):
        """By variable, the slope of the objective along its edge. One that may be rounding is zero."""
        costs = self.frame.reduced_costs * self.signs()
        costs[np.abs(costs) <= self.frame.dual_tolerance] = 0
        return costs

    def signs(self):
        """By variable: +1 or -1 if it has an edge, as it rises or falls along it, and else 0."""
        cdef double[::1] signs = np.empty(self.frame.n + self.frame.m)
        for j in range(self.frame.n + self.frame.m):
            signs[j] = self.frame.sign[j]
        return np.asarray(signs)

    def active_sides(self):
        """The bounds that basic variables rest on: twice the position, plus 1 for an upper bound."""
        return np.flatnonzero(self.room() <= self.frame.primal_tolerance).astype(np.intc)

    cdef object room(self):
        return np.asarray(<double[:2 * self.frame.m]>self.frame.room) if self.frame.m else np.empty(0)

    def active_rows(self, const int[::1] sides, Py_ssize_t most):
        """How fast each edge leaves those bounds, as (side, variable, rate), or None past `most` entries."""
        cdef Frame frame = self.frame
        cdef Py_ssize_t count = 0, size = min(most, sides.shape[0] * frame.n)
        cdef int[:, ::1] places = np.empty((2, size), np.intc)
        cdef double[::1] rates = np.empty(size)
        cdef double rate
        cdef int s, j, k
        with nogil:
            for s in range(sides.shape[0]):
                frame.budget.poll()
                frame.solve_row(sides[s] >> 1)
                for k in range(frame.row.count):
                    j = frame.row.index[k]
                    rate = frame.row.value[j] * frame.sign[j] * (1 if sides[s] & 1 else -1)
                    if fabs(rate) <= LEAST_PIVOT:
                        continue
                    if count == size:
                        with gil:
                            return None
                    places[0, count], places[1, count], rates[count] = sides[s], j, rate
                    count += 1
        return *np.asarray(places)[:, :count], np.asarray(rates)[:count]

    def bounds_ahead(self, const int[::1] variables):
        """For each edge, the rate at which it nears each bound that is not active; and the room to those."""
        cdef Frame frame = self.frame
        cdef double[:, ::1] falls = np.zeros((variables.shape[0], frame.m))
        cdef int e, i, k
        with nogil:
            for e in range(variables.shape[0]):
                frame.budget.poll()
                frame.solve_column(variables[e], &self.line.column)
                for k in range(self.line.column.count):
                    i = self.line.column.index[k]
                    falls[e, i] = frame.sign[variables[e]] * self.line.column.value[i]
        room = self.room()
        sides = np.flatnonzero((room > frame.primal_tolerance) & (room < INFINITY))
        rates = np.asarray(falls)[:, sides >> 1] * (1 - 2 * (sides & 1))
        neared = (rates > 0).any(axis=0)
        return rates[:, neared], room[sides[neared]]
