# A set of slots as a bitmap. Walking its bits in order is all the sorting that a triangular solve needs.

from libc.stdint cimport uint64_t

cdef extern from *:
    """
    #ifdef _MSC_VER
    #include <intrin.h>
    static inline int lowest_bit(uint64_t w) { unsigned long b; _BitScanForward64(&b, w); return (int)b; }
    static inline int highest_bit(uint64_t w) { unsigned long b; _BitScanReverse64(&b, w); return (int)b; }
    #else
    #define lowest_bit(w) __builtin_ctzll(w)
    #define highest_bit(w) (63 ^ __builtin_clzll(w))
    #endif
    """
    int lowest_bit(uint64_t word) noexcept nogil
    int highest_bit(uint64_t word) noexcept nogil


cdef inline uint64_t bit(int i) noexcept nogil:
    return <uint64_t>1 << (i & 63)


cdef inline void mark(uint64_t* marks, int i) noexcept nogil:
    marks[i >> 6] |= bit(i)
