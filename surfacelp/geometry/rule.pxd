from surfacelp.geometry.frame cimport Frame, Listener
from surfacelp.geometry.ratio cimport Line
from surfacelp.linalg.memory cimport Arena
from surfacelp.linalg.vector cimport Vector


cdef class Rule(Listener):
    cdef Arena arena
    cdef double* norms  # by variable: the squared length of its edge, over the reference variables
    cdef double* reference  # by variable: 1 or 0
    cdef bint started
    cdef bint scroll_only  # moves do not use the lengths, so each scroll measures from its own first basis
    cdef Vector products

    cdef bint best_edge(self, Frame frame, Line* edge) except -1 nogil
    cdef int improve_on(self, Frame frame, Line* edge) except -1 nogil
    cdef int steepest(self, Frame frame) noexcept nogil
    cdef void restart_norms(self, Frame frame) noexcept nogil
