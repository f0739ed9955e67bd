"""Puts a BasisState on a given basis, or on one through a given point."""

from libc.math cimport fabs

from surfacelp.geometry.ratio_test cimport BasisEdge
from surfacelp.geometry.sides cimport lower_side, side_at, upper_side
from surfacelp.linalg.markowitz cimport Elimination
from surfacelp.kernel.budget cimport FINISH
from surfacelp.kernel.memory cimport Arena, doubles_of, flags_of
from surfacelp.linalg.vector cimport Vector, allocate, largest_of
from surfacelp.kernel.model cimport BASIC, FREE, Model
from surfacelp.kernel.tolerances cimport ACTIVE, SAFE_PIVOT, SINGULAR

import numpy as np


cdef int place_on_basis(BasisState basis, given) except -1:
    """Take any states. Too many or too few basic ones, or dependent ones, are put right."""
    cdef int j, count = 0
    states = np.concatenate((given.cols, given.rows), dtype=np.int8, casting="unsafe")
    cdef const signed char* state = flags_of(states, basis.n + basis.m)
    for j in range(basis.n + basis.m):
        basis.x[j], basis.status[j] = 0, BASIC
        if state[j] != BASIC:
            basis.hold(j, state[j])
        count += state[j] == BASIC
    if count != basis.m:
        choose_independent(basis, SINGULAR)
    with nogil:
        basis.rebuild()
    return 0


cdef int place_on_point(BasisState basis, point) except -1:
    """Hold what the point has on a bound. What the basis cannot take of the rest is superbasic."""
    cdef Model model = basis.model
    cdef int j, n = basis.n
    cdef double near
    point = np.ascontiguousarray(point, np.float64)
    cdef const double* x = doubles_of(point, n)
    cdef double* terms = basis.targets
    for j in range(n):
        basis.x[j] = x[j]
    model.multiply(x, basis.x + n, terms)
    for j in range(n + basis.m):
        near = ACTIVE * (1 + (fabs(x[j]) if j < n else terms[j - n]))
        if basis.x[j] > model.lo[j] + near and basis.x[j] < model.up[j] - near:
            basis.status[j] = BASIC
        else:
            basis.hold_nearest(j)
    choose_independent(basis, SINGULAR)
    with nogil:
        basis.rebuild()
    return 0


cdef int hold_equations(BasisState basis) except -1:
    """Complete the choice of a feasible basis: hold every equation that it can, as the papers' bases do.

    One that is left basic would block edges at once, and so hide neighbours.
    """
    cdef int i, j
    cdef Arena arena = Arena()
    cdef BasisEdge* edge = <BasisEdge*>arena.take(1, sizeof(BasisEdge))
    allocate(&edge.column, arena, basis.m, True)
    with nogil:
        for i in range(basis.m):
            j = basis.head[i]
            if basis.model.lo[j] < basis.model.up[j] or basis.off_surface:
                continue
            basis.budget.poll()
            basis.solve_row(i)
            edge.variable, edge.blocker = largest_entry(&basis.row), lower_side(i)
            if edge.variable >= 0:
                basis.solve_column(edge.variable, &edge.column)
                basis.x[j] = basis.model.lo[j]
                basis.exchange(edge)
        if basis.stale_steps:
            basis.refresh()
    return 0


def room_through_rows(BasisState basis not None, chosen, room):
    """By variable: the greatest miss of each chosen basic one that some row could take over in its `room`."""
    cdef int i, row
    cdef const signed char* is_chosen = flags_of(chosen, basis.n + basis.m)
    cdef const double* spare = doubles_of(room, basis.m)
    found = np.zeros(basis.n + basis.m)
    for i in range(basis.m):
        if is_chosen[basis.head[i]]:
            basis.budget.poll()
            basis.solve_inverse_row(i, &basis.inverse_row)
            row = roomiest_row(basis, spare)
            found[basis.head[i]] = 0 if row < 0 else spare[row] * fabs(basis.inverse_row.value[row])
    return found


def release_rows(BasisState basis not None, leaving, room):
    """Put each basic variable of `leaving` on its nearer bound. A row enters, and takes over its miss."""
    cdef int i, row
    cdef const signed char* leaves = flags_of(leaving, basis.n + basis.m)
    cdef const double* spare = doubles_of(room, basis.m)
    cdef const double* slack = basis.bound_slack
    cdef Arena arena = Arena()
    cdef BasisEdge* edge = <BasisEdge*>arena.take(1, sizeof(BasisEdge))
    allocate(&edge.column, arena, basis.m, True)
    with nogil:
        for i in range(basis.m):
            if not leaves[basis.head[i]]:
                continue
            basis.budget.check()
            basis.solve_row(i)
            row = roomiest_row(basis, spare)
            if row >= 0:
                edge.variable = basis.n + row
                edge.blocker = side_at(i, slack[upper_side(i)] < slack[lower_side(i)])
                basis.solve_column(edge.variable, &edge.column)
                basis.x[basis.head[i]] = basis.bound_at(edge.blocker)
                basis.exchange(edge)
                basis.budget.add(FINISH, 1)
        basis.refactorize()


cdef int roomiest_row(BasisState basis, const double* room) noexcept nogil:
    """Of the nonbasic rows in `basis.inverse_row`, the one whose room goes furthest, or -1."""
    cdef int k, row, best = -1
    cdef Vector* weights = &basis.inverse_row
    cdef double pivot, most = 0, least = SAFE_PIVOT * largest_of(weights)
    for k in range(weights.count):
        row = weights.index[k]
        pivot = fabs(weights.value[row])
        if basis.status[basis.n + row] != BASIC and pivot >= least and pivot * room[row] > most:
            best, most = row, pivot * room[row]
    return best


cdef int largest_entry(Vector* row) noexcept nogil:
    cdef int k, best = -1
    cdef double most = SAFE_PIVOT
    for k in range(row.count):
        if fabs(row.value[row.index[k]]) > most:
            most, best = fabs(row.value[row.index[k]]), row.index[k]
    return best


cdef int choose_independent(BasisState basis, double least_pivot) except -1:
    """Of the variables marked basic keep an independent set, and fill it up with the rows' own."""
    cdef int j, k, count = 0
    cdef Arena arena = Arena()
    cdef int* offered = arena.ints(basis.n + basis.m + 1)
    for j in range(basis.n + basis.m):
        offered[count] = j
        count += basis.status[j] == BASIC
    cdef Elimination elimination = Elimination(basis.model, count, least_pivot)
    with nogil:
        elimination.run(offered, count, basis.budget)
    basis.budget.work += elimination.work
    for k in range(count):
        j = offered[k]
        if elimination.step_of_col[k] < 0 and basis.model.lo[j] <= basis.x[j] <= basis.model.up[j]:
            basis.status[j] = FREE
        elif elimination.step_of_col[k] < 0:
            basis.hold_nearest(j)
    for k in range(basis.m):
        if elimination.step_of_row[k] < 0:
            basis.status[basis.n + k] = BASIC
    return 0
