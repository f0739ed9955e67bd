# cython: boundscheck=True, show_performance_hints=False
"""The tokens and the statements of the CPLEX LP format. Memory safety is as in tokens.pyx."""

cimport cython
from libc.math cimport INFINITY, NAN, isfinite, isnan

from surfacelp.formats.tokens cimport Tokens, breaks_line, ends_line, heed_signals, number_end, spells

import numpy as np


cpdef enum Kind:
    NAME, NUMBER, PLUS, MINUS, LESS, GREATER, EQUAL, COLON, TIMES, QUADRATIC, ARROW, END


cdef bint[256] BREAKS = [byte <= 32 or byte in b"+-<>=:*^\\" for byte in range(256)]


def split_tokens(source, bint spaced):
    """Return the tokens, the kind of each, and whether each is the first on its line.

    If `spaced`, only spaces and colons part the tokens, as in Gurobi's files, so 1A and a-b are names.
    """
    cdef bytes data = source.data
    cdef const unsigned char* text = data
    # Only the part that is written to takes up memory.
    starts, ends, lines = np.empty((3, len(data)), np.int32)
    kinds, leading = np.empty((2, len(data)), np.uint8)
    cdef int[::1] start = starts, end = ends, number = lines
    cdef unsigned char[::1] kind = kinds, leads = leading
    cdef Py_ssize_t at = 0, begin, label, count = 0, last_number_end = -1
    cdef int line = source.first_line, last_line = 0
    cdef Kind found
    with nogil:
        while text[at]:
            begin = at
            if text[at] <= c' ':
                line += breaks_line(text, at)
                at += 1
                continue
            if text[at] == c'\\':
                while not ends_line(text[at]):
                    at += 1
                continue
            heed_signals(count + 1)
            label = label_end(text, at) if line != last_line else at
            if label > at:
                found, at = NAME, label
            elif spaced and text[at] != c':':
                found, at = spaced_word_at(text, at)
            elif BREAKS[text[at]] or text[at] == c'[':
                found, at = operator_at(text, at)
            else:
                found, at = word_at(text, at, at == last_number_end)
                last_number_end = at
            start[count], end[count], number[count] = begin, at, line
            kind[count], leads[count] = found, line != last_line
            count, last_line = count + 1, line
    tokens = Tokens(source, starts[:count], ends[:count], lines[:count])
    return tokens, kinds[:count], leading[:count].view(bool)


cdef Py_ssize_t label_end(const unsigned char* text, Py_ssize_t at) noexcept nogil:
    """The end of the label that begins a line at `at`, or `at`.

    A word that ends in a colon is a label whatever else it holds, as in PuLP's "hours_<=_4:" or "t_10:30:".
    """
    cdef Py_ssize_t end = at, colon = -1
    while text[end] > c' ' and text[end] != c'\\':
        if text[end] == c':' and colon < 0:
            colon = end
        end += 1
    if colon <= at or text[end - 1] != c':':
        return at
    while text[end - 1] == c':':
        end -= 1
    return colon if colon < end and is_sense(text + at, colon - at) else end


cdef bint is_sense(const unsigned char* text, Py_ssize_t length) noexcept nogil:
    """This heading may be joined to the objective's label, as in "max:profit:"."""
    if length < 3 or not (spells(text, 3, b"min") or spells(text, 3, b"max")):
        return False
    text, length = text + 3, length - 3
    return length == 0 or spells(text, length, b"imize") or spells(text, length, b"imise")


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
    if first == c':':
        # Some programs write two colons after the label of a ranged row.
        return COLON, at + 1 + (second == c':')
    return TIMES if first == c'*' else QUADRATIC, at + 1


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
    return NUMBER if is_number(text, at, end) else NAME, end


cdef (Kind, Py_ssize_t) spaced_word_at(const unsigned char* text, Py_ssize_t at) noexcept nogil:
    """A word is a name unless the whole of it is an operator or a number. A number's sign is a token too."""
    cdef Py_ssize_t end = at, after
    cdef Kind found
    while text[end] > c' ' and text[end] != c':':
        end += 1
    if BREAKS[text[at]] or text[at] == c'[':
        found, after = operator_at(text, at)
        if after == end or (found != QUADRATIC and is_number(text, after, end)):
            return found, after
    return NUMBER if text[end] != c':' and is_number(text, at, end) else NAME, end


cdef bint is_number(const unsigned char* text, Py_ssize_t at, Py_ssize_t end) noexcept nogil:
    if number_end(text, at, False) == end:
        return True
    return spells(text + at, end - at, b"inf") or spells(text + at, end - at, b"infinity")


def whole_statements(const unsigned char[::1] kinds, leading):
    """How many tokens can be read without those that follow: up to a line that ends in a right-hand side."""
    cdef const unsigned char[::1] leads = leading.view(np.uint8)
    cdef Py_ssize_t end, before, count = kinds.shape[0]
    for end in range(count, 2, -1):
        if kinds[end - 1] == NUMBER and (end == count or leads[end]):
            before = end - 2 - (kinds[end - 2] == PLUS or kinds[end - 2] == MINUS)
            if LESS <= kinds[before] <= EQUAL:
                return end
    return 0


cdef inline int mirrored(int relation) noexcept nogil:
    return GREATER if relation == LESS else LESS if relation == GREATER else EQUAL


@cython.final
cdef class Statements:
    """Collects the statements in a span of tokens: the objective, rows, or bounds."""

    cdef Tokens tokens
    cdef const unsigned char[::1] kinds, leads
    cdef int[::1] first, term_end, variable
    cdef double[::1] value, low, high
    cdef Py_ssize_t at, stop, count, terms
    cdef double constant
    cdef bint spaced, takes_constants

    def __cinit__(
        self, Tokens tokens not None, kinds, leading, Py_ssize_t start, Py_ssize_t stop, bint spaced
    ):
        self.spaced, self.takes_constants = spaced, not spaced
        self.tokens, self.kinds, self.leads = tokens, kinds, leading.view(np.uint8)
        self.at, self.stop, inside = start, stop, kinds[start:stop]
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

    def read_objective(self):
        """Return the token at which the objective ends."""
        self.takes_constants = True
        with nogil:
            self.skip_label()
            self.read_sum()
        return self.at

    def require_end(self, bytes expected):
        if self.at < self.stop:
            self.fail(expected)

    def read_rows(self, bint bounds):
        with nogil:
            while self.at < self.stop:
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
            if self.spaced and self.kind() == NUMBER:
                self.refuse_number_as_name(self.at)
            if not self.takes_constants:
                self.refuse_number_as_name(self.at - 1)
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

    cdef int refuse_number_as_name(self, Py_ssize_t token) except -1 with gil:
        """Gurobi writes a variable named 12 as it is, and no constant among a row's terms."""
        cause = "{} stands where Gurobi writes a variable, but a number is no name; rename it or use MPS"
        raise self.tokens.error(token, cause)

    cdef int fail(self, const char* expected) except -1 with gil:
        if self.at >= self.stop or (self.at_label() and self.leads[self.at] and self.count + self.terms):
            raise self.tokens.error(self.at - 1, f"expected {expected.decode()} after {{}}")
        if self.kind() == TIMES and self.at and self.kinds[self.at - 1] == NAME:
            raise self.tokens.error(self.at - 1, "{} is multiplied; a linear term is a number, then a name")
        raise self.tokens.error(self.at, f"expected {expected.decode()}, but found {{}}")
