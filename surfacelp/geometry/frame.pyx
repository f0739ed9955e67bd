"""The state of a walk: a basis with its factors, the point that it defines, and the reduced costs.

The system is [A, -I] x = 0 over columns and row activities, so bounds stay out of the matrix. A nonbasic
variable may rest within the tolerance of its bound, where the ratio test left it. One that rests between
its bounds is loose; the start stage ties those down.
"""

from libc.math cimport INFINITY, fabs

from surfacelp.geometry.ratio cimport find_blocker
from surfacelp.linalg.memory cimport doubles_of, flags_of, ints_of
from surfacelp.linalg.rowwise cimport dot_column
from surfacelp.linalg.vector cimport allocate, append, clear, smaller
from surfacelp.model cimport BASIC, FREE, LOWER, UPPER
from surfacelp.tolerances cimport FEASIBLE, IMPROVING, LAST_BITS, OFF_SURFACE, PIVOT_DRIFT

cimport cython

import numpy as np

cdef enum:
    STEPS_BETWEEN_REFRESHES = 100


cdef class Listener:
    """Keeps something that depends on the basis."""

    cdef int before_exchange(self, Frame frame, Line* edge) except -1 nogil:
        """The edge's variable is about to enter, and `frame.row` is the pivot row."""
        return 0

    cdef void forget(self, Frame frame) noexcept nogil:
        """The basis has changed in some other way."""


@cython.final
cdef class Frame:
    def __init__(self, Model model not None, Budget budget not None):
        """Begin with the rows' own variables basic, and each column at its bound nearest to zero."""
        cdef int j, n = model.n_cols, m = model.n_rows
        cdef Arena arena = Arena()
        self.arena, self.model, self.budget, self.n, self.m = arena, model, budget, n, m
        self.primal_tolerance, self.dual_tolerance = FEASIBLE, IMPROVING
        self.factors = Factors(model)
        self.refiner = Refiner(model, self.factors)
        self.rows = RowMatrix(model)
        self.listener = Listener()
        self.values, self.reduced_costs = np.zeros(n + m), np.zeros(n + m)
        self.basic, self.states = np.zeros(m, np.int32), np.zeros(n + m, np.int8)
        self.x, self.d = doubles_of(self.values, n + m), doubles_of(self.reduced_costs, n + m)
        self.head, self.state = ints_of(self.basic, m), flags_of(self.states, n + m)
        self.sign, self.room = arena.doubles(n + m), arena.doubles(2 * m + 2)
        self.duals, self.targets, self.scratch = arena.doubles(m), arena.doubles(m), arena.ints(m + 1)
        self.improving, self.listed = arena.ints(n + m + 1), arena.flags(n + m)
        allocate(&self.inverse_row, arena, m, True)
        allocate(&self.row, arena, n + m, False)
        for j in range(n):
            self.hold_nearest(j)

    cdef void hold(self, int variable, int state) noexcept nogil:
        """Put a variable on the bound that `state` names, if it has that bound."""
        if state == LOWER and self.model.lo[variable] > -INFINITY:
            self.state[variable], self.x[variable] = LOWER, self.model.lo[variable]
        elif state == UPPER and self.model.up[variable] < INFINITY:
            self.state[variable], self.x[variable] = UPPER, self.model.up[variable]
        else:
            self.hold_nearest(variable)

    cdef void hold_nearest(self, int variable) noexcept nogil:
        cdef double lo = self.model.lo[variable], up = self.model.up[variable], x = self.x[variable]
        if lo == -INFINITY and up == INFINITY:
            self.state[variable] = FREE
        else:
            self.hold(variable, LOWER if up == INFINITY or x - lo <= up - x else UPPER)

    cdef int rebuild(self) except -1 nogil:
        """Derive everything from the states, of which exactly m are basic, and the nonbasic values."""
        cdef int j, position = 0
        for j in range(self.n + self.m):
            if self.state[j] == BASIC:
                self.head[position] = j
                position += 1
            self.sign[j] = sign_of(self, j)
        self.rows.arrange(self.sign)
        self.listener.forget(self)
        self.factored = self.borrowed_costs = False
        return self.refresh()

    cdef int factorize(self) except -1 nogil:
        cdef int j
        self.factored = False
        self.factors.factorize(self.head, self.budget)
        if was_repaired(self):
            # Dependent columns left the basis. They stay where they are, so the point does too.
            for j in range(self.n + self.m):
                if self.state[j] == BASIC:
                    self.state[j] = FREE
            for j in range(self.m):
                self.state[self.head[j]], self.sign[self.head[j]] = BASIC, 0
            self.listener.forget(self)
            self.off_surface, self.stale_steps = True, STEPS_BETWEEN_REFRESHES
            self.repairs += 1
        self.factored = True
        return 0

    cdef int refresh(self) except -1 nogil:
        """Compute the values and reduced costs from the data, which clears what the updates have let in."""
        if not self.factored:
            self.factorize()
        if self.compute_values() > OFF_SURFACE * self.primal_tolerance:
            self.off_surface = True
        if not self.borrowed_costs:
            self.compute_reduced_costs()
        self.stale_steps = 0
        self.refreshes += 1
        return 0

    cdef double compute_values(self) noexcept nogil:
        """Return the greatest violation of a bound."""
        cdef int i, j, side
        cdef double least = 0
        self.refiner.settle_values(self.head, self.x, self.precise)
        for i in range(self.m):
            j = self.head[i]
            self.room[2 * i] = self.x[j] - self.model.lo[j]
            self.room[2 * i + 1] = self.model.up[j] - self.x[j]
            for side in range(2 * i, 2 * i + 2):
                if fabs(self.room[side]) < LAST_BITS * fabs(self.x[j]):
                    self.room[side] = 0
                least = smaller(least, self.room[side])
        return -least

    cdef void compute_reduced_costs(self) noexcept nogil:
        cdef int i, j, count = 0
        for i in range(self.m):
            self.targets[i] = self.model.cost[self.head[i]] if self.head[i] < self.n else 0
            self.duals[i] = self.d[self.n + i] if self.precise else 0
        self.refiner.settle_duals(self.head, self.targets, self.duals, self.precise)
        for j in range(self.n + self.m):
            self.d[j] = 0 if self.state[j] == BASIC else reduced_cost(self.model, j, self.duals)
            self.listed[j] = self.d[j] * self.sign[j] < -self.dual_tolerance
            self.improving[count] = j
            count += self.listed[j]
        self.improving_count = count

    cdef int prune_improving(self) noexcept nogil:
        """Make the list of improving edges exact, and return its length."""
        cdef int k, j, count = 0
        cdef int* improving = self.improving
        cdef int8_t* listed = self.listed
        cdef const double* d = self.d
        cdef const double* sign = self.sign
        cdef double tolerance = self.dual_tolerance
        cdef bint improves
        for k in range(self.improving_count):
            j = improving[k]
            improves = d[j] * sign[j] < -tolerance
            listed[j] = improves
            improving[count] = j
            count += improves
        self.improving_count = count
        return count

    cdef void solve_column(self, int variable, Vector* column) noexcept nogil:
        cdef int k
        clear(column)
        if variable >= self.n:
            append(column, variable - self.n, -1)
        else:
            for k in range(self.model.start[variable], self.model.start[variable + 1]):
                append(column, self.model.index[k], self.model.value[k])
        self.factors.solve(column)

    cdef void measure(self, int variable, double sign, Line* edge) noexcept nogil:
        """Find the direction, the end and the gain of the edge on which `variable` moves."""
        self.solve_column(variable, &edge.column)
        self.find_end(variable, sign, edge)

    cdef void find_end(self, int variable, double sign, Line* edge) noexcept nogil:
        cdef double bound = self.model.up[variable] if sign > 0 else self.model.lo[variable]
        edge.variable, edge.sign = variable, sign
        find_blocker(edge, self.room, fabs(bound - self.x[variable]), self.primal_tolerance, self.scratch)
        edge.gain = -self.d[variable] * sign * edge.length

    cdef void solve_inverse_row(self, int position, Vector* row) noexcept nogil:
        clear(row)
        append(row, position, 1)
        self.factors.solve_transposed(row)

    cdef void solve_row(self, int position) noexcept nogil:
        self.solve_inverse_row(position, &self.inverse_row)
        self.rows.combine(&self.inverse_row, self.sign, &self.row)

    cdef double pivot_drift(self, Line* edge) noexcept nogil:
        """By what share the pivot from the row differs from the pivot from the column."""
        cdef double pivot = edge.column.value[edge.blocker >> 1]
        if pivot == 0:
            return INFINITY
        return fabs(dot_column(self.model, edge.variable, self.inverse_row.value) / pivot - 1)

    cdef void shift_basics(self, Vector* column, double step) noexcept nogil:
        cdef int k, i
        cdef double fall
        cdef double* room = self.room
        cdef double* x = self.x
        for k in range(column.count):
            i = column.index[k]
            fall = step * column.value[i]
            room[2 * i] -= fall
            room[2 * i + 1] += fall
            x[self.head[i]] -= fall

    cdef void flip(self, int variable, double sign) noexcept nogil:
        """Put a nonbasic variable on the bound that it heads for. The caller shifts the basics."""
        self.hold(variable, UPPER if sign > 0 else LOWER)
        self.put_in_play(variable)

    cdef void put_in_play(self, int variable) noexcept nogil:
        """Follow a change of a variable's state or bounds."""
        cdef bint was_in_play = self.sign[variable] != 0
        self.sign[variable] = sign_of(self, variable)
        if variable < self.n and was_in_play and self.sign[variable] == 0:
            self.rows.take_out(variable)
        elif variable < self.n and not was_in_play and self.sign[variable] != 0:
            self.rows.bring_in(variable)

    cdef int exchange(self, Line* edge) except -1 nogil:
        """Swap the edge's variable for its blocker, in place. `solve_row` has been called for the blocker."""
        cdef int position = edge.blocker >> 1, entering = edge.variable, leaving = self.head[position]
        cdef double ratio = self.d[entering] / edge.column.value[position]
        self.listener.before_exchange(self, edge)
        self.state[entering], self.state[leaving] = BASIC, UPPER if edge.blocker & 1 else LOWER
        self.put_in_play(entering)
        self.put_in_play(leaving)
        append(&self.row, leaving, 1)
        update_reduced_costs(self, ratio)
        self.d[entering] = 0
        self.head[position] = entering
        self.room[2 * position] = self.x[entering] - self.model.lo[entering]
        self.room[2 * position + 1] = self.model.up[entering] - self.x[entering]
        self.stale_steps += 1
        self.factored = False
        self.factors.update(position, &edge.column, &self.inverse_row)
        self.factored = True
        if self.factors.is_worn():
            self.factorize()
            if self.stale_steps >= STEPS_BETWEEN_REFRESHES:
                self.refresh()
        return 0

    cdef int follow(self, Line* edge) except -1 nogil:
        """Go to the end of a measured edge. If the factors have decayed, renew them instead and return 0."""
        cdef int leaving
        if edge.blocker >= 0:
            self.solve_row(edge.blocker >> 1)
            if self.factors.updates and not self.pivot_drift(edge) <= PIVOT_DRIFT:
                self.factored = False
                self.refresh()
                return 0
        if edge.length > 0:
            self.shift_basics(&edge.column, edge.sign * edge.length)
            self.x[edge.variable] += edge.sign * edge.length
        if edge.blocker < 0:
            self.flip(edge.variable, edge.sign)
            self.stale_steps += 1
            return 1
        if edge.length > 0:
            leaving = self.head[edge.blocker >> 1]
            self.x[leaving] = self.model.up[leaving] if edge.blocker & 1 else self.model.lo[leaving]
        self.exchange(edge)
        return 1


cdef bint was_repaired(Frame frame) noexcept nogil:
    """Ask the basis itself, since a limit may have ended an earlier factorisation in mid-repair."""
    cdef int i
    for i in range(frame.m):
        if frame.state[frame.head[i]] != BASIC:
            return True
    return False


cdef inline double sign_of(Frame frame, int variable) noexcept nogil:
    if frame.model.lo[variable] == frame.model.up[variable]:
        return 0
    return (frame.state[variable] == LOWER) - (frame.state[variable] == UPPER)


cdef inline double reduced_cost(Model model, int variable, const double* duals) noexcept nogil:
    """Zero if it is lost in the rounding of its own terms, where a walk could chase it for ever."""
    if variable >= model.n_cols:
        return duals[variable - model.n_cols]
    cdef int k
    cdef double term, total = model.cost[variable], terms = fabs(total)
    for k in range(model.start[variable], model.start[variable + 1]):
        term = model.value[k] * duals[model.index[k]]
        total -= term
        terms += fabs(term)
    return total if fabs(total) > LAST_BITS * terms else 0


cdef inline void update_reduced_costs(Frame frame, double ratio) noexcept nogil:
    cdef int k, j, count = frame.improving_count
    cdef const int* index = frame.row.index
    cdef const double* row = frame.row.value
    cdef const double* sign = frame.sign
    cdef double* d = frame.d
    cdef int* improving = frame.improving
    cdef int8_t* listed = frame.listed
    cdef double tolerance = frame.dual_tolerance
    cdef bint is_new
    for k in range(frame.row.count):
        j = index[k]
        d[j] -= ratio * row[j]
        is_new = (d[j] * sign[j] < -tolerance) > listed[j]
        listed[j] |= is_new
        improving[count] = j
        count += is_new
    frame.improving_count = count
