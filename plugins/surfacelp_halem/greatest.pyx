"""HAlEM's choice of edge, the one that leads to the best neighbour, found without measuring most edges.

An edge's gain is |reduced cost| times its length, and any one row of the tableau bounds that length from
above. So each edge keeps a few rows that have blocked it, and the search measures edges in the order of
their bounds until no bound exceeds the best gain. The answer is exact.

The bounds are kept ranked from move to move. Each edge watches the one row that gives its bound, and that
bound stands until the edge is in a pivot row, or the watched row is in the column of a move.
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
    LEAST_OPEN = 3  # edges, for a solve of a row to be likely to save one of a column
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
    """Holds each edge's blockers, whose entries are those of the present tableau after every exchange.

    `bounds` is at least the gain of every improving edge that is not in `stale`.
    """

    cdef Blockers* blockers  # by variable
    cdef bint forgotten  # the blockers are those of another basis
    cdef Ranking bounds
    cdef int* watched  # by variable: the position that gives its bound, or m
    cdef Buckets watchers  # the same, by position
    cdef ItemSet stale
    cdef long long bounded_at  # the basis's count of upheavals when all were bounded, or -1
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
        cdef int variable, position
        cdef BasisEdge* trial = &self.trial
        self.renew_bounds(basis)
        if edge.variable >= 0:
            self.close(edge.variable)
        self.all_open_listed = False
        while edge.gain < INFINITY:
            variable = highest(&self.bounds, edge.gain * TIE)
            if variable < 0:
                break
            self.close(variable)
            if not improves(basis, variable):
                continue
            basis.budget.poll()
            basis.measure(variable, basis.sign[variable], trial)
            position = position_of(trial.blocker)
            if trial.blocker >= 0:
                keep(&self.blockers[variable], position, trial.column.value[position])
            if trial.gain > edge.gain:
                edge[0], trial[0] = trial[0], edge[0]
            elif trial.blocker >= 0 and self.list_open(edge.gain * TIE, LEAST_OPEN) >= LEAST_OPEN:
                self.tighten(basis, position, edge.gain * TIE)
        if edge.variable >= 0:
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
        if self.bounded_at != basis.upheavals:
            self.bounded_at = basis.upheavals
            self.bound(basis, basis.improving, basis.improving_count)
            basis.prune_improving()
        else:
            self.bound(basis, self.stale.items, self.stale.count)
        empty_set(&self.stale)

    cdef void bound(self, BasisState basis, const int* variables, int count) noexcept nogil:
        """Rank these edges by the least bound that their own span and their blockers give."""
        cdef int j, k, slot, position, improving = 0
        cdef const double* slack = basis.bound_slack
        cdef Blockers* known
        cdef int* listed = self.open
        cdef double length, shortest, tolerance = basis.primal_tolerance
        for k in range(count):
            j = listed[improving] = variables[k]
            improving += improves(basis, j)
            self.bounds.level[0][j] = 0
        for k in range(improving):
            j = listed[k]
            known, position = &self.blockers[j], basis.m
            shortest = smaller(basis.model.up[j] - basis.model.lo[j], ENDLESS)
            for slot in range(KEPT):
                length = length_to(slack, known.position[slot], basis.sign[j] * known.entry[slot], tolerance)
                position += (known.position[slot] - position) * (length < shortest)
                shortest = smaller(length, shortest)
            rank(&self.bounds, j, fabs(basis.d[j]) * shortest)
            self.watch(j, position, basis.m)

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
                keep(&self.blockers[j], position, entry)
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


cdef inline void keep(Blockers* known, int position, double entry) noexcept nogil:
    cdef int slot
    for slot in range(KEPT):
        if known.position[slot] == position:
            known.entry[slot] = entry
            return
    known.position[known.next], known.entry[known.next] = position, entry
    known.next = (known.next + 1) % KEPT
