from surfacelp.geometry.basis_state cimport BasisState, PivotListener
from surfacelp.geometry.ratio_test cimport BasisEdge
from surfacelp.kernel.memory cimport Arena
from surfacelp.linalg.vector cimport Vector


cdef class PricingRule(PivotListener):
    cdef Arena arena
    cdef double* norms  # by variable: the squared length of its edge, over the reference variables
    cdef double* reference  # by variable: 1 or 0
    cdef bint started
    cdef bint scroll_only  # moves do not use the lengths, so each scroll measures from its own first basis
    cdef Vector products

    cdef bint best_edge(self, BasisState basis, BasisEdge* edge) except -1 nogil
    cdef int improve_on(self, BasisState basis, BasisEdge* edge) except -1 nogil
    cdef int steepest(self, BasisState basis) noexcept nogil
    cdef void restart_norms(self, BasisState basis) noexcept nogil
