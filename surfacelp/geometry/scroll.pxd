from surfacelp.geometry.frame cimport Frame
from surfacelp.geometry.ratio cimport Line
from surfacelp.geometry.rule cimport Rule
from surfacelp.linalg.memory cimport Arena


cdef class Scroll:
    cdef Arena arena
    cdef double* gaps  # like `room`, for the active hyperplanes as the perturbation has moved them
    cdef long long* visit_of_gap
    cdef long long visit, exchanges
    cdef public long long patience

    cdef void begin(self) noexcept nogil
    cdef bint next_edge(self, Frame frame, Rule rule, Line* edge) noexcept nogil
    cdef double gap(self, Frame frame, int side) noexcept nogil
    cdef void break_tie_by_perturbation(self, Frame frame, Line* edge) noexcept nogil
