"""Dual steps toward the surface: make one violated bound active, until none is left or one cannot be met.

The row is chosen by dual steepest edge (Forrest and Goldfarb, "Steepest-Edge Simplex Algorithms for Linear
Programming"), and a long step flips the bounded variables that it passes. Dual steps need reduced costs
that do not improve, so they perturb the true ones or replace them; see Steering.
"""

cimport cython
from libc.float cimport DBL_MIN
from libc.math cimport INFINITY, fabs

from surfacelp.geometry.certificates cimport bounding
from surfacelp.geometry.sides cimport is_upper, least_slack, lower_side, position_of, side_at
from surfacelp.linalg.heap cimport heapify, pop
from surfacelp.linalg.ranking cimport highest, make_ranking, rank
from surfacelp.kernel.memory cimport uniform
from surfacelp.linalg.vector cimport accumulate, allocate, append, clear, larger, smaller
from surfacelp.kernel.tolerances cimport (
    COST_PERTURBATION, FEASIBLE, IMPROVING, LEAST_ROW_NORM, NEAR_SINGULAR, OFF_SURFACE, PERTURBATION_SLACK,
    PERTURBED_COST_SLACK, PIVOT_LOST, RANDOM_COST_SLACK, SAFE_PIVOT, SINGULAR,
)

from surfacelp.kernel.outcome import Stopped

# By Steering: the size of the random part of the costs, and the slack of the ratio test, which buys larger
# pivots.
cdef double[5] RANDOM_PART = [1, 1, 0.01, COST_PERTURBATION, IMPROVING]
cdef double[5] COST_SLACK = [
    RANDOM_COST_SLACK, RANDOM_COST_SLACK, PERTURBED_COST_SLACK, PERTURBATION_SLACK * COST_PERTURBATION,
    IMPROVING,
]
# A row whose weight turns out this many times too small was chosen by mistake, so the choice is made again.
cdef double UNDERRATED = 4
cdef enum:
    MOST_CHOICES = 8  # for one step; far from the slack basis every guess is too small
    FEW_STEPS = 100
    STEPPED = -4


@cython.final
cdef class DualSteps:
    """Holds the lengths of the rows of B⁻¹, and the violated positions ranked by them.

    Call `run` on a basis without superbasic variables. While it lasts no edge improves by the costs in `d`,
    and when it returns the true costs are back. After a limit has cut it short, the next `run` goes on.
    """

    def __init__(self, BasisState basis):
        cdef Arena arena = Arena()
        self.arena = arena
        self.weights, self.version, self.nobody = arena.doubles(basis.m), -1, PivotListener()
        make_ranking(&self.violated, arena, basis.m)
        self.breaks = <Keyed*>arena.take(basis.n + basis.m + 1, sizeof(Keyed))
        allocate(&self.edge.column, arena, basis.m, True)
        allocate(&self.products, arena, basis.m, False)
        allocate(&self.flips, arena, basis.m, False)

    cdef int run(self, BasisState basis, Steering steering, Step step) except -1 nogil:
        """Return REACHED, DISTURBED, or the side that cannot be met."""
        cdef int i, end = STEPPED
        cdef long long steps = 0, refreshes = -1, due = 0, patience = basis.model.stall_limit
        with gil:
            basis.listen(self.nobody)  # a pricing rule would pay for each pivot and gain nothing
        if self.version != basis.version:
            self.version = basis.version
            for i in range(basis.m):
                self.weights[i] = 1
        if not basis.costs_perturbed:
            self.perturb_costs(basis, steering)
        while end == STEPPED:
            if refreshes != basis.refreshes:
                refreshes = basis.refreshes
                self.rank_all(basis)
            basis.budget.poll()
            if basis.cutoff < INFINITY and steps >= due:
                due = steps + 1 + steps // 8  # so that looking costs little of the walk
                stop_at_cutoff(basis)
            end = self.iterate(basis, step)
            if basis.repairs:
                end = DISTURBED
            steps += 1
            if steering == TRUE_COSTS and steps == FEW_STEPS + basis.m // 4:
                self.perturb_costs(basis, NEAR_COSTS)  # ties in the true costs are stalling the repair
            if steps % patience == 0:
                # So long a run is circling or chasing rounding. The finish takes up what is let go here.
                self.perturb_costs(basis, RANDOM_COSTS)
                basis.widen_tolerances(10 * basis.primal_tolerance if steps > patience else 0, 0)
        basis.restore_costs()
        return end

    cdef int iterate(self, BasisState basis, Step step) except -1 nogil:
        cdef int entering = -1, side = self.choose_leaving(basis)
        if side >= 0:
            basis.rows.combine(&basis.inverse_row, basis.sign, &basis.row)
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
        for j in range(basis.n + basis.m):
            size = RANDOM_PART[<int>steering] * fineness * (1 + uniform(&basis.seed))
            if steering == SHORT_COLUMNS and j < basis.n:
                size *= (<double>basis.model.start[j + 1] - basis.model.start[j]) ** 2
            elif steering == NEAR_COSTS and j < basis.n:
                size *= 1 + fabs(basis.model.cost[j])
            if steering != RANDOM_COSTS and steering != SHORT_COLUMNS:
                size += larger(basis.d[j] * basis.sign[j], 0)
            basis.d[j] = basis.sign[j] * size
        self.cost_slack = COST_SLACK[<int>steering] * fineness
        basis.note_perturbed_costs()

    cdef void rank_all(self, BasisState basis) noexcept nogil:
        cdef int i
        cdef double missed = 0
        for i in range(basis.m):
            rank(&self.violated, i, merit(basis.bound_slack, i, self.weights[i], basis.primal_tolerance))
            missed -= smaller(least_slack(basis.bound_slack, i), 0)
        basis.budget.infeasibility = missed

    cdef int choose_leaving(self, BasisState basis) except -2 nogil:
        """Return the side that is missed most for its weight, or -1, and solve for its row of B⁻¹.

        That solve gives the row's true weight. So weights that begin as guesses are put right as needed.
        """
        cdef int k, position, choices = 0
        cdef double weight, guess
        cdef Vector* row = &basis.inverse_row
        while True:
            position = highest(&self.violated, 0)
            if position < 0:
                return -1
            basis.solve_inverse_row(position, row)
            weight, guess = 0, self.weights[position]
            for k in range(row.count):
                weight += row.value[row.index[k]] * row.value[row.index[k]]
            self.weights[position] = weight
            if weight > NEAR_SINGULAR * NEAR_SINGULAR:
                basis.note_near_singular()
            choices += 1
            if weight > UNDERRATED * guess and choices < MOST_CHOICES:
                basis.budget.poll()
                rank(&self.violated, position, merit(basis.bound_slack, position, weight, 0))
                if highest(&self.violated, 0) != position:
                    continue
            return side_at(position, basis.bound_slack[lower_side(position)] >= 0)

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
        cdef double lacking = shortfall, reach = 0
        cdef const int* index = basis.row.index
        for k in range(basis.row.count):
            j = index[k]
            slope, cost = way * sign[j] * row[j], d[j] * sign[j]
            if (slope > least) & (cost <= farthest * slope):
                breaks[count] = Keyed(-cost / slope, j)
                count += 1
                # The step cannot go beyond any edges that together meet the bound.
                cost, slope = (larger(cost, 0) + self.cost_slack) / slope, slope * (up[j] - lo[j])
                lacking, reach = lacking - slope, larger(reach, cost)
                if lacking <= 0:
                    farthest = smaller(farthest, cost if slope >= shortfall else reach)
                    lacking, reach = shortfall, 0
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
        basis.budget.work += basis.factors.work_of(flips)
        basis.shift_basics(flips, 1)
        for k in range(flips.count):
            j = flips.index[k]
            rank(&self.violated, j, merit(basis.bound_slack, j, self.weights[j], basis.primal_tolerance))

    cdef void update_weights(self, BasisState basis, int position) noexcept nogil:
        """Also rank the positions of the pivot column anew. The basic variables have been shifted."""
        cdef int i, k
        cdef Vector* column = &self.edge.column
        cdef double* weights = self.weights
        cdef const double* products = self.products.value
        cdef const double* slack = basis.bound_slack
        cdef double ratio, weight, own = weights[position], inverse = 1 / column.value[position]
        cdef double tolerance = basis.primal_tolerance
        clear(&self.products)
        for k in range(basis.inverse_row.count):
            i = basis.inverse_row.index[k]
            append(&self.products, i, basis.inverse_row.value[i])
        basis.factors.ftran(&self.products)
        basis.budget.work += basis.factors.work_of(&self.products)
        for k in range(column.count):
            i = column.index[k]
            ratio = column.value[i] * inverse
            weight = weights[i] + ratio * (ratio * own - 2 * products[i])
            weights[i] = weight = larger(weight, LEAST_ROW_NORM * larger(1, ratio * ratio))
            rank(&self.violated, i, merit(slack, i, weight, tolerance))
        weights[position] = larger(own * inverse * inverse, LEAST_ROW_NORM)

    cdef int pivot(self, BasisState basis) except -1 nogil:
        cdef BasisEdge* edge = &self.edge
        cdef int position = position_of(edge.blocker)
        cdef int leaving = basis.head[position], entering = edge.variable
        cdef double step, bound = basis.bound_at(edge.blocker), sign = basis.sign[entering]
        if self.first_flip < self.last_flip:
            self.apply_flips(basis)
        step = (basis.x[leaving] - bound) / edge.column.value[position]
        basis.shift_basics(&edge.column, step)
        self.update_weights(basis, position)
        basis.x[entering] += step
        basis.x[leaving] = bound
        # The step must be positive for the perturbed objective to rise.
        step = 0.1 * self.cost_slack * uniform(&basis.seed)
        basis.d[entering] = sign * larger(sign * basis.d[entering], step)
        self.version += 1
        basis.exchange(edge)
        step = merit(basis.bound_slack, position, self.weights[position], basis.primal_tolerance)
        rank(&self.violated, position, step)
        return 0


cdef int stop_at_cutoff(BasisState basis) except -1 nogil:
    cdef int j
    cdef double objective = basis.model.offset
    for j in range(basis.n):
        objective += basis.model.cost[j] * basis.x[j]
    if objective > basis.cutoff:
        with gil:
            claim = bounding(basis)
            if basis.is_proof(claim):
                raise Stopped(claim)
    return 0


cdef inline bint may_be_noise(BasisState basis, int side) noexcept nogil:
    """A small miss that only a tiny pivot can mend is the mark of a redundant row with rounded data.

    That pivot would leave the basis nearly singular, so only a walk at tightened tolerances takes it.
    """
    return basis.primal_tolerance >= FEASIBLE and -basis.bound_slack[side] <= OFF_SURFACE * FEASIBLE


cdef inline double merit(const double* slack, int position, double weight, double tolerance) noexcept nogil:
    """Zero if the position meets its bounds. Otherwise positive, even if its weight has overflowed."""
    cdef double miss = smaller(least_slack(slack, position), 0)
    return larger(miss * miss / weight, DBL_MIN) * (miss < -tolerance)
