"""HAlEM's choice of edge, the one that leads to the best neighbour, found without measuring most edges.

An edge's gain is |reduced cost| times its length, and any one row of the tableau bounds that length from
above. So each edge keeps a few rows that have blocked it, and the search measures edges in the order of
their bounds until no bound exceeds the best gain. The answer is exact.

The bounds are kept ranked from move to move. Each edge watches the one row that gives its bound, and that
bound stands until the edge is in a pivot row, or the watched row is in the column of a move. Even then the
watched row alone is consulted, as long as it keeps the edge far from being the best.
"""

cimport cython
from libc.math cimport INFINITY, fabs

from surfacelp.plugin cimport (
    BasisEdge, BasisState, Buckets, ItemSet, PricingRule, Ranking, Vector, allocate, dot_column,
    empty_buckets, empty_set, enter, highest, admit, admit_all, key_of, leave, list_above, make_ranking,
    make_set, position_of, rank, side_ahead, smaller, tolerances,
)

cdef enum:
    KEPT = 3  # rows for each edge
    SOLVE_OVERHEAD = 30  # what a solve costs beside its nonzeros, counted in those
# A solve of a row saves about one solve of a column for this many open edges.
cdef double OPEN_PER_SAVING = 1.5
# Stands for the length of an edge that nothing is known to end, so that such edges still have an order.
cdef double ENDLESS = 1e100
# An edge whose bound is below this share of the last move's gain is unlikely to be looked at soon.
cdef double FAR_BEHIND = 0.5
cdef double TIE = 1 + tolerances.TIED_GAIN


# Rows of the tableau that have blocked an edge, with its entries in them.
cdef struct Blockers:
    double entry[KEPT]
    int position[KEPT]
    short next  # the one to give way; a slot not yet used has position m, where every column is 0
    short watched  # the slot that gave the bound, plus 1; or 0 if the edge's own span did


@cython.final
cdef class GreatestGain(PricingRule):
    """Holds each edge's blockers, whose entries are those of the present tableau after every exchange.

    `bounds` is at least the gain of every improving edge that is not in `stale`.
    """

    cdef Blockers* blockers  # by variable
    cdef bint forgotten  # the blockers are those of another basis
    cdef Ranking bounds
    cdef int* watched  # by variable: the position that gives its bound, or m
    cdef Buckets watchers  # the same, by position
    cdef ItemSet stale
    cdef long long bounded_at  # the basis's count of recomputations when all were bounded, or -1
    cdef double last_gain
    cdef double row_work, column_work  # running means over the solves
    cdef int* open  # edges whose bound still exceeds the best gain
    cdef int open_count
    cdef bint all_open_listed
    cdef BasisEdge trial
    cdef Vector inverse_row, row

    def __init__(self, BasisState basis):
        PricingRule.__init__(self, basis, scroll_only=True)
        cdef int j, size = basis.n + basis.m
        self.blockers = <Blockers*>self.arena.take(size, sizeof(Blockers))
        self.open, self.watched = self.arena.ints(size + 1), self.arena.ints(size)
        self.watchers = Buckets(size, self.arena.ints(size + basis.m), self.arena.ints(size + basis.m))
        empty_buckets(&self.watchers, basis.m - 1)
        for j in range(size):
            self.watched[j] = basis.m
        make_ranking(&self.bounds, self.arena, size)
        make_set(&self.stale, self.arena, size)
        allocate(&self.trial.column, self.arena, basis.m, True)
        allocate(&self.inverse_row, self.arena, basis.m, False)
        allocate(&self.row, self.arena, size, False)

    cdef bint best_edge(self, BasisState basis, BasisEdge* edge) except -1 nogil:
        edge.variable, edge.gain = -1, 0
        if basis.improving_count:
            self.improve_on(basis, edge)
        return edge.variable >= 0

    cdef int improve_on(self, BasisState basis, BasisEdge* edge) except -1 nogil:
        cdef int variable, position, least_open
        cdef bint may_tighten
        cdef double bound, worth
        cdef BasisEdge* trial = &self.trial
        self.renew_bounds(basis)
        if edge.variable >= 0:
            self.close(edge.variable)
        self.all_open_listed = False
        while edge.gain < INFINITY:
            variable = highest(&self.bounds, edge.gain * TIE)
            if variable < 0:
                break
            bound = self.tightest_bound(basis, variable) if improves(basis, variable) else 0
            if bound < key_of(&self.bounds, variable):
                rank(&self.bounds, variable, bound)
                continue
            self.close(variable)
            basis.budget.poll()
            basis.measure(variable, basis.sign[variable], trial)
            position = position_of(trial.blocker)
            if trial.blocker >= 0:
                keep(&self.blockers[variable], position, trial.column.value[position])
            self.blockers[variable].watched = 0
            self.column_work += 0.05 * (trial.column.count - self.column_work)
            worth = OPEN_PER_SAVING * (self.row_work + SOLVE_OVERHEAD) / (self.column_work + SOLVE_OVERHEAD)
            may_tighten, least_open = trial.blocker >= 0, 1 + <int>worth
            if trial.gain > edge.gain:
                edge[0], trial[0] = trial[0], edge[0]
                may_tighten &= worth < 1  # the best edge's row closes fewer
            if may_tighten and self.list_open(edge.gain * TIE, least_open) >= least_open:
                self.tighten(basis, position, edge.gain * TIE)
        if edge.variable >= 0:
            self.last_gain = edge.gain
            self.expect_move(basis, &edge.column)
        return 0

    cdef inline void close(self, int variable) noexcept nogil:
        """Leave an edge out of the rest of this search."""
        rank(&self.bounds, variable, 0)
        admit(&self.stale, variable)

    cdef void renew_bounds(self, BasisState basis) noexcept nogil:
        cdef int j, slot
        if self.forgotten:
            self.forgotten = False
            for j in range(basis.n + basis.m):
                for slot in range(KEPT):
                    self.blockers[j].position[slot], self.blockers[j].entry[slot] = basis.m, 0
                self.blockers[j].watched = 0
        if self.bounded_at != basis.recomputations:
            self.bounded_at = basis.recomputations
            self.bound(basis, basis.improving, basis.improving_count)
            basis.prune_improving()
        else:
            self.bound(basis, self.stale.items, self.stale.count)
        empty_set(&self.stale)

    cdef void bound(self, BasisState basis, const int* variables, int count) noexcept nogil:
        """Rank these edges by the rows that they watch, or by all that they keep if that is not enough."""
        cdef int j, k, slot, improving = 0
        cdef const double* slack = basis.bound_slack
        cdef Blockers* known
        cdef int* listed = self.open
        cdef double bound, floor = FAR_BEHIND * self.last_gain, tolerance = basis.primal_tolerance
        for k in range(count):
            j = listed[improving] = variables[k]
            improving += improves(basis, j)
            self.bounds.level[0][j] = 0
        for k in range(improving):
            j = listed[k]
            known, bound = &self.blockers[j], INFINITY
            if known.watched:
                slot = known.watched - 1
                bound = length_to(slack, known.position[slot], basis.sign[j] * known.entry[slot], tolerance)
                bound *= fabs(basis.d[j])
            rank(&self.bounds, j, bound if bound < floor else self.tightest_bound(basis, j))

    cdef inline double tightest_bound(self, BasisState basis, int variable) noexcept nogil:
        """The least bound that an edge's own span and its blockers give. The edge then watches that one."""
        cdef Blockers* known = &self.blockers[variable]
        cdef int slot, watched = 0
        cdef double length, shortest = smaller(basis.model.up[variable] - basis.model.lo[variable], ENDLESS)
        cdef double sign = basis.sign[variable], tolerance = basis.primal_tolerance
        for slot in range(KEPT):
            length = length_to(basis.bound_slack, known.position[slot], sign * known.entry[slot], tolerance)
            watched += (slot + 1 - watched) * (length < shortest)
            shortest = smaller(length, shortest)
        known.watched = watched
        self.watch(variable, known.position[watched - 1] if watched else basis.m, basis.m)
        return fabs(basis.d[variable]) * shortest

    cdef inline void watch(self, int variable, int position, int nowhere) noexcept nogil:
        if self.watched[variable] != position:
            if self.watched[variable] != nowhere:
                leave(&self.watchers, variable)
            if position != nowhere:
                enter(&self.watchers, variable, position)
            self.watched[variable] = position

    cdef void expect_move(self, BasisState basis, Vector* column) noexcept nogil:
        """The slacks of the column's rows are about to change, and with them their watchers' bounds."""
        cdef int j, k, following
        if 2 * column.count > basis.improving_count:
            self.bounded_at = -1
            return
        for k in range(column.count):
            j = self.watchers.after[self.watchers.heads + column.index[k]]
            while j < self.watchers.heads:
                following = self.watchers.after[j]
                if improves(basis, j):
                    admit(&self.stale, j)
                else:
                    self.blockers[j].watched = 0
                    self.watch(j, basis.m, basis.m)
                j = following

    cdef int list_open(self, double floor, int enough) noexcept nogil:
        """Return how many edges are open, or at least `enough`. Once all are listed, they only get fewer."""
        cdef int k, count = 0
        if self.all_open_listed:
            for k in range(self.open_count):
                self.open[count] = self.open[k]
                count += key_of(&self.bounds, self.open[k]) > floor
        else:
            count = list_above(&self.bounds, floor, self.open, enough)
            self.all_open_listed = count < enough
        self.open_count = count
        return count

    cdef void tighten(self, BasisState basis, int position, double floor) noexcept nogil:
        """Bound every open edge by one more row. A row that blocked one edge tends to block others."""
        cdef int j, k
        cdef double entry, bound
        basis.solve_inverse_row(position, &self.inverse_row)
        self.row_work += 0.05 * (self.inverse_row.count - self.row_work)
        cdef long long a_column = 2 + basis.model.start[basis.n] // (basis.n + 1)
        cdef long long cost = basis.rows.cost(&self.inverse_row) + self.inverse_row.count
        cdef int many = <int>min(2 * cost // a_column, basis.n + basis.m) + 1
        cdef bint by_rows = self.list_open(floor, many) >= many
        if by_rows:
            basis.rows.combine(&self.inverse_row, basis.sign, &self.row)
        cdef const int* edges = self.row.index if by_rows else self.open
        for k in range(self.row.count if by_rows else self.open_count):
            j = edges[k]
            if key_of(&self.bounds, j) <= floor:
                continue
            entry = self.row.value[j] if by_rows else dot_column(basis.model, j, self.inverse_row.value)
            bound = length_to(basis.bound_slack, position, basis.sign[j] * entry, basis.primal_tolerance)
            bound *= fabs(basis.d[j])
            if bound < key_of(&self.bounds, j):
                rank(&self.bounds, j, bound)
                self.blockers[j].watched = 1 + keep(&self.blockers[j], position, entry)
                self.watch(j, position, basis.m)

    cdef void forget(self, BasisState basis) noexcept nogil:
        PricingRule.forget(self, basis)
        self.forgotten, self.bounded_at = True, -1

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
        known.watched = 0
        for slot in range(KEPT):
            known.entry[slot] = (known.position[slot] == position) - inverse * column[known.position[slot]]
        column[position] = pivot
        if 2 * basis.row.count > basis.improving_count:
            self.bounded_at = -1
        if self.bounded_at >= 0:
            admit_all(&self.stale, index, basis.row.count)
            admit(&self.stale, basis.head[position])
        return 0


cdef inline bint improves(BasisState basis, int variable) noexcept nogil:
    return basis.d[variable] * basis.sign[variable] < -basis.dual_tolerance


cdef inline double length_to(
    const double* slack, int position, double fall, double tolerance
) noexcept nogil:
    """How far an edge can go before this row ends it. An entry that may be rounding gives no bound."""
    cdef double ahead = slack[side_ahead(position, fall)]
    return (ahead * (ahead > tolerance) + (fabs(fall) < tolerances.SAFE_PIVOT) * 1e200) / fabs(fall)


cdef inline int keep(Blockers* known, int position, double entry) noexcept nogil:
    """Return the slot that now holds the row."""
    cdef int slot
    for slot in range(KEPT):
        if known.position[slot] == position:
            known.entry[slot] = entry
            return slot
    slot = known.next
    known.position[slot], known.entry[slot], known.next = position, entry, (slot + 1) % KEPT
    return slot
