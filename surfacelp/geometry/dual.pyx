"""Dual steps toward the surface: make one violated bound active, until none is left or one cannot be met.

The row is chosen by dual steepest edge (Forrest and Goldfarb, "Steepest-Edge Simplex Algorithms for Linear
Programming"), and a long step flips the bounded variables that it passes. Dual steps need reduced costs
that do not improve, so they borrow some; see Steering.
"""

cimport cython
from libc.math cimport INFINITY, fabs

from surfacelp.linalg.heap cimport heapify, pop
from surfacelp.linalg.memory cimport uniform
from surfacelp.linalg.vector cimport accumulate, allocate, append, clear, larger, smaller
from surfacelp.tolerances cimport IMPROVING, PIVOT_DRIFT, SAFE_PIVOT, SINGULAR

# By Steering: the weight of the true reduced costs, the size of the random part, and the slack of the
# ratio test, which buys larger pivots.
cdef double[3] TRUE_PART = [0, 1, 1]
cdef double[3] RANDOM_PART = [1, 1e-2, 1e-9]
cdef double[3] JITTER = [1e-4, 1e-6, 1e-9]
cdef double LEAST_WEIGHT = 1e-4
cdef enum:
    STEPPED = -4


@cython.final
cdef class DualSteps:
    def __init__(self, Frame frame):
        cdef Arena arena = Arena()
        self.arena = arena
        self.weights, self.violated = arena.doubles(frame.m), arena.ints(frame.m + 1)
        self.listed = arena.flags(frame.m)
        self.breaks = <Keyed*>arena.take(frame.n + frame.m + 1, sizeof(Keyed))
        allocate(&self.edge.column, arena, frame.m, True)
        allocate(&self.products, arena, frame.m, False)
        allocate(&self.flips, arena, frame.m, False)

    cdef int run(self, Frame frame, Steering steering, Step step) except -1 nogil:
        """Return REACHED, DISTURBED, or the index into `room` of a bound that cannot be met."""
        cdef int i, end = STEPPED
        cdef long long steps = 0, refreshes = -1, patience = 1000 + 5 * <long long>(frame.n + frame.m)
        if not frame.borrowed_costs:  # else a limit has cut this run short, and it goes on
            for i in range(frame.m):
                self.weights[i] = 1
            self.borrow_costs(frame, steering)
        while end == STEPPED:
            if refreshes != frame.refreshes:
                refreshes = frame.refreshes
                self.list_violated(frame)
            end = self.iterate(frame, step)
            if frame.repairs:
                end = DISTURBED
            steps += 1
            if steps % patience == 0:
                # So long a run is circling or chasing rounding. The finish takes up what is let go here.
                self.borrow_costs(frame, BLIND)
                frame.primal_tolerance *= 10 if steps > patience else 1
        frame.borrowed_costs = False
        frame.compute_reduced_costs()
        return end

    cdef int iterate(self, Frame frame, Step step) except -1 nogil:
        cdef int entering = -1, side = self.worst_side(frame)
        if side >= 0:
            frame.solve_row(side >> 1)
            entering = self.choose_entering(frame, side, SAFE_PIVOT)
        if entering < 0 and frame.stale_steps:
            frame.factored = side < 0
            frame.refresh()
            return STEPPED
        if side < 0:
            return REACHED
        if entering < 0:
            entering = self.choose_entering(frame, side, smaller(SINGULAR, frame.primal_tolerance))
        if entering < 0:
            return side
        frame.budget.check()
        self.edge.variable, self.edge.blocker = entering, side
        frame.solve_column(entering, &self.edge.column)
        if frame.factors.updates and not frame.pivot_drift(&self.edge) <= PIVOT_DRIFT:
            frame.factored = False
            frame.refresh()
            return STEPPED
        if not frame.pivot_drift(&self.edge) < 0.1:
            return side
        self.pivot(frame)
        frame.budget.add(step, 1)
        return STEPPED

    cdef void borrow_costs(self, Frame frame, Steering steering) noexcept nogil:
        """Give every edge a reduced cost that does not improve, with no two alike, so that no step cycles."""
        cdef int j
        cdef double size, fineness = frame.dual_tolerance / IMPROVING if steering == GUIDED else 1
        self.jitter = JITTER[<int>steering] * fineness
        for j in range(frame.n + frame.m):
            size = RANDOM_PART[<int>steering] * fineness * (1 + uniform(&frame.seed))
            size += TRUE_PART[<int>steering] * larger(frame.d[j] * frame.sign[j], 0)
            frame.d[j] = frame.sign[j] * size
        frame.borrowed_costs = True

    cdef void list_violated(self, Frame frame) noexcept nogil:
        cdef int i
        self.violated_count = 0
        for i in range(frame.m):
            self.listed[i] = smaller(frame.room[2 * i], frame.room[2 * i + 1]) < -frame.primal_tolerance
            self.violated[self.violated_count] = i
            self.violated_count += self.listed[i]

    cdef void note_violated(self, Frame frame, Vector* changed) noexcept nogil:
        cdef int i, k, count = self.violated_count
        cdef const double* room = frame.room
        cdef int8_t* listed = self.listed
        cdef int* violated = self.violated
        cdef double tolerance = frame.primal_tolerance
        cdef bint is_new
        for k in range(changed.count):
            i = changed.index[k]
            is_new = (smaller(room[2 * i], room[2 * i + 1]) < -tolerance) > listed[i]
            listed[i] |= is_new
            violated[count] = i
            count += is_new
        self.violated_count = count

    cdef int worst_side(self, Frame frame) noexcept nogil:
        cdef int i, k, count = 0, worst = -1
        cdef const double* room = frame.room
        cdef int8_t* listed = self.listed
        cdef int* violated = self.violated
        cdef double slack, best = 0, tolerance = frame.primal_tolerance
        cdef bint counts
        for k in range(self.violated_count):
            i = violated[k]
            slack = smaller(room[2 * i], room[2 * i + 1])
            counts = slack < -tolerance
            listed[i] = counts
            violated[count] = i
            count += counts
            if counts & (slack * slack > best * self.weights[i]):
                best, worst = slack * slack / self.weights[i], i
        self.violated_count = count
        return -1 if worst < 0 else 2 * worst + (room[2 * worst] >= 0)

    cdef int choose_entering(self, Frame frame, int side, double least) noexcept nogil:
        """The long-step ratio test. Return -1 if all the edges together cannot meet the bound."""
        cdef int j, k, count = 0, best = -1
        cdef const double* row = frame.row.value
        cdef const double* d = frame.d
        cdef const double* sign = frame.sign
        cdef const double* lo = frame.model.lo
        cdef const double* up = frame.model.up
        cdef Keyed* breaks = self.breaks
        cdef double slope, cost, way = 1 if side & 1 else -1, farthest = INFINITY, pivot = 0
        cdef double shortfall = -frame.room[side] - frame.primal_tolerance
        for k in range(frame.row.count):
            j = frame.row.index[k]
            slope, cost = way * sign[j] * row[j], d[j] * sign[j]
            if (slope > least) & (cost <= farthest * slope):
                breaks[count] = Keyed(-cost / slope, j)
                count += 1
                if slope * (up[j] - lo[j]) >= shortfall:
                    farthest = smaller(farthest, (larger(cost, 0) + self.jitter) / slope)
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
            farthest = smaller(farthest, (larger(d[j] * sign[j], 0) + self.jitter) / fabs(row[j]))
        for k in range(count):
            if -breaks[k].key <= farthest and fabs(row[breaks[k].item]) > pivot:
                best, pivot = breaks[k].item, fabs(row[breaks[k].item])
        # A shorter step is better than a pivot much smaller than one that it has passed.
        for k in range(count, self.last_flip if count else 0):
            if fabs(row[breaks[k].item]) > 100 * pivot:
                self.first_flip = k + 1
                return breaks[k].item
        return best

    cdef void apply_flips(self, Frame frame) noexcept nogil:
        cdef int j, k, at
        cdef double change
        cdef Vector* flips = &self.flips
        clear(flips)
        for at in range(self.first_flip, self.last_flip):
            j = self.breaks[at].item
            change = frame.x[j]
            frame.flip(j, frame.sign[j])
            change = frame.x[j] - change
            if j >= frame.n:
                flips.count = accumulate(flips.index, flips.value, flips.count, j - frame.n, -change)
                continue
            for k in range(frame.model.start[j], frame.model.start[j + 1]):
                flips.count = accumulate(
                    flips.index, flips.value, flips.count, frame.model.index[k], change * frame.model.value[k]
                )
        frame.factors.solve(flips)
        frame.shift_basics(flips, 1)
        self.note_violated(frame, flips)

    cdef void update_weights(self, Frame frame, int position) noexcept nogil:
        cdef int i, k
        cdef Vector* column = &self.edge.column
        cdef double ratio, weight = 0, inverse = 1 / column.value[position]
        clear(&self.products)
        for k in range(frame.inverse_row.count):
            i = frame.inverse_row.index[k]
            append(&self.products, i, frame.inverse_row.value[i])
            weight += frame.inverse_row.value[i] * frame.inverse_row.value[i]
        frame.factors.solve(&self.products)
        for k in range(column.count):
            i = column.index[k]
            ratio = column.value[i] * inverse
            self.weights[i] += ratio * (ratio * weight - 2 * self.products.value[i])
            self.weights[i] = larger(self.weights[i], LEAST_WEIGHT * larger(1, ratio * ratio))
        self.weights[position] = larger(weight * inverse * inverse, LEAST_WEIGHT)

    cdef int pivot(self, Frame frame) except -1 nogil:
        cdef Line* edge = &self.edge
        cdef int position = edge.blocker >> 1, leaving = frame.head[position], entering = edge.variable
        cdef double bound = frame.model.up[leaving] if edge.blocker & 1 else frame.model.lo[leaving]
        cdef double step, sign = frame.sign[entering]
        if self.first_flip < self.last_flip:
            self.apply_flips(frame)
        self.update_weights(frame, position)
        step = (frame.x[leaving] - bound) / edge.column.value[position]
        frame.shift_basics(&edge.column, step)
        frame.x[entering] += step
        frame.x[leaving] = bound
        # The step must be positive for the borrowed objective to rise.
        frame.d[entering] = sign * larger(sign * frame.d[entering], 0.1 * self.jitter * uniform(&frame.seed))
        frame.exchange(edge)
        self.note_violated(frame, &edge.column)
        return 0
