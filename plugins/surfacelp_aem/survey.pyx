"""Reads the tableau of a vertex. Each edge is measured from its bound, so a unit along it is +1."""

from libc.math cimport INFINITY, fabs

from surfacelp.plugin cimport (
    Arena, BasisEdge, BasisState, allocate, is_upper, lower_side, position_of, tolerances,
)

import numpy as np


cdef class Survey:
    """Holds only the basis of the vertex, which it never changes, so it may be asked at any time."""

    cdef BasisState basis
    cdef Arena arena
    cdef BasisEdge line

    def __init__(self, vertex):
        self.basis, self.arena = vertex.state, Arena()
        allocate(&self.line.column, self.arena, self.basis.m, True)

    def best_edge(self, const int[::1] improving):
        """The variable and gain of the best edge of the basis, or (-1, 0) if all are blocked at once."""
        cdef int k, best = -1
        cdef double most = 0
        with nogil:
            for k in range(improving.shape[0]):
                self.basis.budget.poll()
                self.basis.measure(improving[k], self.basis.sign[improving[k]], &self.line)
                if self.line.gain > most:
                    most, best = self.line.gain, improving[k]
        return best, most

    def costs(self):
        """By variable, the slope of the objective along its edge. One that may be rounding is zero."""
        costs = self.basis.reduced_costs * self.signs()
        costs[np.abs(costs) <= self.basis.dual_tolerance] = 0
        return costs

    def signs(self):
        """By variable: +1 or -1 if it has an edge, as it rises or falls along it, and else 0."""
        cdef double[::1] signs = np.empty(self.basis.n + self.basis.m)
        for j in range(self.basis.n + self.basis.m):
            signs[j] = self.basis.sign[j]
        return np.asarray(signs)

    def active_sides(self):
        """The sides that basic variables rest on."""
        return np.flatnonzero(self.bound_slack() <= self.basis.primal_tolerance).astype(np.intc)

    cdef object bound_slack(self):
        cdef int sides = lower_side(self.basis.m)
        return np.asarray(<double[:sides]>self.basis.bound_slack) if sides else np.empty(0)

    def decoded(self, const int[::1] sides):
        """The position of each side, and whether it is an upper bound."""
        cdef int[:, ::1] parts = np.empty((2, sides.shape[0]), np.intc)
        for k in range(sides.shape[0]):
            parts[0, k], parts[1, k] = position_of(sides[k]), is_upper(sides[k])
        return np.asarray(parts)

    def active_rows(self, const int[::1] sides, Py_ssize_t most):
        """How fast each edge leaves those bounds, as (side, variable, rate), or None past `most` entries."""
        cdef BasisState basis = self.basis
        cdef Py_ssize_t count = 0, size = min(most, sides.shape[0] * basis.n)
        cdef int[:, ::1] places = np.empty((2, size), np.intc)
        cdef double[::1] rates = np.empty(size)
        cdef double rate
        cdef int s, j, k
        with nogil:
            for s in range(sides.shape[0]):
                basis.budget.poll()
                basis.solve_row(position_of(sides[s]))
                for k in range(basis.row.count):
                    j = basis.row.index[k]
                    rate = basis.row.value[j] * basis.sign[j] * (1 if is_upper(sides[s]) else -1)
                    if fabs(rate) <= tolerances.LEAST_PIVOT:
                        continue
                    if count == size:
                        with gil:
                            return None
                    places[0, count], places[1, count], rates[count] = sides[s], j, rate
                    count += 1
        return *np.asarray(places)[:, :count], np.asarray(rates)[:count]

    def bounds_ahead(self, const int[::1] variables):
        """For each edge, the rate at which it nears each bound that is not active; and the room to those."""
        cdef BasisState basis = self.basis
        cdef double[:, ::1] falls = np.zeros((variables.shape[0], basis.m))
        cdef int e, i, k
        with nogil:
            for e in range(variables.shape[0]):
                basis.budget.poll()
                basis.solve_column(variables[e], &self.line.column)
                for k in range(self.line.column.count):
                    i = self.line.column.index[k]
                    falls[e, i] = basis.sign[variables[e]] * self.line.column.value[i]
        room = self.bound_slack()
        sides = np.flatnonzero((room > basis.primal_tolerance) & (room < INFINITY))
        positions, uppers = self.decoded(sides.astype(np.intc))
        rates = np.asarray(falls)[:, positions] * np.where(uppers, -1, 1)
        neared = (rates > 0).any(axis=0)
        return rates[:, neared], room[sides[neared]]
