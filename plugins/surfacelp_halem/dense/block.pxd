from surfacelp.linalg.memory cimport Arena
from surfacelp.model cimport Model
from surfacelp_halem.dense.messages cimport Offer, Order
from surfacelp_halem.dense.search cimport Search
from surfacelp_halem.dense.tableau cimport Tableau


cdef class Block:
    cdef Arena arena
    cdef Model model
    cdef Tableau tableau
    cdef Search search
    cdef int first, count
    cdef Offer* offer
    # By slot.
    cdef int* variable
    cdef double* d
    cdef double* borrowed  # the reduced costs that the start stage steers by
    cdef double* weight  # Devex estimates of the squared lengths
    cdef double* sign
    cdef double* reach  # 1 / the distance between the variable's bounds
    cdef double* row
    # By position: 1 where a column of the model is basic, else 0.
    cdef double* in_space

    cdef void obey(self, const Order* order) noexcept nogil
    cdef void reload(self, const Order* order) noexcept nogil
    cdef void seat(self, int slot, int variable, double sign) noexcept nogil
    cdef void exchange(self, const Order* order, int slot) noexcept nogil
    cdef int choose(self, const Order* order) noexcept nogil
    cdef int steepest(self, bint exactly) noexcept nogil
    cdef double squared_length(self, int slot) noexcept nogil
    cdef int lowest(self) noexcept nogil
    cdef int restoring(self, const Order* order) noexcept nogil
