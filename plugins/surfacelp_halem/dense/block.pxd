from surfacelp.plugin cimport Arena, Model
from surfacelp_halem.dense.messages cimport Candidate, Command
from surfacelp_halem.dense.search cimport Search
from surfacelp_halem.dense.tableau cimport Tableau


cdef class Block:
    cdef Arena arena
    cdef Model model
    cdef Tableau tableau
    cdef Search search
    cdef int first, count
    cdef Candidate* candidate
    # By slot.
    cdef int* variable
    cdef double* d
    cdef double* perturbed  # the reduced costs that the start stage steers by
    cdef double* weight  # Devex estimates of the squared lengths
    cdef double* sign
    cdef double* reach  # 1 / the distance between the variable's bounds
    cdef double* row
    # By position: 1 where a column of the model is basic, else 0.
    cdef double* in_space

    cdef void obey(self, const Command* command) noexcept nogil
    cdef void reload(self, const Command* command) noexcept nogil
    cdef void seat(self, int slot, int variable, double sign) noexcept nogil
    cdef void exchange(self, const Command* command, int slot) noexcept nogil
    cdef int choose(self, const Command* command) noexcept nogil
    cdef int steepest(self, bint exactly) noexcept nogil
    cdef double squared_length(self, int slot) noexcept nogil
    cdef int lowest(self) noexcept nogil
    cdef int restoring(self, const Command* command) noexcept nogil
