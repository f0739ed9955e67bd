# Arithmetic that loses nothing: sums carried in two doubles, and factors that are powers of two.

from libc.math cimport fma
from libc.stdint cimport uint64_t
from libc.string cimport memcpy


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


cdef inline double power_of_two(double size) noexcept nogil:
    """The power of two nearest to a positive number, by ratio."""
    cdef uint64_t bits = 0
    size *= 1.4142135623730951
    memcpy(&bits, &size, sizeof(double))
    bits &= 0x7FF0000000000000ULL
    memcpy(&size, &bits, sizeof(double))
    return size
