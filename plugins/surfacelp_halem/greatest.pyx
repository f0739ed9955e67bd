"""HAlEM's choice of edge, the one that leads to the best neighbour, found without measuring most edges.

An edge's gain is |reduced cost| times its length, and any one row of the tableau bounds that length from
above. So each edge keeps a few rows that have blocked it, and the search measures edges in the order of
their bounds until no bound exceeds the best gain. The answer is exact.
"""

cimport cython
from libc.math cimport INFINITY, fabs

from surfacelp.geometry.frame cimport Frame
from surfacelp.geometry.ratio cimport Line, side_of
from surfacelp.geometry.rule cimport Rule
from surfacelp.linalg.heap cimport Keyed, heapify, pop
from surfacelp.linalg.rowwise cimport dot_column
from surfacelp.linalg.vector cimport Vector, allocate, larger, smaller
from surfacelp.tolerances cimport SAFE_PIVOT

cdef enum:
    KEPT = 3  # rows for each edge
    LEAST_OPEN = 3  # edges, for a solve of a row to be likely to save one of a column
    LEAST_FLIPS = 3  # in a row, before sorting the edges by their own bounds is likely to pay
# Stands for the length of an edge that nothing is known to end, so that such edges still have an order.
cdef double ENDLESS = 1e100
# Gains this close are a tie, and measuring more edges would only choose by rounding.
cdef double TIE = 1 + 1e-12


# Rows of the tableau that have blocked an edge, with its entries in them.
cdef struct Blockers:
    double entry[KEPT]
    int position[KEPT]
    int next  # the one to give way; a slot not yet used has position m, where every column is 0


@cython.final
cdef class GreatestGain(Rule):
    cdef Blockers* blockers  # by variable
    cdef Keyed* open  # edges whose bound on the gain still exceeds the best gain
    cdef int open_count
    cdef Line trial
    cdef Vector inverse_row, row
    cdef Keyed* by_span  # edges by the gain of going from bound to bound, while only such moves are made
    cdef int span_count, flips
    cdef long long span_refreshes

    def __init__(self, Frame frame):
        Rule.__init__(self, frame)
        self.scroll_only = True
        self.blockers = <Blockers*>self.arena.take(frame.n + frame.m, sizeof(Blockers))
        self.open = <Keyed*>self.arena.take(frame.n + frame.m + 1, sizeof(Keyed))
        self.by_span = <Keyed*>self.arena.take(frame.n + frame.m, sizeof(Keyed))
        allocate(&self.trial.column, self.arena, frame.m, True)
        allocate(&self.inverse_row, self.arena, frame.m, False)
        allocate(&self.row, self.arena, frame.n + frame.m, False)

    cdef bint best_edge(self, Frame frame, Line* edge) except -1 nogil:
        if self.flips >= LEAST_FLIPS and self.widest_is_free(frame, edge):
            return True
        edge.variable, edge.gain = -1, 0
        self.improve_on(frame, edge)
        return edge.variable >= 0

    cdef int improve_on(self, Frame frame, Line* edge) except -1 nogil:
        cdef int variable
        cdef Line* trial = &self.trial
        cdef double widest = self.open_edges(frame, edge)
        while edge.gain < INFINITY:
            variable = self.take_highest(edge.gain * TIE)
            if variable < 0:
                break
            frame.budget.poll()
            frame.measure(variable, frame.sign[variable], trial)
            if trial.blocker >= 0:
                keep(&self.blockers[variable], trial.blocker >> 1, trial.column.value[trial.blocker >> 1])
            if trial.gain > edge.gain:
                edge[0], trial[0] = trial[0], edge[0]
            elif trial.blocker >= 0 and self.open_count >= LEAST_OPEN:
                self.tighten(frame, trial.blocker >> 1)
        self.flips = self.flips + 1 if edge.gain * TIE >= widest else 0
        self.span_count = 0
        return 0

    cdef double open_edges(self, Frame frame, Line* best) noexcept nogil:
        """List the edges that might beat `best`. Return the most that any gains from bound to bound."""
        cdef int j, k, slot, count = 0, skipped = best.variable
        cdef const double* room = frame.room
        cdef const double* lo = frame.model.lo
        cdef const double* up = frame.model.up
        cdef Blockers* known
        cdef Keyed* open = self.open
        cdef double length, fall, slope, sign, widest = 0
        cdef double floor = best.gain * TIE, tolerance = frame.primal_tolerance
        for k in range(frame.prune_improving()):
            j = frame.improving[k]
            known, sign, slope = &self.blockers[j], frame.sign[j], fabs(frame.d[j])
            length = smaller(up[j] - lo[j], ENDLESS)
            widest = larger(widest, slope * length)
            for slot in range(KEPT):
                fall = sign * known.entry[slot]
                length = smaller(length_to(room, known.position[slot], fall, tolerance), length)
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

    cdef void tighten(self, Frame frame, int position) noexcept nogil:
        """Bound every open edge by one more row. A row that blocked one edge tends to block others."""
        cdef int j, k
        cdef double entry, bound
        frame.solve_inverse_row(position, &self.inverse_row)
        cdef long long a_column = 2 + frame.model.start[frame.n] // (frame.n + 1)
        cdef bint by_rows = 2 * frame.rows.cost(&self.inverse_row) < self.open_count * a_column
        if by_rows:
            frame.rows.combine(&self.inverse_row, frame.sign, &self.row)
        for k in range(self.open_count):
            j = self.open[k].item
            entry = self.row.value[j] if by_rows else dot_column(frame.model, j, self.inverse_row.value)
            bound = length_to(frame.room, position, frame.sign[j] * entry, frame.primal_tolerance)
            bound *= fabs(frame.d[j])
            if bound < self.open[k].key:
                self.open[k].key = bound
                keep(&self.blockers[j], position, entry)

    cdef bint widest_is_free(self, Frame frame, Line* edge) noexcept nogil:
        """Try the edge that would gain most from bound to bound. If no row blocks it, none can beat it.

        Such moves change no reduced cost, so one ordering serves a whole run of them.
        """
        cdef int j, k
        if self.span_count == 0 or self.span_refreshes != frame.refreshes:
            self.span_count, self.span_refreshes = frame.prune_improving(), frame.refreshes
            for k in range(self.span_count):
                j = frame.improving[k]
                self.by_span[k] = Keyed(fabs(frame.d[j]) * (frame.model.up[j] - frame.model.lo[j]), j)
            heapify(self.by_span, self.span_count)
        # An edge stays on top until it has been taken, since a limit may come between.
        while self.span_count and frame.d[self.by_span[0].item] * frame.sign[self.by_span[0].item] >= 0:
            pop(self.by_span, &self.span_count)
        if self.span_count:
            j = self.by_span[0].item
            frame.measure(j, frame.sign[j], edge)
            if edge.blocker < 0:
                return True
        self.flips = 0
        return False

    cdef void forget(self, Frame frame) noexcept nogil:
        Rule.forget(self, frame)
        cdef int j, slot
        for j in range(frame.n + frame.m):
            for slot in range(KEPT):
                self.blockers[j].position[slot], self.blockers[j].entry[slot] = frame.m, 0
        self.flips = self.span_count = 0

    cdef int before_exchange(self, Frame frame, Line* edge) except -1 nogil:
        """Keep the blockers' entries current. The pivot row and column are all that this needs."""
        cdef int j, k, slot, position = edge.blocker >> 1
        cdef double* column = edge.column.value
        cdef const double* row = frame.row.value
        cdef const int* index = frame.row.index
        cdef double ratio, pivot = column[position], inverse = 1 / pivot
        cdef Blockers* blockers = self.blockers
        cdef Blockers* known
        Rule.before_exchange(self, frame, edge)
        column[position] = pivot - 1  # so that the pivot row needs no case of its own
        for k in range(frame.row.count):
            j = index[k]
            known, ratio = &blockers[j], row[j] * inverse
            for slot in range(KEPT):
                known.entry[slot] -= ratio * column[known.position[slot]]
        known = &blockers[frame.head[position]]
        known[0] = blockers[edge.variable]
        for slot in range(KEPT):
            known.entry[slot] = (known.position[slot] == position) - inverse * column[known.position[slot]]
        column[position] = pivot
        self.flips = self.span_count = 0
        return 0


cdef inline double length_to(const double* room, int position, double fall, double tolerance) noexcept nogil:
    """How far an edge can go before this row ends it. An entry that may be rounding gives no bound."""
    cdef double slack = room[side_of(position, fall)]
    return (slack * (slack > tolerance) + (fabs(fall) < SAFE_PIVOT) * 1e200) / fabs(fall)


cdef inline void keep(Blockers* known, int position, double entry) noexcept nogil:
    cdef int slot
    for slot in range(KEPT):
        if known.position[slot] == position:
            known.entry[slot] = entry
            return
    known.position[known.next], known.entry[known.next] = position, entry
    known.next = (known.next + 1) % KEPT
