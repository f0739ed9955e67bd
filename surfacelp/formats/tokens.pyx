# cython: boundscheck=True, show_performance_hints=False
"""Pieces of a file's text, converted many at a time.

Memory safety: every array access is bounds-checked. The scans by pointer run over a `bytes` object,
which Python ends with a null byte, and each of them stops at a null byte.
"""

cimport cython
from libc.math cimport INFINITY, NAN
from libc.stdint cimport uint64_t
from libc.stdlib cimport strtod

import re

import numpy as np

from surfacelp.formats.source import quote

cdef enum:
    LONGEST_NUMBER = 1000
    # Fixed columns mean nothing beyond the width of a punched card.
    CARD_WIDTH = 80
    # A double holds every integer of this many digits, and every power of ten up to this one.
    EXACT_DIGITS = 15
    EXACT_POWER = 22
    # Any exponent beyond this overflows or underflows alike.
    HUGE_POWER = 100000

cdef double[EXACT_POWER + 1] POWERS = [float(f"1e{power}") for power in range(EXACT_POWER + 1)]


cdef class Placed:
    """Numbered words of a `file`, about which messages are made. A subclass gives `string` and `line`."""

    def error(self, word, cause):
        """The error at a word, whose text takes the place of {} in `cause`."""
        return self.file.error(self.line(word), cause.replace("{}", quote(self.string(word)), 1))

    def require(self, holds, at, cause):
        """Raise the error of the first word for which `holds` is false. `at` may be None for all words."""
        if not holds.all():
            raise self.error(holds.argmin() if at is None else at[holds.argmin()], cause)

    def warn(self, at, cause):
        """Warn once about all of these words, if there are any."""
        if len(at):
            subject = quote(self.string(at[0])) + (f" (and {len(at) - 1} more)" if len(at) > 1 else "")
            self.file.warn(self.line(at[0]), cause.replace("{}", subject, 1))


@cython.final
cdef class Tokens(Placed):
    """The pieces `source.data[starts[k]:ends[k]]`, on the file's `lines[k]`.

    Methods take token numbers k, or arrays of them.
    """

    def __cinit__(self, source, starts, ends, lines):
        cdef bytes data = source.data
        if not ((0 <= starts) & (starts < ends) & (ends <= len(data))).all():
            raise ValueError("a token lies outside the text")
        starts.flags.writeable = ends.flags.writeable = False
        self.file, self.source, self.starts, self.ends, self.lines = source.file, source, starts, ends, lines
        self.text, self.start, self.end = data, starts, ends

    def __len__(self):
        return self.start.shape[0]

    def string(self, Py_ssize_t token):
        return (<const char*>&self.text[self.start[token]])[:self.end[token] - self.start[token]].decode()

    def line(self, token):
        return int(self.lines[token])

    def spanning(self, firsts, lasts):
        """Tokens that each run from one of `firsts` to one of `lasts`."""
        return Tokens(self.source, self.starts[firsts], self.ends[lasts], self.lines[firsts])

    def strings(self, at):
        cdef const int[::1] tokens = np.ascontiguousarray(at, np.int32)
        cdef Py_ssize_t k
        found = []
        for k in range(tokens.shape[0]):
            heed_signals(k)
            found.append(self.string(tokens[k]))
        return found

    def match(self, at, words):
        """For each token, its place among the lower-case `words` whatever its own case, or -1."""
        cdef const int[::1] tokens = np.ascontiguousarray(at, np.int32)
        places = np.full(tokens.shape[0], -1, np.int8)
        cdef signed char[::1] place = places
        cdef Py_ssize_t k, start, length, count = len(words)
        cdef int w
        cdef const char* spelling[64]
        encoded = [word.encode() for word in words]
        if count > 64:
            raise ValueError("too many words")
        for w in range(count):
            spelling[w] = <bytes>encoded[w]
        with nogil:
            for k in range(tokens.shape[0]):
                heed_signals(k)
                start = self.start[tokens[k]]
                length = self.end[tokens[k]] - start
                for w in range(count):
                    if spells(&self.text[start], length, spelling[w]):
                        place[k] = w
                        break
        return places

    def columns(self, const int[::1] offsets):
        """How many characters precede each offset on its line, up to the width of a card."""
        counts = np.zeros(offsets.shape[0], np.uint8)
        cdef unsigned char[::1] count = counts
        cdef Py_ssize_t k, at
        with nogil:
            for k in range(offsets.shape[0]):
                heed_signals(k)
                at = offsets[k] - 1
                while at >= 0 and count[k] < CARD_WIDTH and not ends_line(self.text[at]):
                    # In UTF-8, a byte 10xxxxxx continues a character.
                    count[k] += self.text[at] >> 6 != 2
                    at -= 1
        return counts

    def numbers(self, at, finite=True):
        """The tokens' values. Anything but a number is an error, and so is infinity if `finite`."""
        cdef const int[::1] tokens = np.ascontiguousarray(at, np.int32)
        values = np.empty(tokens.shape[0])
        cdef double[::1] value = values
        cdef Py_ssize_t k
        with nogil:
            for k in range(tokens.shape[0]):
                heed_signals(k)
                value[k] = self.number(tokens[k])
        usable = np.isfinite(values) if finite else ~np.isnan(values)
        if not usable.all():
            k = usable.argmin()
            if re.fullmatch(r"[-+]?[\d.]*,\d[\d.,]*([eE][-+]?\d+)?", self.string(tokens[k])):
                raise self.error(tokens[k], "{} has a comma; write a decimal point and no other separator")
            raise self.error(tokens[k], f"{{}} is not a {'finite ' if np.isinf(value[k]) else ''}number")
        return values

    cdef double number(self, Py_ssize_t token) except? -1 nogil:
        """A token's value, or NaN."""
        cdef const unsigned char* text = &self.text[self.start[token]]
        cdef Py_ssize_t length = self.end[token] - self.start[token]
        cdef double sign = -1 if text[0] == c'-' else 1
        if text[0] == c'-' or text[0] == c'+':
            text, length = text + 1, length - 1
        if spells(text, length, b"inf") or spells(text, length, b"infinity"):
            return sign * INFINITY
        if length == 0 or length > LONGEST_NUMBER or number_end(text, 0, True) < length:
            return NAN
        return sign * decimal_value(text, length)


cdef bint spells(const unsigned char* text, Py_ssize_t length, const char* word) noexcept nogil:
    """Whether `text`, in any case, is the lower-case `word`."""
    cdef Py_ssize_t k
    for k in range(length):
        if word[k] == 0 or word[k] != (text[k] | 32 if c'A' <= text[k] <= c'Z' else text[k]):
            return False
    return word[length] == 0


cdef inline Py_ssize_t digits_end(const unsigned char* text, Py_ssize_t at) noexcept nogil:
    while is_digit(text[at]):
        at += 1
    return at


cdef Py_ssize_t number_end(const unsigned char* text, Py_ssize_t at, bint fortran) noexcept nogil:
    """The end of the unsigned number that starts at `at`, or `at`. Fortran may write D for E."""
    if not (is_digit(text[at]) or (text[at] == c'.' and is_digit(text[at + 1]))):
        return at
    cdef Py_ssize_t end = digits_end(text, at)
    if text[end] == c'.':
        end = digits_end(text, end + 1)
    if text[end] | 32 == c'e' or (fortran and text[end] | 32 == c'd'):
        at = end + 2 if text[end + 1] == c'+' or text[end + 1] == c'-' else end + 1
        if is_digit(text[at]):
            return digits_end(text, at)
    return end


cdef double decimal_value(const unsigned char* text, Py_ssize_t length) noexcept nogil:
    """The double nearest to a well-formed unsigned number of at most LONGEST_NUMBER characters."""
    cdef char digits[LONGEST_NUMBER + 16]
    cdef int count = 0, power = 0, at = 0
    cdef bint fraction = False
    cdef uint64_t whole = 0
    while at < length and (is_digit(text[at]) or text[at] == c'.'):
        if text[at] == c'.':
            fraction = True
        else:
            digits[count] = text[at]
            whole = 10 * whole + (text[at] - c'0')
            count += 1
            power -= fraction
        at += 1
    if at < length:
        power += exponent_value(text + at + 1, length - at - 1)
    if count <= EXACT_DIGITS and -EXACT_POWER <= power <= EXACT_POWER:
        return whole * POWERS[power] if power >= 0 else whole / POWERS[-power]
    # With the point taken out, the locale cannot change what strtod reads.
    spell_exponent(digits + count, power)
    return strtod(digits, NULL)


cdef inline void spell_exponent(char* text, int power) noexcept nogil:
    """Write a power below a million in size, many times faster than snprintf does."""
    cdef int at, size = power if power > 0 else -power
    text[0], text[1], text[8] = c'e', c'+' if power > 0 else c'-', 0
    for at in range(7, 1, -1):
        text[at], size = c'0' + size % 10, size // 10


cdef int exponent_value(const unsigned char* text, Py_ssize_t length) noexcept nogil:
    cdef int size = 0
    cdef Py_ssize_t at
    for at in range(length):
        if is_digit(text[at]):
            size = min(10 * size + (text[at] - c'0'), <int>HUGE_POWER)
    return -size if text[0] == c'-' else size


cpdef enum Dollar:
    # Which words begin a comment, after two others on their line: none, a lone $, or any that opens with $.
    NEVER, ALONE, ALWAYS


def split_words(source, bytes comment, Dollar dollar=NEVER):
    """Split at white space. Return the words, and the first word of each line followed by their count.

    A line is dropped if `comment` is its first character or all of its first word.
    """
    cdef bytes data = source.data
    cdef const unsigned char* text = data
    cdef unsigned char mark = comment[0]
    # Only the part that is written to takes up memory.
    starts, ends, numbers, firsts = np.empty((4, len(data) // 2 + 2), np.int32)
    cdef int[::1] start = starts, end = ends, number = numbers, first = firsts
    cdef Py_ssize_t at = 0, begin, words = 0, lines = 0, on_line = 0
    cdef int line = source.first_line
    with nogil:
        while text[at]:
            if text[at] <= c' ':
                if breaks_line(text, at):
                    line, on_line = line + 1, 0
                at += 1
                continue
            heed_signals(words + 1)
            begin = at
            while text[at] > c' ':
                at += 1
            if (on_line == 0 and opens_comment(text, begin, mark)) or (
                text[begin] == c'$' and on_line >= 2 and dollar >= (ALONE if at == begin + 1 else ALWAYS)
            ):
                while not ends_line(text[at]):
                    at += 1
                continue
            start[words], end[words], number[words] = begin, at, line
            if on_line == 0:
                first[lines] = words
                lines += 1
            words += 1
            on_line += 1
        first[lines] = words
    tokens = Tokens(source, starts[:words].copy(), ends[:words].copy(), numbers[:words].copy())
    return tokens, firsts[:lines + 1].copy()


cdef inline bint opens_comment(const unsigned char* text, Py_ssize_t at, unsigned char mark) noexcept nogil:
    if text[at] != mark:
        return False
    if at == 0 or ends_line(text[at - 1]):
        return True
    while text[at] == mark:
        at += 1
    return text[at] <= c' '
