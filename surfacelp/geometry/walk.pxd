from surfacelp.budget cimport Step
from surfacelp.geometry.frame cimport Frame
from surfacelp.geometry.ratio cimport Line
from surfacelp.geometry.rule cimport Rule
from surfacelp.geometry.scroll cimport Scroll
from surfacelp.geometry.start cimport StartStage
from surfacelp.linalg.memory cimport Arena


cdef class Walk:
    cdef Arena arena
    cdef Frame frame
    cdef StartStage start
    cdef readonly Rule rule
    cdef readonly Scroll scroller
    cdef Line edge
    cdef Step moving, scrolling, regaining
    cdef bint set_aside, bold
    cdef int regains
    cdef long long steps, patience
    cdef double best

    cdef void prepare(self, bint finishing) noexcept
    cdef bint run(self) except -1 nogil
    cdef bint scroll(self) except -1 nogil
    cdef int take(self, Step step) except -1 nogil
    cdef void watch_progress(self) noexcept nogil
    cdef bint is_settled(self) except -1 nogil
    cdef int regain(self) except -1
