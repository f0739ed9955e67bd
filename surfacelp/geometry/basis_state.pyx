"""The state of a walk: a basis with its factors, the point that it defines, and the reduced costs.

The system is [A, -I] x = 0 over columns and row activities, so bounds stay out of the matrix. A nonbasic
variable may rest within the tolerance of its bound, where the ratio test left it. One that rests between
its bounds is superbasic; phase 1 takes those to a bound or into the basis.
"""

from libc.limits cimport LLONG_MAX
from libc.math cimport INFINITY, fabs

from surfacelp.geometry.ratio_test cimport find_blocker
from surfacelp.geometry.sides cimport is_upper, lower_side, position_of, upper_side
from surfacelp.kernel.memory cimport doubles_of, flags_of, ints_of
from surfacelp.linalg.border cimport add_border
from surfacelp.linalg.rowwise cimport dot_column
from surfacelp.linalg.vector cimport allocate, append, clear, larger, smaller
from surfacelp.kernel.model cimport BASIC, FREE, LOWER, UPPER
from surfacelp.kernel.tolerances cimport (
    FAR_BOUND, FEASIBLE, IMPROVING, LAST_BITS, OFF_SURFACE, PIVOT_DRIFT, SINGULAR, WILD_ESTIMATE,
)

cimport cython

import numpy as np

from surfacelp.kernel.outcome import Outcome, Stopped
from surfacelp.result import Status

cdef enum:
    STEPS_BETWEEN_REFRESHES = 100
    WORK_PER_ROW_ENTRY = 25


cdef class PivotListener:
    """Keeps something that depends on the basis, such as the edges' lengths. A BasisState has one listener,
    which it tells of every change of basis by one of these two calls."""

    cdef int before_exchange(self, BasisState basis, BasisEdge* edge) except -1 nogil:
        """The edge's variable is about to enter, and `basis.row` is the pivot row."""
        return 0

    cdef void forget(self, BasisState basis) noexcept nogil:
        """The basis has changed in some other way."""


@cython.final
cdef class BasisState:
    """Holds each variable's status, the values `x`, the reduced costs `d`, and the factors.

    Between calls, exactly m variables are basic, `x` solves the system, `bound_slack` follows `x`, and every
    improving edge is listed in `improving`. `x` and `d` are updated at each step, so they drift until the
    next `refresh`, and `stale_steps` counts those steps.

    Set the statuses with `hold`, then call `rebuild`. A primal step is `measure` and then `follow`. A dual
    step is `solve_row`, `solve_column`, `shift_basics` and then `exchange`.
    """

    def __init__(self, Model model not None, Budget budget not None):
        """Begin with the rows' own variables basic, and each column at its bound nearest to zero."""
        cdef int j, n = model.n_cols, m = model.n_rows
        cdef Arena arena = Arena()
        self.arena, self.model, self.budget, self.n, self.m = arena, model, budget, n, m
        self.primal_tolerance, self.dual_tolerance, self.patience = FEASIBLE, IMPROVING, LLONG_MAX
        self.factors, self.cutoff = Factors(model), INFINITY
        self.refiner = Refiner(model, self.factors)
        self.rows = RowMatrix(model)
        self.listener = PivotListener()
        self.values, self.reduced_costs = np.zeros(n + m), np.zeros(n + m)
        self.basic, self.states = np.zeros(m, np.int32), np.zeros(n + m, np.int8)
        self.x, self.d = doubles_of(self.values, n + m), doubles_of(self.reduced_costs, n + m)
        self.head, self.status = ints_of(self.basic, m), flags_of(self.states, n + m)
        self.sign, self.bound_slack = arena.doubles(n + m), arena.doubles(2 * m + 2)
        self.duals, self.targets, self.scratch = arena.doubles(m), arena.doubles(m), arena.ints(m + 1)
        self.row_costs = arena.doubles(m)
        self.improving, self.listed = arena.ints(n + m + 1), arena.flags(n + m)
        allocate(&self.inverse_row, arena, m, True)
        allocate(&self.row, arena, n + m, False)
        for j in range(n):
            self.hold_nearest(j)

    cdef int extend(self, BasisState old) except -1:
        """Take the basis and the factors of a model that lacks the last lines. The new rows are basic."""
        cdef int i, j, more = self.n - old.n
        for j in range(old.n + old.m):
            i = j if j < old.n else j + more
            self.status[i], self.x[i], self.sign[i] = old.status[j], old.x[j], old.sign[j]
        for j in range(old.n, self.n):
            self.hold(j, FREE)
            self.sign[j] = sign_of(self, j)
        for i in range(self.m):
            self.head[i] = self.n + i if i >= old.m else old.head[i] + more * (old.head[i] >= old.n)
        self.rows.arrange(self.sign)
        self.factored = old.factored and add_border(self.factors, old.factors, self.head)
        return self.reload()

    cdef bint looks_optimal(self) noexcept nogil:
        """Whether this is a feasible vertex at which no edge improves."""
        cdef int j
        if not self.factored or self.off_surface or self.prune_improving():
            return False
        for j in range(self.n + self.m):
            if self.status[j] == FREE and fabs(self.d[j]) > self.dual_tolerance:
                return False
        return True

    cdef void listen(self, PivotListener listener) noexcept:
        if listener is not self.listener:
            self.listener = listener
            listener.forget(self)

    cdef void charge_to(self, Budget budget) noexcept:
        self.budget, self.cutoff, self.is_proof = budget, INFINITY, None

    cdef void set_tolerances(self, double share, bint precise) noexcept nogil:
        """Work to `share` of the usual tolerances, with or without refinement. `reload` should follow."""
        self.primal_tolerance, self.dual_tolerance = share * FEASIBLE, share * IMPROVING
        self.factors.elimination.least_pivot, self.precise = share * SINGULAR, precise

    cdef void stop_refining(self) noexcept nogil:
        self.precise = False

    cdef void widen_tolerances(self, double primal, double dual) noexcept nogil:
        """Give up on misses that the walk cannot tell from rounding. The finish takes them up again."""
        self.primal_tolerance = larger(self.primal_tolerance, primal)
        self.dual_tolerance = larger(self.dual_tolerance, dual)

    cdef void begin_phase_one(self) noexcept nogil:
        self.repairs = 0

    cdef void end_phase_one(self) noexcept nogil:
        self.off_surface = False
        self.recomputations += 1

    cdef void note_perturbed_costs(self) noexcept nogil:
        """The caller has written its own numbers into `d`. A refresh leaves them until `restore_costs`."""
        self.costs_perturbed = True

    cdef void restore_costs(self) noexcept nogil:
        self.costs_perturbed = False
        self.compute_reduced_costs()

    cdef void note_stale(self) noexcept nogil:
        """The caller has moved a nonbasic variable without the basic ones, so a refresh is due."""
        self.stale_steps += 1

    cdef void trust_updates(self) noexcept nogil:
        """The caller keeps its own estimates in `x`, so put off the refresh that would replace them."""
        self.stale_steps = 0

    cdef void put_basics(self, const double* values) noexcept nogil:
        """Give the basic variables these values, within their bounds, though the rows are then missed."""
        cdef int i, j
        for i in range(self.m):
            j = self.head[i]
            self.x[j] = smaller(larger(values[j], self.model.lo[j]), self.model.up[j])
            self.bound_slack[lower_side(i)] = self.x[j] - self.model.lo[j]
            self.bound_slack[upper_side(i)] = self.model.up[j] - self.x[j]

    cdef void hold(self, int variable, int status) noexcept nogil:
        """Put a variable on the bound that `status` names, if it has that bound."""
        if status == LOWER and self.model.lo[variable] > -INFINITY:
            self.status[variable], self.x[variable] = LOWER, self.model.lo[variable]
        elif status == UPPER and self.model.up[variable] < INFINITY:
            self.status[variable], self.x[variable] = UPPER, self.model.up[variable]
        elif self.model.lo[variable] <= -FAR_BOUND and self.model.up[variable] >= FAR_BOUND:
            self.status[variable] = FREE  # such bounds may stand for none
        else:
            self.hold_nearest(variable)

    cdef void hold_nearest(self, int variable) noexcept nogil:
        cdef double lo = self.model.lo[variable], up = self.model.up[variable], x = self.x[variable]
        if lo > -INFINITY and (up == INFINITY or x - lo <= up - x):
            self.status[variable], self.x[variable] = LOWER, lo
        elif up < INFINITY:
            self.status[variable], self.x[variable] = UPPER, up
        else:
            self.status[variable] = FREE

    cdef int rebuild(self) except -1 nogil:
        """Derive everything from the states, of which exactly m are basic, and the nonbasic values."""
        cdef int j, position = 0
        for j in range(self.n + self.m):
            if self.status[j] == BASIC:
                self.head[position] = j
                position += 1
            self.sign[j] = sign_of(self, j)
        self.rows.arrange(self.sign)
        self.listener.forget(self)
        self.version += 1
        self.factored = self.costs_perturbed = False
        return self.refresh()

    cdef int reload(self) except -1 nogil:
        """Read the model's costs and bounds again, keeping the basis and its factors."""
        cdef int j
        cdef bint was_out, any_new = False
        for j in range(self.n + self.m):
            if self.status[j] == BASIC:
                continue
            was_out = self.sign[j] == 0
            # A variable that was fixed stays where it is. Its jump to a new bound could undo the whole point.
            if was_out and self.model.lo[j] < self.x[j] < self.model.up[j]:
                self.status[j] = FREE
            elif was_out and self.model.lo[j] < self.model.up[j]:
                self.hold_nearest(j)
            else:
                self.hold(j, self.status[j])
            self.put_in_play(j)
            any_new |= was_out and self.sign[j] != 0
        if any_new:
            self.listener.forget(self)
        self.costs_perturbed = False
        return self.refresh() if self.factored else 0

    cdef int take_bounds_of(self, Model model) except -1:
        """Go over to a model that differs only in its bounds. Whoever does so must also come back."""
        self.model = model
        return self.reload()

    cdef int refactorize(self) except -1 nogil:
        """Drop the factors with their updates, and compute everything from new ones."""
        self.factored = False
        return self.refresh()

    cdef int factorize(self) except -1 nogil:
        cdef int j
        self.factored = False
        self.factors.factorize(self.head, self.budget)
        cdef bint repaired = was_repaired(self)
        if repaired:
            # Dependent columns left the basis. They stay where they are, so the point does too.
            for j in range(self.n + self.m):
                if self.status[j] == BASIC:
                    self.status[j] = FREE
            for j in range(self.m):
                self.status[self.head[j]], self.sign[self.head[j]] = BASIC, 0
            self.listener.forget(self)
            self.off_surface, self.stale_steps = True, STEPS_BETWEEN_REFRESHES
            self.repairs += 1
            self.version += 1
        self.factored = True
        return self.note_near_singular() if repaired else 0

    cdef int note_near_singular(self) except -1 nogil:
        """A walk that meets such bases again and again is after an optimum that is out of reach."""
        self.patience -= 1
        if self.patience < 0:
            with gil:
                raise Stopped(Outcome(Status.NUMERICAL_TROUBLE, message="The bases are singular in doubles."))
        return 0

    cdef int refresh(self) except -1 nogil:
        """Compute the values and reduced costs from the data, which clears what the updates have let in."""
        if not self.factored:
            self.factorize()
        if self.compute_values() > OFF_SURFACE * self.primal_tolerance:
            self.off_surface = True
        if not self.costs_perturbed:
            self.compute_reduced_costs()
        self.stale_steps = 0
        self.refreshes += 1
        self.recomputations += 1
        return 0

    cdef double compute_values(self) noexcept nogil:
        """Return the greatest violation of a bound."""
        cdef int i, j, side
        cdef double least = 0, estimate = size_of_basics(self)
        self.refiner.settle_values(self.head, self.x, self.precise)
        if not estimate <= WILD_ESTIMATE * size_of_basics(self) < INFINITY:
            for i in range(self.m):
                self.x[self.head[i]] = 0
            self.refiner.settle_values(self.head, self.x, self.precise)
        for i in range(self.m):
            j = self.head[i]
            self.bound_slack[lower_side(i)] = self.x[j] - self.model.lo[j]
            self.bound_slack[upper_side(i)] = self.model.up[j] - self.x[j]
            for side in range(lower_side(i), lower_side(i + 1)):
                if fabs(self.bound_slack[side]) < LAST_BITS * fabs(self.x[j]):
                    self.bound_slack[side] = 0
                least = smaller(least, self.bound_slack[side])
        return -least

    cdef double cost_of(self, int variable) noexcept nogil:
        return self.model.cost[variable] if variable < self.n else self.row_costs[variable - self.n]

    cdef void compute_reduced_costs(self) noexcept nogil:
        cdef int i, j, count = 0
        for i in range(self.m):
            self.targets[i] = self.cost_of(self.head[i])
            self.duals[i] = self.d[self.n + i] - self.row_costs[i] if self.precise else 0
        self.refiner.settle_duals(self.head, self.targets, self.duals, self.precise)
        for j in range(self.n + self.m):
            if self.status[j] == BASIC:
                self.d[j] = 0
            else:
                self.d[j] = reduced_cost(self.model, j, self.cost_of(j), self.duals)
            self.listed[j] = self.d[j] * self.sign[j] < -self.dual_tolerance
            self.improving[count] = j
            count += self.listed[j]
        self.improving_count = count
        self.recomputations += 1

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

    cdef double bound_at(self, int side) noexcept nogil:
        cdef int variable = self.head[position_of(side)]
        return self.model.up[variable] if is_upper(side) else self.model.lo[variable]

    cdef void load_column(self, int variable, Vector* column) noexcept nogil:
        cdef int k
        clear(column)
        if variable >= self.n:
            append(column, variable - self.n, -1)
        else:
            for k in range(self.model.start[variable], self.model.start[variable + 1]):
                append(column, self.model.index[k], self.model.value[k])

    cdef void solve_column(self, int variable, Vector* column) noexcept nogil:
        """FTRAN of a variable's column."""
        self.load_column(variable, column)
        self.factors.ftran(column)
        self.budget.work += self.factors.work_of(column)

    cdef void measure(self, int variable, double sign, BasisEdge* edge) noexcept nogil:
        """Find the direction, the end and the gain of the edge on which `variable` moves."""
        self.solve_column(variable, &edge.column)
        self.find_end(variable, sign, edge)

    cdef void find_end(self, int variable, double sign, BasisEdge* edge) noexcept nogil:
        cdef double bound = self.model.up[variable] if sign > 0 else self.model.lo[variable]
        edge.variable, edge.sign = variable, sign
        cdef double reach = fabs(bound - self.x[variable])
        find_blocker(edge, self.bound_slack, reach, self.primal_tolerance, self.scratch)
        edge.gain = -self.d[variable] * sign * edge.length

    cdef void solve_inverse_row(self, int position, Vector* row) noexcept nogil:
        """BTRAN of a unit vector."""
        clear(row)
        append(row, position, 1)
        self.factors.btran(row)
        self.budget.work += self.factors.work_of(row)

    cdef void solve_row(self, int position) noexcept nogil:
        """Put the pivot row in `row`, over the variables that have an edge."""
        self.solve_inverse_row(position, &self.inverse_row)
        self.rows.combine(&self.inverse_row, self.sign, &self.row)

    cdef double pivot_drift(self, BasisEdge* edge) noexcept nogil:
        """By what share the pivot from the row differs from the pivot from the column."""
        cdef double pivot = edge.column.value[position_of(edge.blocker)]
        if pivot == 0:
            return INFINITY
        return fabs(dot_column(self.model, edge.variable, self.inverse_row.value) / pivot - 1)

    cdef bint has_decayed(self, BasisEdge* edge) noexcept nogil:
        """Whether the pivot shows that the updates have spoilt the factors."""
        return self.factors.updates and not self.pivot_drift(edge) <= PIVOT_DRIFT

    cdef void shift_basics(self, Vector* column, double step) noexcept nogil:
        cdef int k, i
        cdef double fall
        cdef double* slack = self.bound_slack
        cdef double* x = self.x
        for k in range(column.count):
            i = column.index[k]
            fall = step * column.value[i]
            slack[lower_side(i)] -= fall
            slack[upper_side(i)] += fall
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

    cdef int exchange(self, BasisEdge* edge) except -1 nogil:
        """Swap the edge's variable for its blocker, in place. `solve_row` has been called for the blocker."""
        cdef int position = position_of(edge.blocker)
        cdef int entering = edge.variable, leaving = self.head[position]
        cdef double ratio = self.d[entering] / edge.column.value[position]
        self.listener.before_exchange(self, edge)
        self.budget.work += WORK_PER_ROW_ENTRY * self.row.count + self.factors.work_of(&edge.column)
        self.status[entering], self.status[leaving] = BASIC, UPPER if is_upper(edge.blocker) else LOWER
        self.put_in_play(entering)
        self.put_in_play(leaving)
        append(&self.row, leaving, 1)
        update_reduced_costs(self, ratio)
        self.d[entering] = 0
        self.head[position] = entering
        self.version += 1
        self.bound_slack[lower_side(position)] = self.x[entering] - self.model.lo[entering]
        self.bound_slack[upper_side(position)] = self.model.up[entering] - self.x[entering]
        self.stale_steps += 1
        self.factored = False
        self.factors.update(position, &edge.column, &self.inverse_row)
        self.factored = True
        if self.factors.needs_refactorization():
            self.factorize()
            if self.stale_steps >= STEPS_BETWEEN_REFRESHES:
                self.refresh()
        return 0

    cdef int follow(self, BasisEdge* edge) except -1 nogil:
        """Go to the end of a measured edge. If the factors have decayed, renew them instead and return 0."""
        if edge.blocker >= 0:
            self.solve_row(position_of(edge.blocker))
            if self.has_decayed(edge):
                self.refactorize()
                return 0
        return self.go_to_end(edge)

    cdef int go_to_end(self, BasisEdge* edge) except -1 nogil:
        """The rest of `follow`, once the blocker's row is known."""
        if edge.length > 0:
            self.shift_basics(&edge.column, edge.sign * edge.length)
            self.x[edge.variable] += edge.sign * edge.length
        if edge.blocker < 0:
            self.flip(edge.variable, edge.sign)
            self.stale_steps += 1
            return 1
        if edge.length > 0:
            self.x[self.head[position_of(edge.blocker)]] = self.bound_at(edge.blocker)
        self.exchange(edge)
        return 1


cdef bint was_repaired(BasisState basis) noexcept nogil:
    """Ask the basis itself, since a limit may have ended an earlier factorisation in mid-repair."""
    cdef int i
    for i in range(basis.m):
        if basis.status[basis.head[i]] != BASIC:
            return True
    return False


cdef double size_of_basics(BasisState basis) noexcept nogil:
    cdef int i
    cdef double size = 0
    for i in range(basis.m):
        size += fabs(basis.x[basis.head[i]])
    return size


cdef inline double sign_of(BasisState basis, int variable) noexcept nogil:
    if basis.model.lo[variable] == basis.model.up[variable]:
        return 0
    return (basis.status[variable] == LOWER) - (basis.status[variable] == UPPER)


cdef inline double reduced_cost(Model model, int variable, double cost, const double* duals) noexcept nogil:
    """Zero if it is lost in the rounding of its own terms, where a walk could chase it for ever."""
    if variable >= model.n_cols:
        return cost + duals[variable - model.n_cols]
    cdef int k
    cdef double term, total = cost, terms = fabs(total)
    for k in range(model.start[variable], model.start[variable + 1]):
        term = model.value[k] * duals[model.index[k]]
        total -= term
        terms += fabs(term)
    return total if fabs(total) > LAST_BITS * terms else 0


cdef inline void update_reduced_costs(BasisState basis, double ratio) noexcept nogil:
    cdef int k, j, count = basis.improving_count
    cdef const int* index = basis.row.index
    cdef const double* row = basis.row.value
    cdef const double* sign = basis.sign
    cdef double* d = basis.d
    cdef int* improving = basis.improving
    cdef int8_t* listed = basis.listed
    cdef double tolerance = basis.dual_tolerance
    cdef bint is_new
    if basis.costs_perturbed:  # then no edge improves, and the list is made anew with the true costs
        for k in range(basis.row.count):
            d[index[k]] -= ratio * row[index[k]]
        return
    for k in range(basis.row.count):
        j = index[k]
        d[j] -= ratio * row[j]
        is_new = (d[j] * sign[j] < -tolerance) > listed[j]
        listed[j] |= is_new
        improving[count] = j
        count += is_new
    basis.improving_count = count
