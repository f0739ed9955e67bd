"""The choice of edge. This base class takes the steepest; a method's own rule overrides that.

Every rule keeps the edges' lengths during a scroll, which steers by them. The update is the projected one of
Forrest and Goldfarb, "Steepest-Edge Simplex Algorithms for Linear Programming".
"""

from surfacelp.linalg.rowwise cimport dot_column
from surfacelp.linalg.vector cimport allocate, clear, larger
from surfacelp.model cimport BASIC

cdef double LEAST_NORM = 1e-6


cdef class Rule(Listener):
    def __init__(self, Frame frame):
        self.arena = Arena()
        self.norms = self.arena.doubles(frame.n + frame.m)
        self.reference = self.arena.doubles(frame.n + frame.m)
        allocate(&self.products, self.arena, frame.m, False)

    cdef bint best_edge(self, Frame frame, Line* edge) except -1 nogil:
        """Measure the edge to move along. Return False to have the basis scrolled instead.

        The scroll ends at the first steepest edge that leads somewhere, which is all that this rule asks.
        """
        return False

    cdef int improve_on(self, Frame frame, Line* edge) except -1 nogil:
        """The scroll has ended at `edge`. Replace it if this basis has a better one."""
        return 0

    cdef int steepest(self, Frame frame) noexcept nogil:
        """The improving edge on which the objective falls fastest, or -1."""
        cdef int j, k, best = -1
        cdef const double* d = frame.d
        cdef const double* norms = self.norms
        cdef double most = 0
        if not self.started:
            self.restart_norms(frame)
        for k in range(frame.prune_improving()):
            j = frame.improving[k]
            if d[j] * d[j] > most * norms[j]:
                most, best = d[j] * d[j] / norms[j], j
        return best if best >= 0 or not frame.improving_count else frame.improving[0]

    cdef void restart_norms(self, Frame frame) noexcept nogil:
        """Measure lengths over the variables that are nonbasic now, in which every edge has length 1."""
        cdef int j
        for j in range(frame.n + frame.m):
            self.norms[j], self.reference[j] = 1, frame.state[j] != BASIC
        self.started = True

    def measure_exactly(self, Frame frame):
        """Measure lengths in the space of the columns, at the price of one solve for each edge."""
        cdef int i, j, k
        with nogil:
            for j in range(frame.n + frame.m):
                self.norms[j] = self.reference[j] = j < frame.n
                if frame.sign[j] != 0:
                    frame.budget.poll()
                    frame.solve_column(j, &self.products)
                    for k in range(self.products.count):
                        i = self.products.index[k]
                        self.norms[j] += (frame.head[i] < frame.n) * self.products.value[i] ** 2
                self.norms[j] = larger(self.norms[j], LEAST_NORM)
        self.started = True

    cdef void forget(self, Frame frame) noexcept nogil:
        self.started = False

    cdef int before_exchange(self, Frame frame, Line* edge) except -1 nogil:
        cdef int i, j, k, count = 0, position = edge.blocker >> 1
        cdef double* norms = self.norms
        cdef const double* reference = self.reference
        cdef const double* row = frame.row.value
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
            entry = edge.column.value[i] * reference[frame.head[i]]
            norm += entry * entry
            products.value[i], products.index[count] = entry, i
            count += entry != 0
        products.count = count
        frame.factors.solve_transposed(products)
        for k in range(frame.row.count):
            j = frame.row.index[k]
            ratio = row[j] * inverse
            entry = norms[j] + ratio * (ratio * norm - 2 * dot_column(frame.model, j, products.value))
            norms[j] = larger(entry, larger(reference[j] + ratio * ratio * own, LEAST_NORM))
        norms[frame.head[position]] = larger(norm * inverse * inverse, LEAST_NORM)
        return 0
