# cython: boundscheck=True, show_performance_hints=False
"""The tokens and the statements of the CPLEX LP format. Memory safety is as in tokens.pyx."""

cimport cython
from libc.math cimport INFINITY, NAN, isfinite, isnan

from surfacelp.formats.tokens cimport Tokens, ends_line, heed_signals, number_end, spells

import numpy as np


cpdef enum Kind:
    NAME, NUMBER, PLUS, MINUS, LESS, GREATER, EQUAL, COLON, TIMES, QUADRATIC, ARROW, END


cdef bint[256] BREAKS = [byte <= 32 or byte in b"+-<>=:*^\\" for byte in range(256)]


def split_tokens(source):
    """Return the tokens, the kind of each, and whether each is the first on its line."""
    cdef bytes data = source.data
    cdef const unsigned char* text = data
    cdef int[::1] start = None, end = None
    cdef unsigned char[::1] kind = None, leads = None
    cdef Py_ssize_t count
    with nogil:
        count = scan(text, False, start, end, kind, leads)
    starts, ends = np.empty(count, np.int32), np.empty(count, np.int32)
    kinds, leading = np.empty(count, np.uint8), np.empty(count, np.uint8)
    start, end, kind, leads = starts, ends, kinds, leading
    with nogil:
        scan(text, True, start, end, kind, leads)
    return Tokens(source, starts, ends), kinds, leading.view(bool)


cdef Py_ssize_t scan(
    const unsigned char* text, bint store,
    int[::1] start, int[::1] end, unsigned char[::1] kind, unsigned char[::1] leads,
) except -1 nogil:
    """Count the tokens; with `store`, record them too."""
    cdef Py_ssize_t at = 0, begin, count = 0, steps = 0, last_number_end = -1
    cdef bint new_line = True
    cdef Kind found
    while text[at]:
        steps += 1
        heed_signals(steps)
        begin = at
        if text[at] <= c' ':
            new_line |= ends_line(text[at])
            at += 1
            continue
        if text[at] == c'\\':
            while not ends_line(text[at]):
                at += 1
            continue
        if BREAKS[text[at]] or text[at] == c'[':
            found, at = operator_at(text, at)
        else:
            found, at = word_at(text, at, at == last_number_end)
            last_number_end = at
        if store:
            start[count], end[count], kind[count], leads[count] = begin, at, found, new_line
        count += 1
        new_line = False
    return count


cdef (Kind, Py_ssize_t) operator_at(const unsigned char* text, Py_ssize_t at) noexcept nogil:
    cdef unsigned char first = text[at], second = text[at + 1]
    if first == c'<' or first == c'>':
        return LESS if first == c'<' else GREATER, at + 1 + (second == c'=')
    if first == c'=' and (second == c'<' or second == c'>'):
        return LESS if second == c'<' else GREATER, at + 2
    if first == c'=':
        return EQUAL, at + 1 + (second == c'=')
    if first == c'-' and second == c'>':
        return ARROW, at + 2
    if first == c'+' or first == c'-':
        return PLUS if first == c'+' else MINUS, at + 1
    return COLON if first == c':' else TIMES if first == c'*' else QUADRATIC, at + 1


cdef (Kind, Py_ssize_t) word_at(const unsigned char* text, Py_ssize_t at, bint after_number) noexcept nogil:
    """A name or a number. 3x is both, a label may look like a number, and x[a-b] is one name."""
    cdef Py_ssize_t end = at, depth = 0, digits = at if after_number else number_end(text, at, False)
    while text[end] > c' ' and (depth > 0 or not BREAKS[text[end]]):
        if text[end] == c'[' and digits > at:
            return NUMBER, digits
        depth += (text[end] == c'[') - (text[end] == c']')
        end += 1
    if text[end] == c':':
        return NAME, end
    if digits > at:
        return NUMBER, digits
    if spells(text + at, end - at, b"inf") or spells(text + at, end - at, b"infinity"):
        return NUMBER, end
    return NAME, end


cdef inline int mirrored(int relation) noexcept nogil:
    return GREATER if relation == LESS else LESS if relation == GREATER else EQUAL


@cython.final
cdef class Statements:
    """Collects the statements of one kind: the objective, the rows, or the bounds."""

    cdef Tokens tokens
    cdef const unsigned char[::1] kinds, leads
    cdef int[::1] first, term_end, variable
    cdef double[::1] value, low, high
    cdef Py_ssize_t at, stop, count, terms
    cdef double constant

    def __cinit__(self, Tokens tokens not None, kinds, leading, spans):
        self.tokens, self.kinds, self.leads = tokens, kinds, leading.view(np.uint8)
        inside = np.concatenate([kinds[:0]] + [kinds[start:stop] for start, stop in spans])
        names = np.count_nonzero(inside == <int>NAME)
        self.variable, self.value = np.empty(names, np.int32), np.empty(names)
        # A statement has a relation, or else the two names of "x free".
        most = np.count_nonzero((inside >= <int>LESS) & (inside <= <int>EQUAL)) + names // 2 + 2
        self.first, self.term_end = np.zeros((2, most), np.int32)
        self.low, self.high = np.empty((2, most))

    def arrays(self):
        """The fields of `lp.Parsed`."""
        return (
            np.asarray(self.first)[:self.count],
            np.asarray(self.low)[:self.count],
            np.asarray(self.high)[:self.count],
            np.asarray(self.term_end)[:self.count + 1],
            np.asarray(self.variable)[:self.terms],
            np.asarray(self.value)[:self.terms],
            self.constant,
        )

    def read_objective(self, Py_ssize_t start, Py_ssize_t stop):
        self.at, self.stop = start, stop
        with nogil:
            self.skip_label()
            self.read_sum()
            if self.at < stop:
                self.fail("+, - or Subject To")

    def read_rows(self, Py_ssize_t start, Py_ssize_t stop, bint bounds):
        self.at, self.stop = start, stop
        with nogil:
            while self.at < stop:
                heed_signals(self.count)
                self.first[self.count], self.low[self.count], self.high[self.count] = self.at, NAN, NAN
                if bounds:
                    self.read_bound()
                else:
                    self.read_row()
                self.count += 1
                self.term_end[self.count] = self.terms
                if not (self.line_ends() or self.at_label() or (bounds and self.kind() == NAME)):
                    self.fail("the end of the line, since the right-hand side is one number")

    cdef int read_row(self) except -1 nogil:
        """[label:] [number relation] sum [relation number]"""
        self.skip_label()
        cdef bint two_sided = self.read_left_side()
        self.read_sum()
        if not two_sided or self.at_relation():
            self.read_right_side("+, -, <=, >= or =")
        self.low[self.count] -= self.constant
        self.high[self.count] -= self.constant
        return 0

    cdef int read_bound(self) except -1 nogil:
        """[number relation] name [relation number], or: name free"""
        self.skip_label()
        cdef bint two_sided = self.read_left_side()
        self.add_term(1)
        if not two_sided and self.at_free():
            self.low[self.count], self.high[self.count] = -INFINITY, INFINITY
            self.at += 1
        elif not two_sided or self.at_relation():
            self.read_right_side("<=, >=, = or free")
        return 0

    cdef bint read_left_side(self) except -1 nogil:
        """Read a number and a relation, if variables follow them. Otherwise the row is like 0 <= 1."""
        cdef Py_ssize_t start = self.at, resume
        cdef double side = self.read_signs()
        cdef int relation
        if self.kind() == NUMBER:
            side *= self.read_number()
            if self.at_relation():
                relation, resume = self.kind(), self.at + 1
                self.at = resume
                self.read_signs()
                self.at += self.kind() == NUMBER
                if self.kinds[self.at - 1] != NUMBER or not (self.line_ends() or self.at_label()):
                    self.at = resume
                    self.set_side(mirrored(relation), side)
                    return True
        self.at = start
        return False

    cdef int read_right_side(self, const char* expected) except -1 nogil:
        cdef int relation = self.kind()
        if not self.at_relation():
            self.fail(expected)
        if not (relation == LESS or isnan(self.low[self.count])) or not (
            relation == GREATER or isnan(self.high[self.count])
        ):
            self.fail("both relations to point the same way")
        self.at += 1
        cdef double sign = self.read_signs()
        return self.set_side(relation, sign * self.read_number())

    cdef int set_side(self, int relation, double side) except -1 nogil:
        if relation != LESS:
            self.low[self.count] = side
        if relation != GREATER:
            self.high[self.count] = side
        return 0

    cdef int read_sum(self) except -1 nogil:
        """Read terms for as long as signs join them. Those without a variable add up to `constant`."""
        self.constant = 0
        if self.kind() == NAME or self.kind() == NUMBER:
            self.read_term(1)
        while self.kind() == PLUS or self.kind() == MINUS:
            heed_signals(self.terms)
            self.read_term(self.read_signs())
        return 0

    cdef int read_term(self, double factor) except -1 nogil:
        if self.kind() != NUMBER:
            return self.add_term(factor)
        factor *= self.read_number()
        if not isfinite(factor) or not isfinite(self.constant + factor):
            self.at -= 1
            self.fail("a finite number")
        if self.kind() == TIMES:
            self.at += 1
        elif self.kind() != NAME or self.at_label():
            self.constant += factor
            return 0
        return self.add_term(factor)

    cdef int add_term(self, double factor) except -1 nogil:
        if self.kind() != NAME or self.at_label():
            self.fail("a variable")
        self.variable[self.terms], self.value[self.terms] = self.at, factor
        self.terms += 1
        self.at += 1
        return 0

    cdef double read_signs(self) except 0 nogil:
        cdef double sign = 1
        while self.kind() == PLUS or self.kind() == MINUS:
            sign = -sign if self.kind() == MINUS else sign
            self.at += 1
        return sign

    cdef double read_number(self) except? -1 nogil:
        cdef double number = self.tokens.number(self.at) if self.kind() == NUMBER else NAN
        if isnan(number):
            self.fail("a number")
        self.at += 1
        return number

    cdef inline int kind(self) except -1 nogil:
        return self.kinds[self.at] if self.at < self.stop else END

    cdef inline bint at_relation(self) except -1 nogil:
        return LESS <= self.kind() <= EQUAL

    cdef inline bint at_label(self) except -1 nogil:
        return self.at + 1 < self.stop and self.kinds[self.at + 1] == COLON and self.kind() <= NUMBER

    cdef inline bint line_ends(self) except -1 nogil:
        return self.at >= self.stop or self.leads[self.at]

    cdef bint at_free(self) except -1 nogil:
        if self.kind() != NAME:
            return False
        cdef int start = self.tokens.start[self.at]
        return spells(&self.tokens.text[start], self.tokens.end[self.at] - start, b"free")

    cdef int skip_label(self) except -1 nogil:
        self.at += 2 * self.at_label()
        return 0

    cdef int fail(self, const char* expected) except -1 with gil:
        if self.at >= self.stop or (self.at_label() and self.leads[self.at] and self.count + self.terms):
            raise self.tokens.error(self.at - 1, f"expected {expected.decode()} after {{}}")
        if self.kind() == TIMES and self.kinds[self.at - 1] == NAME:
            raise self.tokens.error(self.at - 1, "{} is multiplied; a linear term is a number, then a name")
        raise self.tokens.error(self.at, f"expected {expected.decode()}, but found {{}}")
