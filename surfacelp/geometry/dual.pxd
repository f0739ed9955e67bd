from libc.stdint cimport int8_t

from surfacelp.budget cimport Step
from surfacelp.geometry.frame cimport Frame
from surfacelp.geometry.ratio cimport Line
from surfacelp.linalg.heap cimport Keyed
from surfacelp.linalg.memory cimport Arena
from surfacelp.linalg.vector cimport Vector

cdef enum:
    REACHED = -2  # the point is feasible
    DISTURBED = -3  # the basis was repaired, and variables came loose


cdef enum Steering:
    # Random numbers. A cold start only looks for a feasible vertex, and leaves the optimising to the method.
    BLIND = 0
    # The true reduced costs, blurred. On a wide model, long steps settle most columns far sooner than moves.
    BLURRED = 1
    # The true reduced costs, to stay near a basis that was optimal before the model changed.
    GUIDED = 2


cdef class DualSteps:
    cdef Arena arena
    cdef double* weights  # by position: the squared length of its row of B⁻¹
    cdef int* violated  # every violated position, and some that no longer are
    cdef int violated_count
    cdef int8_t* listed
    cdef Keyed* breaks
    cdef int first_flip, last_flip  # the part of `breaks` that the step passes
    cdef double jitter
    cdef Line edge
    cdef Vector products, flips

    cdef int run(self, Frame frame, Steering steering, Step step) except -1 nogil
    cdef int iterate(self, Frame frame, Step step) except -1 nogil
    cdef void borrow_costs(self, Frame frame, Steering steering) noexcept nogil
    cdef void list_violated(self, Frame frame) noexcept nogil
    cdef void note_violated(self, Frame frame, Vector* changed) noexcept nogil
    cdef int worst_side(self, Frame frame) noexcept nogil
    cdef int choose_entering(self, Frame frame, int side, double least) noexcept nogil
    cdef void apply_flips(self, Frame frame) noexcept nogil
    cdef void update_weights(self, Frame frame, int position) noexcept nogil
    cdef int pivot(self, Frame frame) except -1 nogil
