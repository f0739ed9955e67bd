# Sums of products carried in two doubles, which is about 32 digits on any processor.

from libc.math cimport fma


cdef struct Sum:
    double high
    double low


cdef inline void add_product(Sum* total, double a, double b) noexcept nogil:
    """Add a * b, keeping the rounding errors of the product and of the sum in `low`."""
    cdef double product = a * b
    cdef double high = total.high + product
    cdef double taken = high - total.high
    total.low += (total.high - (high - taken)) + (product - taken) + fma(a, b, -product)
    total.high = high


cdef inline double rounded(Sum total) noexcept nogil:
    return total.high + total.low
