from surfacelp.budget cimport Step
from surfacelp.geometry.dual cimport DualSteps, Steering
from surfacelp.geometry.frame cimport Frame
from surfacelp.geometry.ratio cimport Line
from surfacelp.linalg.memory cimport Arena


cdef class StartStage:
    cdef Arena arena
    cdef DualSteps dual
    cdef Line edge

    cdef int run(self, Frame frame, Steering steering, Step step) except -1
    cdef bint regain_feasibility(self, Frame frame, Steering steering, Step step) except -1
    cdef int seat_loose(self, Frame frame, Step step) except -1 nogil
    cdef int push(self, Frame frame, int variable, Step step) except -1 nogil
