from libc.stdint cimport int8_t, uint64_t

from surfacelp.plugin cimport Arena, Model, Relay
from surfacelp_halem.dense.messages cimport Candidate, Command, Question


cdef class DenseVertex:
    cdef Arena arena
    cdef Model model
    cdef int n, m
    cdef Py_ssize_t height
    cdef Relay relay
    cdef Command* command
    cdef const Candidate* candidate
    cdef readonly object values, states, point
    cdef uint64_t seed
    cdef double near_score  # the least that made a row near at the last vertex
    # By variable.
    cdef double* x
    cdef int8_t* state
    cdef double* checks  # a random combination of the equations A x = s, which every edge must satisfy
    # By slot.
    cdef int* held
    # By position.
    cdef int* head
    cdef int* candidates  # room for the ratio test
    cdef double* below  # the room down to the lower bound
    cdef double* above
    cdef double* spread  # the mean square of the row's entries in recent columns

    cdef bint ask(self, Question question, int subject=*) except -1
    cdef double sign_of(self, int variable) noexcept nogil
    cdef void hold(self, int variable, bint at_upper) noexcept nogil
    cdef void measure_slack(self, int position) noexcept nogil
    cdef void shift(self, double step) noexcept nogil
    cdef void turn(self, double sign) noexcept nogil
    cdef void exchange(self, int position, bint to_upper) noexcept nogil
    cdef void pivot(self, int position, bint to_upper) noexcept nogil
    cdef void survey(self) noexcept nogil
    cdef double drift(self) noexcept nogil
    cpdef double violation(self) noexcept
