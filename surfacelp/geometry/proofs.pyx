"""The proof that a walk has reached, refined and stated as an Outcome."""

from libc.math cimport fabs

from surfacelp.linalg.memory cimport doubles_of, flags_of
from surfacelp.linalg.vector cimport larger
from surfacelp.model cimport BASIC, FREE, LOWER, UPPER
from surfacelp.tolerances cimport IMPROVING

import numpy as np

from surfacelp.outcome import Outcome
from surfacelp.result import Basis, Status

# After refinement, an entry of a ray this small beside the largest is a zero that rounding has disturbed.
# A repair looks closer, in case it was not.
cdef double RAY_NOISE = 1e-15, REPAIR_NOISE = 1e-28


cdef object basis_of(Frame frame):
    cdef int j
    states = frame.states.copy()
    cdef signed char* state = flags_of(states, frame.n + frame.m)
    for j in range(frame.n + frame.m):
        # A fixed variable is on both bounds. Name the one that its reduced cost presses against.
        if state[j] != BASIC and frame.model.lo[j] == frame.model.up[j]:
            state[j] = UPPER if frame.d[j] < 0 else LOWER
    return Basis(states[:frame.n], states[frame.n:])


cdef object optimal(Frame frame):
    if frame.stale_steps:
        frame.refresh()
    x, duals = frame.values[:frame.n].copy(), frame.reduced_costs[frame.n:].copy()
    return Outcome(Status.OPTIMAL, x, duals, None, basis_of(frame))


cdef object infeasible(Frame frame, int side):
    """The row of B⁻¹ for a bound that cannot be met weighs the rows into a contradiction."""
    cdef int i
    ray = np.zeros(frame.m)
    cdef double* weights = doubles_of(ray, frame.m)
    for i in range(frame.m):
        frame.targets[i] = 0
    frame.targets[side >> 1] = 1 if side & 1 else -1
    frame.refiner.settle_duals(frame.head, frame.targets, weights, True)
    drop_noise(frame, weights, frame.m)
    return Outcome(Status.INFEASIBLE, None, None, ray, basis_of(frame))


cdef object unbounded(Frame frame, Line* edge):
    cdef int j
    ray, point = np.zeros(frame.n + frame.m), frame.values.copy()
    cdef double* direction = doubles_of(ray, frame.n + frame.m)
    cdef double* x = doubles_of(point, frame.n + frame.m)
    direction[edge.variable] = edge.sign
    frame.refiner.settle_values(frame.head, direction, True)
    drop_noise(frame, direction, frame.n)
    for j in range(frame.n + frame.m):
        if frame.state[j] != BASIC and frame.state[j] != FREE:
            x[j] = frame.model.lo[j] if frame.state[j] == LOWER else frame.model.up[j]
    frame.refiner.settle_values(frame.head, x, True)
    return Outcome(Status.UNBOUNDED, point[:frame.n], None, ray[:frame.n], basis_of(frame))


cdef void drop_noise(Frame frame, double* ray, int size) noexcept nogil:
    cdef int i
    cdef double most = 0
    for i in range(size):
        most = larger(most, fabs(ray[i]))
    for i in range(size):
        if fabs(ray[i]) <= (REPAIR_NOISE if frame.dual_tolerance < 1e-4 * IMPROVING else RAY_NOISE) * most:
            ray[i] = 0
