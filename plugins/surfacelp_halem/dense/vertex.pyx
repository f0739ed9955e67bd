"""The vertex as rank 0 keeps it: which variable is where, its value and its room. The blocks keep the rest.

A change of basis is written into the command and goes out with the next question, so a step is one round.
"""

cimport cython
from libc.math cimport INFINITY, fabs
from libc.string cimport memcpy, memset

from surfacelp.plugin cimport (
    BASIC, FREE, LOWER, UPPER, Budget, doubles_of, flags_of, larger, smaller, tolerances, uniform,
)
from surfacelp_halem.dense.messages cimport (
    COLUMN, EXCHANGE, NEAR, NOTHING, RELOAD, TURN, UNCHANGED, column_of, height_of, vectors_of,
)

import numpy as np

from surfacelp import Basis

# Stands for 1 / the room of a bound that is already met.
cdef double MET = 1e100
# The share of a row's spread that each new column replaces.
cdef double FRESH = 0.1


@cython.final
cdef class DenseVertex:
    """Holds the statuses, values and slacks, which agree with the blocks once the next command has gone out.

    Call `rebuild` first. Each step is then `ask`, and at most one `turn`, `exchange` or `pivot`.
    """

    def __init__(self, Model model not None, Relay relay not None):
        """Begin with the rows' own variables basic, and each column at its bound nearest to zero."""
        cdef int j, k, n = model.n_cols, m = model.n_rows
        cdef Arena arena = Arena()
        self.arena, self.model, self.n, self.m, self.height = arena, model, n, m, height_of(m)
        self.relay, self.command = relay, <Command*>relay.state
        self.values, self.states = np.zeros(n + m), np.zeros(n + m, np.int8)
        self.point = self.values[:n]
        self.x, self.state = doubles_of(self.values, n + m), flags_of(self.states, n + m)
        self.checks, self.held, self.head = arena.doubles(n + m), arena.ints(n), arena.ints(m)
        self.below, self.above, self.spread = arena.doubles(m), arena.doubles(m), arena.doubles(m)
        self.candidates = arena.ints(m)
        for j in range(m):
            self.checks[n + j] = uniform(&self.seed) - 0.5
        for j in range(n):
            self.hold(j, fabs(model.up[j]) < fabs(model.lo[j]))
        cdef double total
        for j in range(n):
            total = 0
            for k in range(model.start[j], model.start[j + 1]):
                total -= model.value[k] * self.checks[n + model.index[k]]
            self.checks[j] = total

    def basis(self):
        states = self.states.copy()
        return Basis(states[:self.n], states[self.n:])

    def stand_on(self, basis, values):
        """Take another vertex's states and values. `rebuild` must follow."""
        self.states[:], self.values[:] = np.concatenate((basis.cols, basis.rows)), values

    def rebuild(self, Budget budget not None):
        """Make the tableau from the model's own data, by Gauss–Jordan elimination with partial pivoting.

        Each pivot also moves its row onto its bound, which refines the point. Return False if the basis
        was singular, and some of its variables are left superbasic.
        """
        cdef int j, position
        cdef bint regular = True
        wanted = self.states.copy()
        cdef const int8_t* state = flags_of(wanted, self.n + self.m)
        reload(self)
        try:
            for j in range(self.n):
                if state[j] != BASIC:
                    continue
                budget.poll()
                self.ask(COLUMN, j)
                position = largest_pivot(self, state)
                if position >= 0:
                    self.pivot(position, state[self.head[position]] == UPPER)
                else:
                    self.state[j], regular = FREE, False
        except BaseException:
            self.states[:] = wanted
            raise
        for j in range(self.m):
            self.state[self.head[j]] = BASIC
        return regular

    cdef bint ask(self, Question question, int subject=0) except -1:
        """Run a round. Return whether an edge is on offer."""
        self.command.question, self.command.subject = question, subject
        with nogil:
            self.candidate = <const Candidate*>self.relay.run()
        self.command.change, self.command.perturbed, self.command.weight = UNCHANGED, 0, 0
        return self.candidate.tier > 0

    cdef double sign_of(self, int variable) noexcept nogil:
        if self.model.lo[variable] == self.model.up[variable]:
            return 0
        return (self.state[variable] == LOWER) - (self.state[variable] == UPPER)

    cdef void hold(self, int variable, bint at_upper) noexcept nogil:
        cdef double bound = self.model.up[variable] if at_upper else self.model.lo[variable]
        if fabs(bound) == INFINITY:
            self.state[variable] = FREE
        else:
            self.state[variable], self.x[variable] = UPPER if at_upper else LOWER, bound

    cdef void measure_slack(self, int position) noexcept nogil:
        cdef int j = self.head[position]
        self.below[position] = self.x[j] - self.model.lo[j]
        self.above[position] = self.model.up[j] - self.x[j]

    cdef void shift(self, double step) noexcept nogil:
        """Raise the variable on offer by `step`, and the basic ones with it."""
        cdef int i
        cdef const double* column = column_of(self.candidate)
        cdef const int* head = self.head
        cdef double* below = self.below
        cdef double* above = self.above
        cdef double* x = self.x
        for i in range(self.m):
            below[i] -= step * column[i]
            above[i] += step * column[i]
        for i in range(self.m):
            x[head[i]] -= step * column[i]
        x[self.held[self.candidate.slot]] += step

    cdef void turn(self, double sign) noexcept nogil:
        self.command.change, self.command.slot, self.command.sign = TURN, self.candidate.slot, sign

    cdef void exchange(self, int position, bint to_upper) noexcept nogil:
        """Swap the variable on offer for a basic one, in place. That one rests where it is."""
        cdef Command* command = self.command
        cdef int i, slot = self.candidate.slot, entering = self.held[slot], leaving = self.head[position]
        cdef const double* column = column_of(self.candidate)
        cdef double* spread = self.spread
        self.state[entering], self.head[position], self.held[slot] = BASIC, entering, leaving
        self.state[leaving] = UPPER if to_upper else LOWER
        self.measure_slack(position)
        for i in range(self.m):
            spread[i] = (1 - FRESH) * spread[i] + FRESH * column[i] * column[i] + tolerances.LEAST_SPREAD
        spread[position] /= column[position] * column[position]
        command.change, command.slot, command.position = EXCHANGE, slot, position
        command.entering, command.leaving, command.sign = entering, leaving, self.sign_of(leaving)
        command.slope = self.candidate.slope
        memcpy(vectors_of(command), column, self.height * sizeof(double))

    cdef void pivot(self, int position, bint to_upper) noexcept nogil:
        """Move until a basic variable is on the bound named, and exchange it."""
        cdef int leaving = self.head[position]
        cdef double fall = -self.above[position] if to_upper else self.below[position]
        self.shift(fall / column_of(self.candidate)[position] if fabs(fall) < INFINITY else 0)
        self.exchange(position, to_upper)
        self.hold(leaving, to_upper)
        self.command.sign = self.sign_of(leaving)

    cdef void survey(self) noexcept nogil:
        """Tell the blocks the room of every row, and which rows an edge is likeliest to meet first."""
        cdef int i, at, count = 0
        cdef double* down = vectors_of(self.command) + self.height
        cdef double* up = down + self.height
        cdef int* near = self.command.near
        cdef double scores[NEAR]
        cdef double score, least = self.near_score / 4
        invert(self.below, down, self.m)
        invert(self.above, up, self.m)
        for i in range(self.m):
            score = (down[i] + up[i]) * (down[i] + up[i]) * self.spread[i]
            if score > least:
                count += count < NEAR
                at = count - 1
                while at and scores[at - 1] < score:
                    scores[at], near[at] = scores[at - 1], near[at - 1]
                    at -= 1
                scores[at], near[at] = score, i
                least = scores[NEAR - 1] if count == NEAR else least
        # Places left unfilled keep the rows of the last vertex. Any row gives a true bound.
        self.near_score = least if count > NEAR // 2 else 0

    cdef double drift(self) noexcept nogil:
        """By what share of its terms the edge on offer fails the model's own equations."""
        cdef int i
        cdef const double* column = column_of(self.candidate)
        cdef double total = self.checks[self.held[self.candidate.slot]], terms = 1 + fabs(total)
        for i in range(self.m):
            total -= self.checks[self.head[i]] * column[i]
            terms += fabs(self.checks[self.head[i]] * column[i])
        return fabs(total) / terms

    cpdef double violation(self) noexcept:
        cdef int i
        cdef double most = 0
        for i in range(self.m):
            most = larger(most, -smaller(self.below[i], self.above[i]))
        return most


cdef inline void invert(const double* room, double* inverse, int size) noexcept nogil:
    cdef int i
    for i in range(size):
        inverse[i] = 1 / room[i]
    for i in range(size):
        inverse[i] = inverse[i] if room[i] > tolerances.FEASIBLE else MET


cdef int reload(DenseVertex vertex) except -1:
    """Go back to the basis of the rows' own variables, at the same point."""
    cdef Model model = vertex.model
    cdef int i, j, k, n = vertex.n
    cdef int first = 0, count
    cdef double* signs = vectors_of(vertex.command)
    for i in range(vertex.m):
        vertex.head[i], vertex.x[n + i], vertex.spread[i] = n + i, 0, 1
    for j in range(n):
        vertex.held[j] = j
        for k in range(model.start[j], model.start[j + 1] if vertex.x[j] != 0 else 0):
            vertex.x[n + model.index[k]] += model.value[k] * vertex.x[j]
    for i in range(vertex.m):
        vertex.measure_slack(i)
    # A command has one size, so the signs go out in as many rounds as they need.
    while first < max(n, 1):
        count = min(3 * vertex.height, n - first)
        for j in range(count):
            signs[j] = vertex.sign_of(first + j)
        vertex.command.change, vertex.command.slot = RELOAD, first
        vertex.ask(NOTHING, count)
        first += 3 * vertex.height
    memset(signs, 0, 3 * vertex.height * sizeof(double))
    return 0


cdef int largest_pivot(DenseVertex vertex, const int8_t* wanted) noexcept nogil:
    """Of the positions whose variables should be nonbasic, the best to pivot on, or -1."""
    cdef int i, best = -1
    cdef const double* column = column_of(vertex.candidate)
    cdef double largest = tolerances.SINGULAR
    for i in range(vertex.m):
        if fabs(column[i]) > largest and wanted[vertex.head[i]] != BASIC:
            best, largest = i, fabs(column[i])
    return best
