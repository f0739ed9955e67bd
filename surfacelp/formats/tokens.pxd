from cpython.exc cimport PyErr_CheckSignals

ctypedef const unsigned char[::1] Text


cdef class Placed:
    cdef public object file


cdef class Tokens(Placed):
    cdef readonly object source, starts, ends, lines
    cdef Text text
    cdef const int[::1] start, end

    cdef double number(self, Py_ssize_t token) except? -1 nogil


cdef Py_ssize_t number_end(const unsigned char* text, Py_ssize_t at, bint fortran) noexcept nogil
cdef bint spells(const unsigned char* text, Py_ssize_t length, const char* word) noexcept nogil


cdef inline int heed_signals(Py_ssize_t step) except -1 nogil:
    """Let Ctrl-C through, once in many steps."""
    if step & 0x3FFFF == 0:
        with gil:
            PyErr_CheckSignals()
    return 0


cdef inline bint breaks_line(const unsigned char* text, Py_ssize_t at) noexcept nogil:
    """Whether a new line begins after this byte."""
    return text[at] == c'\n' or (text[at] == c'\r' and text[at + 1] != c'\n')


cdef inline bint is_digit(unsigned char letter) noexcept nogil:
    return c'0' <= letter <= c'9'


cdef inline bint ends_line(unsigned char letter) noexcept nogil:
    return letter == c'\n' or letter == c'\r' or letter == 0
