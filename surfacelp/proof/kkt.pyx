"""The residuals of a point and its duals in the conditions of Karush, Kuhn and Tucker.

Sums are carried in two doubles, so a residual is the true one of the numbers at hand. Each is then set
against the rounding of its own terms, and what is left over is its excess. The gate decides about those.
"""

cimport cython
from libc.math cimport INFINITY, NAN, fabs, isfinite

from surfacelp.kernel.exact cimport Sum, add_product, rounded
from surfacelp.kernel.memory cimport Arena, doubles_of
from surfacelp.kernel.model cimport Model
from surfacelp.kernel.tolerances cimport FAR_BOUND, HUGE_DUAL, ILL_CONDITIONED, NEGLIGIBLE_GAP
from surfacelp.kernel.vectors cimport new_doubles, plain_doubles
from surfacelp.linalg.rowwise cimport dot_column
from surfacelp.linalg.vector cimport larger, smaller
from surfacelp.proof.sums cimport bound_for, column_sum, gathered, rounding, sum_rows

import numpy as np


@cython.final
cdef class Kkt:
    """Measures a point, and its duals if it has any. `kkt.pyi` says what each field holds.

    The point is first clipped to the columns' bounds, and a dual that calls for a missing bound is made zero.
    So what is measured is what the user gets. `share` is what a sum may have gathered, of its terms.
    """

    cdef readonly object x, row_duals, reduced_costs
    cdef readonly double objective, bound, primal, dual, gap, whole_gap, weight, dearest, largest, dual_sum
    cdef readonly bint is_finite, is_exact, is_clear
    cdef bint is_well_resolved  # no residual needs the rounding of large terms for its excuse
    cdef double share
    cdef double dual_weight  # the sum of |y| |A| |x|
    cdef double unexplained  # the part of the gap that is beyond rounding, with no terms cancelling
    cdef int n, m
    cdef Arena arena
    # The entries of the fields. Those that an exact proof is never asked for become arrays on demand.
    cdef double* y
    cdef double* d
    cdef double* value
    cdef double* miss
    cdef double* slack
    cdef double* error

    def __init__(self, Model model not None, x, row_duals, double share, dual_tails=None):
        cdef Py_ssize_t n = model.n_cols, m = model.n_rows
        cdef double* point
        self.arena = Arena.__new__(Arena)
        cdef double* terms = self.arena.doubles(3 * m + 3 * (n + m))
        cdef Sum* activity = <Sum*>(terms + m + 3 * (n + m))
        self.value, self.miss = terms + m, terms + m + (n + m)
        self.slack, self.error = self.miss + (n + m), self.miss + (n + m) + m
        self.n, self.m, self.share, self.dual, self.gap = n, m, share, NAN, NAN
        self.is_finite = self.is_exact = self.is_well_resolved = True
        self.x = copied(x, n, &point)
        self.measure_point(model, point, activity, terms)
        if row_duals is not None:
            self.row_duals, self.reduced_costs = copied(row_duals, m, &self.y), new_doubles(n, NULL, &self.d)
            self.dual = self.gap = 0
            self.measure_row_duals(model, activity, terms)
            self.measure_reduced_costs(model, point, dual_tails)
            self.is_exact &= self.unexplained <= gathered(self.weight, NEGLIGIBLE_GAP * share)
            self.bound += self.objective - self.gap
            self.gap = fabs(self.gap) / (1 + fabs(self.objective))
        self.is_exact &= self.is_finite
        self.is_clear = self.is_exact and self.is_well_resolved
        self.is_clear &= self.dual_weight <= ILL_CONDITIONED * self.weight

    def duals_times(self, double sign):
        """The row duals and the reduced costs, for an objective that is `sign` times the model's."""
        if sign > 0 or self.row_duals is None:
            return self.row_duals, self.reduced_costs
        return times(sign, self.y, self.m), times(sign, self.d, self.n)

    @property
    def values(self):
        return times(1, self.value, self.n + self.m)

    @property
    def misses(self):
        return times(1, self.miss, self.n + self.m)

    @property
    def row_errors(self):
        return times(1, self.slack, self.m)

    @property
    def cost_errors(self):
        return times(1, self.error, self.n)

    cdef int measure_point(self, Model model, double* x, Sum* activity, double* terms) except -1:
        cdef int i, j, n = model.n_cols, m = model.n_rows
        cdef double* values = self.value
        cdef double* misses = self.miss
        cdef Sum objective = Sum(model.offset, 0)
        for j in range(n):
            self.is_finite &= isfinite(x[j])
            values[j] = x[j] = clipped(x[j], model.lo[j], model.up[j])
            if model.lo[j] > model.up[j]:
                misses[j] = self.missed(model.lo[j] - x[j], x[j] - model.up[j], 0)
            if x[j] != 0:
                add_product(&objective, model.cost[j], x[j])
                self.weight += fabs(model.cost[j] * x[j])
                self.dearest = larger(self.dearest, fabs(model.cost[j]))
                self.largest = larger(self.largest, fabs(x[j]))
        self.objective = rounded(objective)
        self.is_finite &= isfinite(self.objective)
        sum_rows(model, x, activity, terms)
        for i in range(m):
            values[n + i] = rounded(activity[i])
            self.is_finite &= isfinite(terms[i])
            self.largest = larger(self.largest, fabs(values[n + i]))
            misses[n + i] = self.missed(
                -beyond(activity[i], model.lo[n + i]), beyond(activity[i], model.up[n + i]), terms[i]
            )
            self.slack[i] = fabs(misses[n + i])
        return 0

    cdef int measure_row_duals(self, Model model, const Sum* activity, const double* terms) except -1:
        cdef int i, n = model.n_cols
        cdef double* y = self.y
        cdef double distance
        for i in range(model.n_rows):
            self.is_finite &= isfinite(y[i])
            distance = beyond(activity[i], bound_for(model, n + i, y[i]))
            if y[i] == 0 or not isfinite(distance):
                y[i] = 0
                continue
            self.gap += y[i] * distance
            self.whole_gap += fabs(y[i] * distance)
            self.dual_sum += fabs(y[i])
            self.dual_weight += fabs(y[i]) * terms[i]
            self.slack[i] = larger(self.slack[i], self.excess(fabs(distance), terms[i], fabs(y[i])))
        return 0

    cdef int measure_reduced_costs(self, Model model, const double* x, dual_tails) except -1:
        cdef int j, n = model.n_cols
        cdef const double* y = self.y
        cdef double* d = self.d
        cdef double* errors = self.error
        cdef const double* tails = NULL if dual_tails is None else doubles_of(dual_tails, model.n_rows)
        # Larger duals would round away the costs that matter, so their rounding excuses nothing.
        cdef double most = HUGE_DUAL * (larger(self.weight, self.dearest) or cheapest(model))
        cdef double distance, terms = 0
        for j in range(n):
            d[j] = -rounded(column_sum(model, j, y, -model.cost[j], most, &terms)) + 0.0
            self.is_finite &= isfinite(d[j])
            if d[j] != 0 and not isfinite(bound_for(model, j, d[j])):
                self.dual = larger(fabs(d[j]), self.dual)
            if tails != NULL:
                d[j] -= dot_column(model, j, tails)
            distance = x[j] - bound_for(model, j, d[j])
            if d[j] == 0 or distance == 0 or model.lo[j] > model.up[j]:
                continue
            self.whole_gap += fabs(d[j] * (distance if fabs(distance) < FAR_BOUND else x[j]))
            errors[j] = self.excess(fabs(d[j]), terms, fabs(distance))
            if errors[j] == 0:
                d[j] = 0
            elif isfinite(distance):
                self.gap += d[j] * distance
            else:
                self.bound = -INFINITY
        return 0

    cdef inline double missed(self, double below, double above, double terms) noexcept:
        """The excess of a miss, negative below the lower bound."""
        if below <= 0 and above <= 0:
            return 0
        self.primal = larger(self.primal, larger(below, above))
        return self.excess(larger(below, above), terms, INFINITY) * (1 if above > below else -1)

    cdef inline double excess(self, double residual, double terms, double worth) noexcept:
        """What is left of a residual beyond rounding. Each unit of it widens the gap by `worth`."""
        if residual <= rounding(terms, self.share):
            self.is_well_resolved &= residual <= gathered(terms, self.share)
            return 0
        self.is_exact &= worth < INFINITY
        self.unexplained += residual * worth
        return residual - rounding(terms, 0)


cdef object copied(values, Py_ssize_t size, double** data):
    cdef const double* source = plain_doubles(values, size)
    if source == NULL:
        values = np.array(values, np.float64)
        source = doubles_of(values, size)
    return new_doubles(size, source, data)


cdef object times(double sign, const double* source, Py_ssize_t size):
    cdef Py_ssize_t k
    cdef double* entries
    values = new_doubles(size, NULL, &entries)
    for k in range(size):
        entries[k] = sign * source[k] + 0.0
    return values


cdef inline double clipped(double value, double lower, double upper) noexcept nogil:
    """Between the bounds, even if they cross."""
    return smaller(larger(value, smaller(lower, upper)), larger(lower, upper)) + 0.0


cdef inline double beyond(Sum activity, double bound) noexcept nogil:
    return (activity.high - bound) + activity.low


cdef double cheapest(Model model) noexcept nogil:
    cdef int j
    cdef double least = INFINITY
    for j in range(model.n_cols):
        least = smaller(least, fabs(model.cost[j]) or INFINITY)
    return least
