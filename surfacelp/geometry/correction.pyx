"""What the iterative refinement of a whole LP needs of a vertex: solves with its factors, and a walk in a
correction problem, which has the same matrix but other bounds, and a cost on every variable."""

from libc.limits cimport LLONG_MAX

from surfacelp.geometry.basis_state cimport BasisState
from surfacelp.geometry.dual_steps cimport TRUE_COSTS
from surfacelp.geometry.phase_one cimport PhaseOne
from surfacelp.kernel.budget cimport FINISH
from surfacelp.kernel.memory cimport doubles_of, flags_of
from surfacelp.kernel.model cimport BASIC, FREE, Model

import numpy as np


def solve_with_basis(BasisState basis not None, vector, bint transposed):
    """FTRAN, from rows to positions of the basis, or BTRAN the other way."""
    solved = np.array(vector, np.float64)
    basis.refiner.solve(doubles_of(solved, basis.m), transposed)
    return solved


def walk_correction(vertex, costs, bounds, states, double share, long long patience, bint optimize):
    """Reach the surface of the correction problem and, with `optimize`, its optimum. Return the Outcome.

    The walk begins with the nonbasic variables where `states` puts them, and works to `share` of the usual
    tolerances. It gives up after `patience` nearly singular bases. However it ends, the vertex is left in its
    own model, on the basis that it has reached.
    """
    cdef BasisState basis = vertex.state
    cdef Model own = basis.model
    cdef PhaseOne phase_one = vertex.phase_one
    cdef int n = basis.n
    try:
        basis.patience = patience
        basis.set_tolerances(share, share < 1)
        enter(basis, Model(costs[:n], own.indptr, own.indices, own.data, *bounds), costs[n:], states)
        phase_one.run(basis, TRUE_COSTS, FINISH)
        return vertex.walk(finishing=True) if optimize else vertex.optimal()
    finally:
        basis.patience = LLONG_MAX
        basis.set_tolerances(1, False)
        enter(basis, own, np.zeros(basis.m), basis.states.copy())


cdef int enter(BasisState basis, Model model, row_costs, states) except -1:
    cdef int j
    cdef const signed char* state = flags_of(states, basis.n + basis.m)
    cdef const double* row_cost = doubles_of(row_costs, basis.m)
    basis.model = model
    for j in range(basis.m):
        basis.row_costs[j] = row_cost[j]
    for j in range(basis.n + basis.m):
        basis.x[j] = basis.d[j] = 0
        if basis.status[j] == BASIC:
            continue
        if state[j] == FREE:
            basis.status[j] = FREE
        else:
            basis.hold(j, state[j])
        basis.put_in_play(j)
    basis.listener.forget(basis)
    return basis.reload()
