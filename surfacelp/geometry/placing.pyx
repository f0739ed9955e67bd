"""Puts a frame on a given basis, or on a basis through a given point."""

from libc.math cimport fabs

from surfacelp.geometry.ratio cimport Line
from surfacelp.linalg.markowitz cimport Elimination
from surfacelp.linalg.memory cimport Arena, doubles_of, flags_of
from surfacelp.linalg.vector cimport Vector, allocate
from surfacelp.model cimport BASIC, FREE, Model
from surfacelp.tolerances cimport ACTIVE, SAFE_PIVOT

import numpy as np


cdef int place_on_basis(Frame frame, basis) except -1:
    """Take any states. Too many or too few basic ones, or dependent ones, are put right."""
    cdef int j, count = 0
    states = np.concatenate((basis.cols, basis.rows), dtype=np.int8, casting="unsafe")
    cdef const signed char* state = flags_of(states, frame.n + frame.m)
    for j in range(frame.n + frame.m):
        frame.x[j], frame.state[j] = 0, BASIC
        if state[j] != BASIC:
            frame.hold(j, state[j])
        count += state[j] == BASIC
    if count != frame.m:
        choose_independent(frame)
    with nogil:
        frame.rebuild()
    return 0


cdef int place_on_point(Frame frame, point) except -1:
    """Hold what the point has on a bound. What the basis cannot take of the rest is left loose."""
    cdef Model model = frame.model
    cdef int i, j, k, n = frame.n
    cdef double near
    point = np.ascontiguousarray(point, np.float64)
    cdef const double* x = doubles_of(point, n)
    cdef double* terms = frame.targets
    for i in range(frame.m):
        frame.x[n + i] = terms[i] = 0
    for j in range(n):
        frame.x[j] = x[j]
        for k in range(model.start[j], model.start[j + 1]):
            frame.x[n + model.index[k]] += model.value[k] * x[j]
            terms[model.index[k]] += fabs(model.value[k] * x[j])
    for j in range(n + frame.m):
        near = ACTIVE * (1 + (fabs(x[j]) if j < n else terms[j - n]))
        if frame.x[j] > model.lo[j] + near and frame.x[j] < model.up[j] - near:
            frame.state[j] = BASIC
        else:
            frame.hold_nearest(j)
    choose_independent(frame)
    with nogil:
        frame.rebuild()
    return 0


cdef int hold_equations(Frame frame) except -1:
    """Complete the choice of a feasible basis: hold every equation that it can, as the papers' bases do.

    One that is left basic would block edges at once, and so hide neighbours.
    """
    cdef int i, j
    cdef Arena arena = Arena()
    cdef Line* edge = <Line*>arena.take(1, sizeof(Line))
    allocate(&edge.column, arena, frame.m, True)
    with nogil:
        for i in range(frame.m):
            j = frame.head[i]
            if frame.model.lo[j] < frame.model.up[j] or frame.off_surface:
                continue
            frame.budget.poll()
            frame.solve_row(i)
            edge.variable, edge.blocker = largest_entry(&frame.row), 2 * i
            if edge.variable >= 0:
                frame.solve_column(edge.variable, &edge.column)
                frame.x[j] = frame.model.lo[j]
                frame.exchange(edge)
        if frame.stale_steps:
            frame.refresh()
    return 0


cdef int largest_entry(Vector* row) noexcept nogil:
    cdef int k, best = -1
    cdef double most = SAFE_PIVOT
    for k in range(row.count):
        if fabs(row.value[row.index[k]]) > most:
            most, best = fabs(row.value[row.index[k]]), row.index[k]
    return best


cdef int choose_independent(Frame frame) except -1:
    """Of the variables marked basic keep an independent set, and fill it up with the rows' own."""
    cdef int j, k, count = 0
    cdef Arena arena = Arena()
    cdef int* offered = arena.ints(frame.n + frame.m + 1)
    for j in range(frame.n + frame.m):
        offered[count] = j
        count += frame.state[j] == BASIC
    cdef Elimination elimination = Elimination(frame.model, count)
    with nogil:
        elimination.run(offered, count, frame.budget)
    for k in range(count):
        j = offered[k]
        if elimination.step_of_col[k] < 0 and frame.model.lo[j] <= frame.x[j] <= frame.model.up[j]:
            frame.state[j] = FREE
        elif elimination.step_of_col[k] < 0:
            frame.hold_nearest(j)
    for k in range(frame.m):
        if elimination.step_of_row[k] < 0:
            frame.state[frame.n + k] = BASIC
    return 0
