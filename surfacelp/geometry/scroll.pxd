from surfacelp.geometry.basis_state cimport BasisState
from surfacelp.geometry.ratio_test cimport BasisEdge
from surfacelp.geometry.pricing cimport PricingRule
from surfacelp.kernel.memory cimport Arena


cdef class Scroll:
    cdef Arena arena
    cdef double* gaps  # by side, for the active hyperplanes as the perturbation has moved them
    cdef long long* visit_of_gap
    cdef long long visit, exchanges
    cdef public long long patience

    cdef void begin(self) noexcept nogil
    cdef bint next_edge(self, BasisState basis, PricingRule rule, BasisEdge* edge) noexcept nogil
    cdef double gap(self, BasisState basis, int side) noexcept nogil
    cdef void break_tie_by_perturbation(self, BasisState basis, BasisEdge* edge) noexcept nogil
