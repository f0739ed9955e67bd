"""HAlEM's choice of edge, the one that leads to the best neighbour, found without measuring most edges.

An edge's gain is |reduced cost| times its length, and any one row of the tableau bounds that length from
above. So each edge keeps a few rows that have blocked it, and the search measures edges in the order of
their bounds until no bound exceeds the best gain. The answer is exact.
"""

cimport cython
from libc.math cimport INFINITY, fabs

from surfacelp.plugin cimport (
    BasisEdge, BasisState, Keyed, PricingRule, Vector, allocate, dot_column, heapify, larger, pop,
    position_of, side_ahead, smaller, tolerances,
)

cdef enum:
    KEPT = 3  # rows for each edge
    LEAST_OPEN = 3  # edges, for a solve of a row to be likely to save one of a column
    LEAST_FLIPS = 3  # in a row, before sorting the edges by their own bounds is likely to pay
# Stands for the length of an edge that nothing is known to end, so that such edges still have an order.
cdef double ENDLESS = 1e100
cdef double TIE = 1 + tolerances.TIED_GAIN


# Rows of the tableau that have blocked an edge, with its entries in them.
cdef struct Blockers:
    double entry[KEPT]
    int position[KEPT]
    int next  # the one to give way; a slot not yet used has position m, where every column is 0


@cython.final
cdef class GreatestGain(PricingRule):
    """Holds each edge's blockers, whose entries are those of the present tableau after every exchange."""

    cdef Blockers* blockers  # by variable
    cdef Keyed* open  # edges whose bound on the gain still exceeds the best gain
    cdef int open_count
    cdef BasisEdge trial
    cdef Vector inverse_row, row
    cdef Keyed* by_span  # edges by the gain of going from bound to bound, while only such moves are made
    cdef int span_count, flips
    cdef long long span_refreshes

    def __init__(self, BasisState basis):
        PricingRule.__init__(self, basis, scroll_only=True)
        self.blockers = <Blockers*>self.arena.take(basis.n + basis.m, sizeof(Blockers))
        self.open = <Keyed*>self.arena.take(basis.n + basis.m + 1, sizeof(Keyed))
        self.by_span = <Keyed*>self.arena.take(basis.n + basis.m, sizeof(Keyed))
        allocate(&self.trial.column, self.arena, basis.m, True)
        allocate(&self.inverse_row, self.arena, basis.m, False)
        allocate(&self.row, self.arena, basis.n + basis.m, False)

    cdef bint best_edge(self, BasisState basis, BasisEdge* edge) except -1 nogil:
        if self.flips >= LEAST_FLIPS and self.widest_is_free(basis, edge):
            return True
        edge.variable, edge.gain = -1, 0
        self.improve_on(basis, edge)
        return edge.variable >= 0

    cdef int improve_on(self, BasisState basis, BasisEdge* edge) except -1 nogil:
        cdef int variable, position
        cdef BasisEdge* trial = &self.trial
        cdef double widest = self.open_edges(basis, edge)
        while edge.gain < INFINITY:
            variable = self.take_highest(edge.gain * TIE)
            if variable < 0:
                break
            basis.budget.poll()
            basis.measure(variable, basis.sign[variable], trial)
            position = position_of(trial.blocker)
            if trial.blocker >= 0:
                keep(&self.blockers[variable], position, trial.column.value[position])
            if trial.gain > edge.gain:
                edge[0], trial[0] = trial[0], edge[0]
            elif trial.blocker >= 0 and self.open_count >= LEAST_OPEN:
                self.tighten(basis, position)
        self.flips = self.flips + 1 if edge.gain * TIE >= widest else 0
        self.span_count = 0
        return 0

    cdef double open_edges(self, BasisState basis, BasisEdge* best) noexcept nogil:
        """List the edges that might beat `best`. Return the most that any gains from bound to bound."""
        cdef int j, k, slot, count = 0, skipped = best.variable
        cdef const double* slack = basis.bound_slack
        cdef const double* lo = basis.model.lo
        cdef const double* up = basis.model.up
        cdef Blockers* known
        cdef Keyed* open = self.open
        cdef double length, fall, slope, sign, widest = 0
        cdef double floor = best.gain * TIE, tolerance = basis.primal_tolerance
        for k in range(basis.prune_improving()):
            j = basis.improving[k]
            known, sign, slope = &self.blockers[j], basis.sign[j], fabs(basis.d[j])
            length = smaller(up[j] - lo[j], ENDLESS)
            widest = larger(widest, slope * length)
            for slot in range(KEPT):
                fall = sign * known.entry[slot]
                length = smaller(length_to(slack, known.position[slot], fall, tolerance), length)
            open[count] = Keyed(slope * length, j)
            count += (slope * length > floor) & (j != skipped)
        self.open_count = count
        return widest

    cdef int take_highest(self, double floor) noexcept nogil:
        """Close the edges whose bound is not above `floor`, then take out the highest. -1 if none is left."""
        cdef int k, count = 0, highest = -1
        cdef Keyed* open = self.open
        cdef double most = floor
        for k in range(self.open_count):
            open[count] = open[k]
            if open[k].key > most:
                most, highest = open[k].key, count
            count += open[k].key > floor
        if highest < 0:
            return -1
        k = open[highest].item
        self.open_count = count - 1
        open[highest] = open[count - 1]
        return k

    cdef void tighten(self, BasisState basis, int position) noexcept nogil:
        """Bound every open edge by one more row. A row that blocked one edge tends to block others."""
        cdef int j, k
        cdef double entry, bound
        basis.solve_inverse_row(position, &self.inverse_row)
        cdef long long a_column = 2 + basis.model.start[basis.n] // (basis.n + 1)
        cdef bint by_rows = 2 * basis.rows.cost(&self.inverse_row) < self.open_count * a_column
        if by_rows:
            basis.rows.combine(&self.inverse_row, basis.sign, &self.row)
        for k in range(self.open_count):
            j = self.open[k].item
            entry = self.row.value[j] if by_rows else dot_column(basis.model, j, self.inverse_row.value)
            bound = length_to(basis.bound_slack, position, basis.sign[j] * entry, basis.primal_tolerance)
            bound *= fabs(basis.d[j])
            if bound < self.open[k].key:
                self.open[k].key = bound
                keep(&self.blockers[j], position, entry)

    cdef bint widest_is_free(self, BasisState basis, BasisEdge* edge) noexcept nogil:
        """Try the edge that would gain most from bound to bound. If no row blocks it, none can beat it.

        Such moves change no reduced cost, so one ordering serves a whole run of them.
        """
        cdef int j, k
        if self.span_count == 0 or self.span_refreshes != basis.refreshes:
            self.span_count, self.span_refreshes = basis.prune_improving(), basis.refreshes
            for k in range(self.span_count):
                j = basis.improving[k]
                self.by_span[k] = Keyed(fabs(basis.d[j]) * (basis.model.up[j] - basis.model.lo[j]), j)
            heapify(self.by_span, self.span_count)
        # An edge stays on top until it has been taken, since a limit may come between.
        while self.span_count and basis.d[self.by_span[0].item] * basis.sign[self.by_span[0].item] >= 0:
            pop(self.by_span, &self.span_count)
        if self.span_count:
            j = self.by_span[0].item
            basis.measure(j, basis.sign[j], edge)
            if edge.blocker < 0:
                return True
        self.flips = 0
        return False

    cdef void forget(self, BasisState basis) noexcept nogil:
        PricingRule.forget(self, basis)
        cdef int j, slot
        for j in range(basis.n + basis.m):
            for slot in range(KEPT):
                self.blockers[j].position[slot], self.blockers[j].entry[slot] = basis.m, 0
        self.flips = self.span_count = 0

    cdef int before_exchange(self, BasisState basis, BasisEdge* edge) except -1 nogil:
        """Keep the blockers' entries current. The pivot row and column are all that this needs."""
        cdef int j, k, slot, position = position_of(edge.blocker)
        cdef double* column = edge.column.value
        cdef const double* row = basis.row.value
        cdef const int* index = basis.row.index
        cdef double ratio, pivot = column[position], inverse = 1 / pivot
        cdef Blockers* blockers = self.blockers
        cdef Blockers* known
        PricingRule.before_exchange(self, basis, edge)
        column[position] = pivot - 1  # so that the pivot row needs no case of its own
        for k in range(basis.row.count):
            j = index[k]
            known, ratio = &blockers[j], row[j] * inverse
            for slot in range(KEPT):
                known.entry[slot] -= ratio * column[known.position[slot]]
        known = &blockers[basis.head[position]]
        known[0] = blockers[edge.variable]
        for slot in range(KEPT):
            known.entry[slot] = (known.position[slot] == position) - inverse * column[known.position[slot]]
        column[position] = pivot
        self.flips = self.span_count = 0
        return 0


cdef inline double length_to(
    const double* slack, int position, double fall, double tolerance
) noexcept nogil:
    """How far an edge can go before this row ends it. An entry that may be rounding gives no bound."""
    cdef double ahead = slack[side_ahead(position, fall)]
    return (ahead * (ahead > tolerance) + (fabs(fall) < tolerances.SAFE_PIVOT) * 1e200) / fabs(fall)


cdef inline void keep(Blockers* known, int position, double entry) noexcept nogil:
    cdef int slot
    for slot in range(KEPT):
        if known.position[slot] == position:
            known.entry[slot] = entry
            return
    known.position[known.next], known.entry[known.next] = position, entry
    known.next = (known.next + 1) % KEPT
