"""The dual phase 1, and the costs by which both phases are steered.

Phase 1 is the subproblem of Koberstein and Suhl, "Progress in the Dual Simplex Method for Large Scale LP
Problems: Practical Dual Phase 1 Algorithms". Each bound becomes 0 and each missing one 1 or -1. Every basis
of that model can be made dual feasible, and its optimum has the least sum of dual infeasibilities.
"""

cimport cython
from libc.math cimport INFINITY, fabs

from surfacelp.plugin cimport FAR, LOWER, MOVE, NEAR_COSTS, UPPER, BasisState, DualSteps, Model, PhaseOne

import numpy as np

cdef enum:
    FEW = 50


@cython.final
cdef class Phases:
    """Holds a basis and its dual steps. After `reach_dual_feasibility`, reaching the surface is phase 2."""

    cdef BasisState basis
    cdef PhaseOne phase_one
    cdef DualSteps steps

    def __init__(self, BasisState basis not None, PhaseOne phase_one not None):
        self.basis, self.phase_one, self.steps = basis, phase_one, phase_one.dual_steps(basis)

    def reach_dual_feasibility(self, bint is_warm):
        """Leave perturbed costs by which no edge improves.

        If the true costs allow no such basis, the model has no optimum. Phase 2 then proves it infeasible,
        or finds a vertex from which the primal steps find a ray.
        """
        cdef BasisState basis = self.basis
        if basis.costs_perturbed:  # a limit has cut phase 2 short, and it goes on
            return
        basis.begin_phase_one()
        with nogil:
            self.phase_one.seat_superbasics(basis, is_warm, MOVE)
        # From a basis that was optimal, shifting the few costs that improve is less of an upset than flips.
        if not (is_warm and basis.prune_improving() <= FEW) and self.flip_improving():
            self.solve_subproblem()
            self.flip_improving()
        self.perturb_costs()

    cdef int solve_subproblem(self) except -1:
        cdef BasisState basis = self.basis
        cdef Model model = basis.model
        cdef int j
        try:
            basis.take_bounds_of(subproblem(model))
            self.flip_improving()
            self.perturb_costs()
            with nogil:
                self.steps.run(basis, NEAR_COSTS, MOVE)
        finally:
            for j in range(basis.n + basis.m):
                if basis.sign[j] != 0:
                    basis.hold(j, LOWER if fabs(model.lo[j]) <= fabs(model.up[j]) else UPPER)
            basis.take_bounds_of(model)
        return 0

    cdef int flip_improving(self) except -1:
        """Put each improving variable on its other bound. Return how many have none."""
        cdef BasisState basis = self.basis
        cdef int j, k, unbounded = 0
        for k in range(basis.prune_improving()):
            j = basis.improving[k]
            if fabs(basis.model.up[j] if basis.sign[j] > 0 else basis.model.lo[j]) < FAR:
                basis.flip(j, basis.sign[j])
                basis.note_stale()
            else:
                unbounded += 1
        return unbounded

    cdef int perturb_costs(self) except -1:
        """Shift away what still improves, and add to each reduced cost a random share of its cost."""
        self.steps.perturb_costs(self.basis, NEAR_COSTS)
        return self.basis.refresh() if self.basis.stale_steps else 0


cdef Model subproblem(Model model):
    """A free variable is basic by now and stays free, so that it never leaves."""
    has_lower, has_upper = model.lower > -FAR, model.upper < FAR
    lower = np.where(has_lower, 0.0, np.where(has_upper, -1.0, -INFINITY))
    upper = np.where(has_upper, 0.0, np.where(has_lower, 1.0, INFINITY))
    return Model(model.c, model.indptr, model.indices, model.data, lower, upper)
