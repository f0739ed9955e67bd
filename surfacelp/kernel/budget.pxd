cpdef enum Step:
    START = 0
    MOVE = 1
    SCROLL = 2
    FINISH = 3


cdef class Budget:
    cdef long long counts[4]
    cdef long long total, step_limit
    cdef double began, deadline, next_signal_check
    cdef bint watched
    cdef object _watcher
    cdef readonly object engine  # told where the walk stands
    cdef readonly Step last_step
    cdef public double work  # about a nanosecond's worth each, but counted, so the same in every run
    cdef public double infeasibility  # for a person who watches: how far off the surface the walk is, or NaN
    cdef public str remark  # what that person is shown instead, by a method that has other measures
    cdef public double forecast  # the `work` at which the method expects to end, or 0 if it cannot tell
    cdef double work_limit, turn_end
    cdef object referee

    cpdef int poll(self) except -1 nogil
    cpdef int check(self) except -1 nogil
    cdef int add(self, Step step, long long steps) except -1 nogil
