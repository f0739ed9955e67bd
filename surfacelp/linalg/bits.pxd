# A set of slots as a bitmap. Walking its bits in order is all the sorting that a triangular solve needs.

from libc.stdint cimport uint64_t
from libc.string cimport memset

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


cdef inline void mark_all(uint64_t* marks, int slots) noexcept nogil:
    memset(marks, 0xFF, (slots >> 6) * sizeof(uint64_t))
    marks[slots >> 6] |= bit(slots) - 1


cdef inline int words_for(int slots) noexcept nogil:
    """A bitmap is whole cache lines, so that a search can pass over a blank line in one test."""
    return 8 * (slots // 512 + 1)


cdef inline bint is_blank(const uint64_t* line) noexcept nogil:
    return not (line[0] | line[1] | line[2] | line[3] | line[4] | line[5] | line[6] | line[7])


cdef inline int marked_after(const uint64_t* marks, int word, int last) noexcept nogil:
    """The next word that has a mark, or one beyond `last`."""
    while True:
        word += 1
        while word & 7 == 0 and word <= last and is_blank(marks + word):
            word += 8
        if word > last or marks[word]:
            return word


cdef inline int marked_before(const uint64_t* marks, int word) noexcept nogil:
    """The previous word that has a mark, or -1."""
    while True:
        while word & 7 == 0 and word > 0 and is_blank(marks + word - 8):
            word -= 8
        word -= 1
        if word < 0 or marks[word]:
            return word
