"""Pricing: the choice of edge. This base class takes the steepest; a method's own rule overrides that.

Every rule keeps the edges' lengths during a scroll, which steers by them. The update is the projected one of
Forrest and Goldfarb, "Steepest-Edge Simplex Algorithms for Linear Programming".
"""

from surfacelp.geometry.sides cimport position_of
from surfacelp.kernel.tolerances cimport LEAST_EDGE_NORM
from surfacelp.linalg.rowwise cimport dot_column
from surfacelp.linalg.vector cimport allocate, clear, larger
from surfacelp.kernel.model cimport BASIC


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
        for k in range(basis.prune_improving()):
            j = basis.improving[k]
            if d[j] * d[j] > most * norms[j]:
                most, best = d[j] * d[j] / norms[j], j
        return best if best >= 0 or not basis.improving_count else basis.improving[0]

    cdef void restart_norms(self, BasisState basis) noexcept nogil:
        """Measure lengths over the variables that are nonbasic now, in which every edge has length 1."""
        cdef int j
        for j in range(basis.n + basis.m):
            self.norms[j], self.reference[j] = 1, basis.status[j] != BASIC
        self.started = True

    def measure_exactly(self, BasisState basis):
        """Measure lengths in the space of the columns, at the price of one solve for each edge."""
        cdef int i, j, k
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
        self.started = False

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
        if not self.started:
            return 0
        clear(products)
        for k in range(edge.column.count):
            i = edge.column.index[k]
            entry = edge.column.value[i] * reference[basis.head[i]]
            norm += entry * entry
            products.value[i], products.index[count] = entry, i
            count += entry != 0
        products.count = count
        basis.factors.btran(products)
        for k in range(basis.row.count):
            j = basis.row.index[k]
            ratio = row[j] * inverse
            entry = norms[j] + ratio * (ratio * norm - 2 * dot_column(basis.model, j, products.value))
            norms[j] = larger(entry, larger(reference[j] + ratio * ratio * own, LEAST_EDGE_NORM))
        norms[basis.head[position]] = larger(norm * inverse * inverse, LEAST_EDGE_NORM)
        return 0
