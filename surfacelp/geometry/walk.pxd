from surfacelp.kernel.budget cimport Step
from surfacelp.geometry.basis_state cimport BasisState
from surfacelp.geometry.ratio_test cimport BasisEdge
from surfacelp.geometry.pricing cimport PricingRule
from surfacelp.geometry.scroll cimport Scroll
from surfacelp.geometry.phase_one cimport PhaseOne
from surfacelp.kernel.memory cimport Arena


cdef class Walk:
    cdef Arena arena
    cdef BasisState basis
    cdef PhaseOne phase_one
    cdef readonly PricingRule rule
    cdef readonly Scroll scroller
    cdef BasisEdge edge
    cdef Step moving, scrolling, regaining
    cdef bint set_aside, accept_small_pivot
    cdef int regains
    cdef long long steps
    cdef double best

    cdef void prepare(self, bint finishing) noexcept
    cdef bint run(self) except -1 nogil
    cdef bint scroll(self) except -1 nogil
    cdef int take(self, Step step) except -1 nogil
    cdef void watch_progress(self) noexcept nogil
    cdef bint is_settled(self) except -1 nogil
    cdef int regain(self) except -1
