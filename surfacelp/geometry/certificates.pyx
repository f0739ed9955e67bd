"""The certificate that a walk has reached, refined and stated as an Outcome."""

from libc.math cimport fabs
from libc.stdint cimport int8_t

from surfacelp.geometry.sides cimport is_upper, position_of
from surfacelp.kernel.memory cimport doubles_of
from surfacelp.kernel.vectors cimport new_doubles, new_flags
from surfacelp.linalg.vector cimport larger
from surfacelp.kernel.model cimport BASIC, FREE, LOWER, UPPER
from surfacelp.kernel.tolerances cimport IMPROVING, RAY_NOISE, REPAIRED_RAY_NOISE

import numpy as np

from surfacelp.kernel.outcome import Outcome
from surfacelp.result import Basis, Status

# To look these up is slow, beside a small re-solve.
cdef object new = object.__new__, OPTIMAL = Status.OPTIMAL


cdef object basis_of(BasisState basis):
    named = new(Basis)
    named.cols, named.rows = states_of(basis, 0, basis.n), states_of(basis, basis.n, basis.m)
    return named


cdef object states_of(BasisState basis, int first, int count):
    cdef int j
    cdef int8_t* state
    states = new_flags(count, &state)
    for j in range(first, first + count):
        state[j - first] = basis.status[j]
        # A fixed variable is on both bounds. Name the one that its reduced cost presses against.
        if basis.status[j] != BASIC and basis.model.lo[j] == basis.model.up[j]:
            state[j - first] = UPPER if basis.d[j] < 0 else LOWER
    return states


cdef object optimal(BasisState basis):
    cdef double* unused
    if basis.stale_steps:
        basis.refresh()
    x, duals = new_doubles(basis.n, basis.x, &unused), new_doubles(basis.m, basis.d + basis.n, &unused)
    return Outcome(OPTIMAL, x, duals, None, basis_of(basis))


cdef object bounding(BasisState basis):
    """The basis with its duals for the true costs. Where their signs are right, they bound the objective."""
    cdef int i
    duals = np.zeros(basis.m)
    for i in range(basis.m):
        basis.targets[i] = basis.cost_of(basis.head[i])
    basis.refiner.settle_duals(basis.head, basis.targets, doubles_of(duals, basis.m), True)
    return Outcome(Status.CUTOFF, basis.values[:basis.n].copy(), duals, None, basis_of(basis))


cdef object infeasible(BasisState basis, int side):
    """The row of B⁻¹ for a bound that cannot be met weighs the rows into a contradiction."""
    cdef int i
    ray = np.zeros(basis.m)
    cdef double* weights = doubles_of(ray, basis.m)
    for i in range(basis.m):
        basis.targets[i] = 0
    basis.targets[position_of(side)] = 1 if is_upper(side) else -1
    basis.refiner.settle_duals(basis.head, basis.targets, weights, True)
    drop_noise(basis, weights, basis.m)
    return Outcome(Status.INFEASIBLE, basis.values[:basis.n].copy(), None, ray, basis_of(basis))


cdef object unbounded(BasisState basis, BasisEdge* edge):
    cdef int j
    ray, point = np.zeros(basis.n + basis.m), basis.values.copy()
    cdef double* direction = doubles_of(ray, basis.n + basis.m)
    cdef double* x = doubles_of(point, basis.n + basis.m)
    direction[edge.variable] = edge.sign
    basis.refiner.settle_values(basis.head, direction, True)
    drop_noise(basis, direction, basis.n)
    for j in range(basis.n + basis.m):
        if basis.status[j] != BASIC and basis.status[j] != FREE:
            x[j] = basis.model.lo[j] if basis.status[j] == LOWER else basis.model.up[j]
    basis.refiner.settle_values(basis.head, x, True)
    return Outcome(Status.UNBOUNDED, point[:basis.n], None, ray[:basis.n], basis_of(basis))


cdef void drop_noise(BasisState basis, double* ray, int size) noexcept nogil:
    cdef int i
    cdef double most = 0, noise = REPAIRED_RAY_NOISE if 1e4 * basis.dual_tolerance < IMPROVING else RAY_NOISE
    for i in range(size):
        most = larger(most, fabs(ray[i]))
    # The ray has grown from an entry of 1. If that looks like noise, it is a chain with true small entries.
    noise *= most if noise * most < 1 else 1
    for i in range(size):
        if fabs(ray[i]) <= noise:
            ray[i] = 0
