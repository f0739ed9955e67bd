# How presolve compares numbers. Every test is relative, so scaling a row or a column changes no answer.

from libc.math cimport fabs

from surfacelp.kernel.tolerances cimport GATHERED_ROUNDING


cdef inline double rounding(double size) noexcept nogil:
    """The error that a sum of terms of this total size may have gathered over many reductions."""
    return GATHERED_ROUNDING * size


cdef inline double cleaned(double total, double size) noexcept nogil:
    """Zero for a sum that has cancelled, so that its rounding error is never taken for data."""
    return 0.0 if fabs(total) <= rounding(size) else total


cdef inline bint exceeds(double a, double b, double size) noexcept nogil:
    """Whether a > b by more than rounding. Either may be infinite."""
    return a > b and a - b >= rounding(size + min(fabs(a), fabs(b)))


cdef struct Range:
    double lower
    double upper


cdef inline Range between(double lower, double upper) noexcept nogil:
    cdef Range span
    span.lower, span.upper = lower, upper
    return span


cdef inline Range spanning(double a, double b) noexcept nogil:
    return between(min(a, b), max(a, b))


cdef inline Range times(Range span, double factor) noexcept nogil:
    return spanning(span.lower * factor, span.upper * factor)


cdef inline Range over(Range span, double divisor) noexcept nogil:
    return spanning(span.lower / divisor, span.upper / divisor)


cdef inline Range shifted(Range span, double shift, double size) noexcept nogil:
    return between(cleaned(span.lower + shift, size), cleaned(span.upper + shift, size))


cdef inline double clipped(double value, Range span) noexcept nogil:
    return min(max(value, span.lower), span.upper)
