from surfacelp.kernel.budget cimport Step
from surfacelp.geometry.basis_state cimport BasisState, PivotListener
from surfacelp.geometry.ratio_test cimport BasisEdge
from surfacelp.linalg.heap cimport Keyed
from surfacelp.linalg.ranking cimport Ranking
from surfacelp.kernel.memory cimport Arena
from surfacelp.linalg.vector cimport Vector

cdef enum:
    REACHED = -2  # the point is feasible
    DISTURBED = -3  # the basis was repaired, and variables became superbasic


cdef enum Steering:
    # Random numbers. A cold start only looks for a feasible vertex, and leaves the optimising to the method.
    RANDOM_COSTS = 0
    # The same, but growing with a column's length, so that a walk over the edges begins on sparse factors.
    SHORT_COLUMNS = 1
    # The true reduced costs, perturbed. On a wide model, long steps settle most columns sooner than moves.
    PERTURBED_COSTS = 2
    # The true reduced costs, perturbed just enough to part ties: for the dual simplex method, and to stay
    # near a basis that was optimal before the model changed. Where most costs are zero, less would stall.
    NEAR_COSTS = 3
    # The true reduced costs to within the walk's own tolerance, for the few steps of a repair.
    TRUE_COSTS = 4


cdef class DualSteps:
    cdef Arena arena
    cdef double* weights  # by position: the squared length of its row of B⁻¹
    cdef long long version  # of the basis that the weights belong to
    cdef Ranking violated  # by position: the squared miss over the weight
    cdef PivotListener nobody
    cdef Keyed* breaks
    cdef int first_flip, last_flip  # the part of `breaks` that the step passes
    cdef double cost_slack
    cdef BasisEdge edge
    cdef Vector products, flips

    cdef int run(self, BasisState basis, Steering steering, Step step) except -1 nogil
    cdef int iterate(self, BasisState basis, Step step) except -1 nogil
    cdef void perturb_costs(self, BasisState basis, Steering steering) noexcept nogil
    cdef void rank_all(self, BasisState basis) noexcept nogil
    cdef int choose_leaving(self, BasisState basis) except -2 nogil
    cdef int choose_entering(self, BasisState basis, int side, double least) noexcept nogil
    cdef void apply_flips(self, BasisState basis) noexcept nogil
    cdef void update_weights(self, BasisState basis, int position) noexcept nogil
    cdef int pivot(self, BasisState basis) except -1 nogil
