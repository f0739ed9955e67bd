from surfacelp.plugin cimport Model


cdef extern from "kernels.h" nogil:
    enum:
        TILE
        BATCH

    ctypedef struct Panels:
        double* stored
        double* columns
        double* rows
        Py_ssize_t height, panels, depth, pending

    ctypedef struct Batch:
        int position[BATCH]
        double down[BATCH]
        double up[BATCH]
        double* pending

    ctypedef struct Kernels:
        void flush(const Panels*) nogil
        void read_row(const Panels*, Py_ssize_t position, double* row) nogil
        void read_column(const Panels*, Py_ssize_t slot, double* column) nogil
        void slopes(const double* d, const double* sign, Py_ssize_t size, double least, double* slope) nogil
        double most_gain(const double* slope, const double* rate) nogil
        void bound_rates(const Panels*, Py_ssize_t, const Batch*, const double*, double, double*) nogil
        double exact_rate(const double*, Py_ssize_t, double, const double*, const double*, double) nogil

    const Kernels* widest_kernels(int lanes)
    void PREFETCH(const void* address)


cdef class Tableau:
    cdef Panels p
    cdef const Kernels* kernels
    cdef object memory

    cdef void load(self, Model model, int first, int count) noexcept nogil
    cdef void gather(self, Batch* batch) noexcept nogil
    cdef void exchange(self, int position, int slot, const double* column, double* row) noexcept nogil
