from surfacelp.geometry.basis_state cimport BasisState, PivotListener
from surfacelp.geometry.ratio_test cimport BasisEdge
from surfacelp.kernel.memory cimport Arena
from surfacelp.linalg.ranking cimport ItemSet, Ranking
from surfacelp.linalg.vector cimport Vector


cdef class PricingRule(PivotListener):
    cdef Arena arena
    cdef double* norms  # by variable: the squared length of its edge, over the reference variables
    cdef double* reference  # by variable: 1 or 0
    cdef bint started
    cdef bint scroll_only  # moves do not use the lengths, so each scroll measures from its own first basis
    cdef Vector products, combined
    cdef ItemSet disturbed  # the variables whose length or reference a restart must reset
    cdef bint all_disturbed
    cdef double row_length  # the running mean of the pivot rows' nonzeros
    cdef Ranking slopes  # by variable: its squared slope if it improves, unless it is in `changed`
    cdef ItemSet changed
    cdef long long ranked_at  # the basis's count of recomputations when the slopes were ranked, or -1

    cdef bint best_edge(self, BasisState basis, BasisEdge* edge) except -1 nogil
    cdef int improve_on(self, BasisState basis, BasisEdge* edge) except -1 nogil
    cdef int steepest(self, BasisState basis) noexcept nogil
    cdef int steepest_ranked(self, BasisState basis) noexcept nogil
    cdef void note_changed(self, BasisState basis, const int* variables, int count) noexcept nogil
    cdef void restart_norms(self, BasisState basis) noexcept nogil
