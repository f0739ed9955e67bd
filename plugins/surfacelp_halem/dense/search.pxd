from surfacelp.linalg.heap cimport Keyed
from surfacelp.linalg.memory cimport Arena
from surfacelp_halem.dense.messages cimport Offer, Order
from surfacelp_halem.dense.tableau cimport Batch, Tableau


cdef class Search:
    cdef Arena arena
    cdef Tableau tableau
    cdef double* slope  # by slot: the fall of the objective for each unit of length, or 0 if it does not fall
    cdef double* rate  # by slot: 1 / the length, or less
    cdef double* trial
    cdef int* level  # by panel: how many batches have bounded it
    cdef Keyed* open
    cdef Batch* batches
    cdef int gathered
    cdef double last_gain
    cdef Keyed* by_span  # edges by the gain of going from bound to bound, while only such moves are made
    cdef int span_count
    cdef long long flips

    cdef int best_slot(self, const Order* order, const double* d, const double* sign, const double* reach,
                       Offer* offer) noexcept nogil
    cdef bint widest_is_free(self, const Order* order, const double* d, const double* sign,
                             const double* reach, Offer* offer) noexcept nogil
    cdef double rate_of(self, const Order* order, int slot, double sign, double* column) noexcept nogil
    cdef int open_panels(self, const Order* order, const double* d, const double* sign,
                         const double* reach) noexcept nogil
    cdef void tighten(self, const Order* order, int panel, const double* sign) noexcept nogil
    cdef void prefetch(self, const Order* order, int panel) noexcept nogil
    cdef double bound(self, int panel) noexcept nogil
    cdef void measure(self, const Order* order, Keyed top, const double* sign, Offer* offer) noexcept nogil
