"""Pricing: the choice of edge. This base class takes the steepest; a method's own rule overrides that.

Every rule keeps the edges' lengths during a scroll, which steers by them. The update is the projected one of
Forrest and Goldfarb, "Steepest-Edge Simplex Algorithms for Linear Programming".
"""

from libc.float cimport DBL_MIN

from surfacelp.geometry.sides cimport position_of
from surfacelp.kernel.tolerances cimport LEAST_EDGE_NORM
from surfacelp.linalg.ranking cimport (
    empty_set, highest, admit, admit_all, key_of, make_ranking, make_set, rank,
)
from surfacelp.linalg.rowwise cimport dot_column
from surfacelp.linalg.vector cimport allocate, clear, larger
from surfacelp.kernel.model cimport BASIC

cdef enum:
    RANKING_COST = 4  # edges that can be looked at for the price of ranking one
    SEARCH_COST = 32  # edges that can be ranked for the price of one search


cdef class PricingRule(PivotListener):
    """Holds the edges' squared lengths, which are current whenever `started` is true.

    At each vertex a walk calls `best_edge`. If that offers none, the walk scrolls by `steepest`, and hands
    the edge that ends the scroll to `improve_on`. Each change of basis is announced as to any PivotListener,
    and a subclass that overrides those calls must pass them on to this class.
    """

    def __init__(self, BasisState basis, bint scroll_only=False):
        self.arena, self.scroll_only = Arena(), scroll_only
        self.norms = self.arena.doubles(basis.n + basis.m)
        self.reference = self.arena.doubles(basis.n + basis.m)
        allocate(&self.products, self.arena, basis.m, False)
        allocate(&self.combined, self.arena, basis.n + basis.m, False)
        make_ranking(&self.slopes, self.arena, basis.n + basis.m)
        make_set(&self.changed, self.arena, basis.n + basis.m)
        make_set(&self.disturbed, self.arena, basis.n + basis.m)
        self.all_disturbed, self.ranked_at = True, -1

    cdef bint best_edge(self, BasisState basis, BasisEdge* edge) except -1 nogil:
        """Measure the edge to move along. Return False to have the basis scrolled instead.

        The scroll ends at the first steepest edge that leads somewhere, which is all that this rule asks.
        """
        return False

    cdef int improve_on(self, BasisState basis, BasisEdge* edge) except -1 nogil:
        """The scroll has ended at `edge`. Replace it if this basis has a better one."""
        return 0

    cdef int steepest(self, BasisState basis) noexcept nogil:
        """The improving edge on which the objective falls fastest, or -1."""
        cdef int j, k, best = -1
        cdef const double* d = basis.d
        cdef const double* norms = self.norms
        cdef double most = 0
        if not self.started:
            self.restart_norms(basis)
        if self.ranked_at == basis.recomputations or (
            2 * RANKING_COST * (self.row_length + SEARCH_COST) < basis.improving_count
        ):
            return self.steepest_ranked(basis)
        for k in range(basis.prune_improving()):
            j = basis.improving[k]
            if d[j] * d[j] > most * norms[j]:
                most, best = d[j] * d[j] / norms[j], j
        return best if best >= 0 or not basis.improving_count else basis.improving[0]

    cdef int steepest_ranked(self, BasisState basis) noexcept nogil:
        """The same edge, at a cost that follows the pivot rows since the last call."""
        cdef int j, k
        cdef double key
        if self.ranked_at != basis.recomputations:
            self.ranked_at = basis.recomputations
            admit_all(&self.changed, basis.improving, basis.prune_improving())
        for k in range(self.changed.count):
            j = self.changed.items[k]
            rank(&self.slopes, j, squared_slope(basis, j, self.norms[j]))
        empty_set(&self.changed)
        while True:
            j = highest(&self.slopes, 0)
            key = 0 if j < 0 else squared_slope(basis, j, self.norms[j])
            if j < 0 or key == key_of(&self.slopes, j):
                return j
            rank(&self.slopes, j, key)  # it has stopped improving, which need not be announced

    cdef void note_changed(self, BasisState basis, const int* variables, int count) noexcept nogil:
        if RANKING_COST * <long long>count > basis.improving_count:
            self.ranked_at = -1
        if self.ranked_at >= 0:
            admit_all(&self.changed, variables, count)

    cdef void restart_norms(self, BasisState basis) noexcept nogil:
        """Measure lengths over the variables that are nonbasic now, in which every edge has length 1."""
        cdef int j, k, count = basis.n + basis.m if self.all_disturbed else self.disturbed.count
        for k in range(count):
            j = k if self.all_disturbed else self.disturbed.items[k]
            self.norms[j], self.reference[j] = 1, basis.status[j] != BASIC
        if self.all_disturbed:
            self.ranked_at = -1
        self.note_changed(basis, self.disturbed.items, self.disturbed.count)
        empty_set(&self.disturbed)
        self.started, self.all_disturbed = True, False

    def measure_exactly(self, BasisState basis):
        """Measure lengths in the space of the columns, at the price of one solve for each edge."""
        cdef int i, j, k
        self.started, self.all_disturbed, self.ranked_at = False, True, -1
        with nogil:
            for j in range(basis.n + basis.m):
                self.norms[j] = self.reference[j] = j < basis.n
                if basis.sign[j] != 0:
                    basis.budget.poll()
                    basis.solve_column(j, &self.products)
                    for k in range(self.products.count):
                        i = self.products.index[k]
                        self.norms[j] += (basis.head[i] < basis.n) * self.products.value[i] ** 2
                self.norms[j] = larger(self.norms[j], LEAST_EDGE_NORM)
        self.started = True

    cdef void forget(self, BasisState basis) noexcept nogil:
        self.started, self.all_disturbed, self.ranked_at = False, True, -1

    cdef int before_exchange(self, BasisState basis, BasisEdge* edge) except -1 nogil:
        cdef int i, j, k, count = 0, position = position_of(edge.blocker)
        cdef double* norms = self.norms
        cdef const double* reference = self.reference
        cdef const double* row = basis.row.value
        cdef Vector* products = &self.products
        cdef double entry, ratio, own = reference[edge.variable], norm = own
        cdef double inverse = 1 / edge.column.value[position]
        if edge.length > 0 and self.scroll_only:
            self.started = False
        self.row_length += 0.1 * (basis.row.count - self.row_length)
        self.note_changed(basis, basis.row.index, basis.row.count)
        admit(&self.changed, basis.head[position])
        admit(&self.disturbed, basis.head[position])
        admit(&self.disturbed, edge.variable)
        if not self.started:
            return 0
        admit_all(&self.disturbed, basis.row.index, basis.row.count)
        clear(products)
        for k in range(edge.column.count):
            i = edge.column.index[k]
            entry = edge.column.value[i] * reference[basis.head[i]]
            norm += entry * entry
            products.value[i], products.index[count] = entry, i
            count += entry != 0
        products.count = count
        basis.factors.btran(products)
        cdef double by_columns = basis.row.count * (1 + basis.model.start[basis.n] / (basis.n + 1.0))
        cdef bint by_rows = 3 * (basis.rows.cost(products) + products.count) < by_columns
        if by_rows:
            basis.rows.combine(products, basis.sign, &self.combined)
        for k in range(basis.row.count):
            j = basis.row.index[k]
            ratio = row[j] * inverse
            entry = self.combined.value[j] if by_rows else dot_column(basis.model, j, products.value)
            entry = norms[j] + ratio * (ratio * norm - 2 * entry)
            norms[j] = larger(entry, larger(reference[j] + ratio * ratio * own, LEAST_EDGE_NORM))
        norms[basis.head[position]] = larger(norm * inverse * inverse, LEAST_EDGE_NORM)
        return 0


cdef inline double squared_slope(BasisState basis, int variable, double norm) noexcept nogil:
    cdef double slope = basis.d[variable] * basis.sign[variable]
    return larger(slope * slope / norm, DBL_MIN) * (slope < -basis.dual_tolerance)
