"""Dual steps toward the surface: make one violated bound active, until none is left or one cannot be met.

The row is chosen by dual steepest edge (Forrest and Goldfarb, "Steepest-Edge Simplex Algorithms for Linear
Programming"), and a long step flips the bounded variables that it passes. Dual steps need reduced costs
that do not improve, so they perturb the true ones or replace them; see Steering.
"""

cimport cython
from libc.math cimport INFINITY, fabs

from surfacelp.geometry.sides cimport is_upper, least_slack, lower_side, position_of, side_at
from surfacelp.linalg.heap cimport heapify, pop
from surfacelp.kernel.memory cimport uniform
from surfacelp.linalg.vector cimport accumulate, allocate, append, clear, larger, smaller
from surfacelp.kernel.tolerances cimport (
    FEASIBLE, IMPROVING, LEAST_ROW_NORM, OFF_SURFACE, PERTURBED_COST_SLACK, PIVOT_LOST, RANDOM_COST_SLACK,
    SAFE_PIVOT, SINGULAR,
)

# By Steering: the weight of the true reduced costs, the size of the random part, and the slack of the
# ratio test, which buys larger pivots.
cdef double[3] TRUE_PART = [0, 1, 1]
cdef double[3] RANDOM_PART = [1, 0.01, IMPROVING]
cdef double[3] COST_SLACK = [RANDOM_COST_SLACK, PERTURBED_COST_SLACK, IMPROVING]
cdef enum:
    STEPPED = -4


@cython.final
cdef class DualSteps:
    """Holds the lengths of the rows of B⁻¹, and a list of the violated positions.

    Call `run` on a basis without superbasic variables. While it lasts no edge improves by the costs in `d`,
    and when it returns the true costs are back. After a limit has cut it short, the next `run` goes on.
    """

    def __init__(self, BasisState basis):
        cdef Arena arena = Arena()
        self.arena = arena
        self.weights, self.violated = arena.doubles(basis.m), arena.ints(basis.m + 1)
        self.listed = arena.flags(basis.m)
        self.breaks = <Keyed*>arena.take(basis.n + basis.m + 1, sizeof(Keyed))
        allocate(&self.edge.column, arena, basis.m, True)
        allocate(&self.products, arena, basis.m, False)
        allocate(&self.flips, arena, basis.m, False)

    cdef int run(self, BasisState basis, Steering steering, Step step) except -1 nogil:
        """Return REACHED, DISTURBED, or the side that cannot be met."""
        cdef int i, end = STEPPED
        cdef long long steps = 0, refreshes = -1, patience = basis.model.stall_limit
        if not basis.costs_perturbed:  # else a limit has cut this run short, and it goes on
            for i in range(basis.m):
                self.weights[i] = 1
            self.perturb_costs(basis, steering)
        while end == STEPPED:
            if refreshes != basis.refreshes:
                refreshes = basis.refreshes
                self.list_violated(basis)
            end = self.iterate(basis, step)
            if basis.repairs:
                end = DISTURBED
            steps += 1
            if steps % patience == 0:
                # So long a run is circling or chasing rounding. The finish takes up what is let go here.
                self.perturb_costs(basis, RANDOM_COSTS)
                basis.widen_tolerances(10 * basis.primal_tolerance if steps > patience else 0, 0)
        basis.restore_costs()
        return end

    cdef int iterate(self, BasisState basis, Step step) except -1 nogil:
        cdef int entering = -1, side = self.worst_side(basis)
        if side >= 0:
            basis.solve_row(position_of(side))
            entering = self.choose_entering(basis, side, SAFE_PIVOT)
        if entering < 0 and basis.stale_steps:
            if side < 0:
                basis.refresh()
            else:
                basis.refactorize()
            return STEPPED
        if side < 0:
            return REACHED
        if entering < 0 and not may_be_noise(basis, side):
            entering = self.choose_entering(basis, side, smaller(SINGULAR, basis.primal_tolerance))
        if entering < 0:
            return side
        basis.budget.check()
        self.edge.variable, self.edge.blocker = entering, side
        basis.solve_column(entering, &self.edge.column)
        if basis.has_decayed(&self.edge):
            basis.refactorize()
            return STEPPED
        if not basis.pivot_drift(&self.edge) < PIVOT_LOST:
            return side
        self.pivot(basis)
        basis.budget.add(step, 1)
        return STEPPED

    cdef void perturb_costs(self, BasisState basis, Steering steering) noexcept nogil:
        """Give every edge a reduced cost that does not improve, with no two alike, so that no step cycles."""
        cdef int j
        cdef double size, fineness = basis.dual_tolerance / IMPROVING if steering == TRUE_COSTS else 1
        self.cost_slack = COST_SLACK[<int>steering] * fineness
        for j in range(basis.n + basis.m):
            size = RANDOM_PART[<int>steering] * fineness * (1 + uniform(&basis.seed))
            size += TRUE_PART[<int>steering] * larger(basis.d[j] * basis.sign[j], 0)
            basis.d[j] = basis.sign[j] * size
        basis.note_perturbed_costs()

    cdef void list_violated(self, BasisState basis) noexcept nogil:
        cdef int i
        self.violated_count = 0
        for i in range(basis.m):
            self.listed[i] = least_slack(basis.bound_slack, i) < -basis.primal_tolerance
            self.violated[self.violated_count] = i
            self.violated_count += self.listed[i]

    cdef void note_violated(self, BasisState basis, Vector* changed) noexcept nogil:
        cdef int i, k, count = self.violated_count
        cdef const double* slack = basis.bound_slack
        cdef int8_t* listed = self.listed
        cdef int* violated = self.violated
        cdef double tolerance = basis.primal_tolerance
        cdef bint is_new
        for k in range(changed.count):
            i = changed.index[k]
            is_new = (least_slack(slack, i) < -tolerance) > listed[i]
            listed[i] |= is_new
            violated[count] = i
            count += is_new
        self.violated_count = count

    cdef int worst_side(self, BasisState basis) noexcept nogil:
        cdef int i, k, count = 0, worst = -1
        cdef const double* slack = basis.bound_slack
        cdef int8_t* listed = self.listed
        cdef int* violated = self.violated
        cdef double miss, best = 0, tolerance = basis.primal_tolerance
        cdef bint counts
        for k in range(self.violated_count):
            i = violated[k]
            miss = least_slack(slack, i)
            counts = miss < -tolerance
            listed[i] = counts
            violated[count] = i
            count += counts
            if counts & (miss * miss > best * self.weights[i]):
                best, worst = miss * miss / self.weights[i], i
        self.violated_count = count
        return -1 if worst < 0 else side_at(worst, slack[lower_side(worst)] >= 0)

    cdef int choose_entering(self, BasisState basis, int side, double least) noexcept nogil:
        """The long-step ratio test. Return -1 if all the edges together cannot meet the bound."""
        cdef int j, k, count = 0, best = -1
        cdef const double* row = basis.row.value
        cdef const double* d = basis.d
        cdef const double* sign = basis.sign
        cdef const double* lo = basis.model.lo
        cdef const double* up = basis.model.up
        cdef Keyed* breaks = self.breaks
        cdef double slope, cost, way = 1 if is_upper(side) else -1, farthest = INFINITY, pivot = 0
        cdef double shortfall = -basis.bound_slack[side] - basis.primal_tolerance
        for k in range(basis.row.count):
            j = basis.row.index[k]
            slope, cost = way * sign[j] * row[j], d[j] * sign[j]
            if (slope > least) & (cost <= farthest * slope):
                breaks[count] = Keyed(-cost / slope, j)
                count += 1
                if slope * (up[j] - lo[j]) >= shortfall:
                    farthest = smaller(farthest, (larger(cost, 0) + self.cost_slack) / slope)
        k, count = count, 0
        for j in range(k):
            breaks[count] = breaks[j]
            count += -breaks[j].key <= farthest
        self.last_flip = count
        heapify(breaks, count)
        while count:
            j = breaks[0].item
            shortfall -= fabs(row[j]) * (up[j] - lo[j])
            if shortfall <= 0:
                break
            pop(breaks, &count)
        self.first_flip = count
        for k in range(count):
            j = breaks[k].item
            farthest = smaller(farthest, (larger(d[j] * sign[j], 0) + self.cost_slack) / fabs(row[j]))
        for k in range(count):
            if -breaks[k].key <= farthest and fabs(row[breaks[k].item]) > pivot:
                best, pivot = breaks[k].item, fabs(row[breaks[k].item])
        # A shorter step is better than a pivot much smaller than one that it has passed.
        for k in range(count, self.last_flip if count else 0):
            if fabs(row[breaks[k].item]) > 100 * pivot:
                self.first_flip = k + 1
                return breaks[k].item
        return best

    cdef void apply_flips(self, BasisState basis) noexcept nogil:
        cdef int j, k, at
        cdef double change
        cdef Vector* flips = &self.flips
        clear(flips)
        for at in range(self.first_flip, self.last_flip):
            j = self.breaks[at].item
            change = basis.x[j]
            basis.flip(j, basis.sign[j])
            change = basis.x[j] - change
            if j >= basis.n:
                flips.count = accumulate(flips.index, flips.value, flips.count, j - basis.n, -change)
                continue
            for k in range(basis.model.start[j], basis.model.start[j + 1]):
                flips.count = accumulate(
                    flips.index, flips.value, flips.count, basis.model.index[k], change * basis.model.value[k]
                )
        basis.factors.ftran(flips)
        basis.shift_basics(flips, 1)
        self.note_violated(basis, flips)

    cdef void update_weights(self, BasisState basis, int position) noexcept nogil:
        cdef int i, k
        cdef Vector* column = &self.edge.column
        cdef double ratio, weight = 0, inverse = 1 / column.value[position]
        clear(&self.products)
        for k in range(basis.inverse_row.count):
            i = basis.inverse_row.index[k]
            append(&self.products, i, basis.inverse_row.value[i])
            weight += basis.inverse_row.value[i] * basis.inverse_row.value[i]
        basis.factors.ftran(&self.products)
        for k in range(column.count):
            i = column.index[k]
            ratio = column.value[i] * inverse
            self.weights[i] += ratio * (ratio * weight - 2 * self.products.value[i])
            self.weights[i] = larger(self.weights[i], LEAST_ROW_NORM * larger(1, ratio * ratio))
        self.weights[position] = larger(weight * inverse * inverse, LEAST_ROW_NORM)

    cdef int pivot(self, BasisState basis) except -1 nogil:
        cdef BasisEdge* edge = &self.edge
        cdef int position = position_of(edge.blocker)
        cdef int leaving = basis.head[position], entering = edge.variable
        cdef double step, bound = basis.bound_at(edge.blocker), sign = basis.sign[entering]
        if self.first_flip < self.last_flip:
            self.apply_flips(basis)
        self.update_weights(basis, position)
        step = (basis.x[leaving] - bound) / edge.column.value[position]
        basis.shift_basics(&edge.column, step)
        basis.x[entering] += step
        basis.x[leaving] = bound
        # The step must be positive for the perturbed objective to rise.
        step = 0.1 * self.cost_slack * uniform(&basis.seed)
        basis.d[entering] = sign * larger(sign * basis.d[entering], step)
        basis.exchange(edge)
        self.note_violated(basis, &edge.column)
        return 0


cdef inline bint may_be_noise(BasisState basis, int side) noexcept nogil:
    """A small miss that only a tiny pivot can mend is the mark of a redundant row with rounded data.

    That pivot would leave the basis nearly singular, so only a walk at tightened tolerances takes it.
    """
    return basis.primal_tolerance >= FEASIBLE and -basis.bound_slack[side] <= OFF_SURFACE * FEASIBLE
