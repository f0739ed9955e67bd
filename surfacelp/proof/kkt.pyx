"""The check of every proof, on the problem as given and with nothing from the method but the proof itself.

Each sum is judged against its own terms, so the check does not depend on how the problem is scaled: a row
of tiny coefficients cannot slip under a fixed tolerance. Entries of the wrong sign are zeroed and points
are clipped to their bounds first, and what is checked is what the user gets.
"""

cimport cython
from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY, NAN, fabs, isfinite

from surfacelp.kernel.exact cimport Sum, add_product, power_of_two, rounded
from surfacelp.kernel.memory cimport Arena, doubles_of
from surfacelp.linalg.vector cimport larger, smaller
from surfacelp.kernel.model cimport Model
from surfacelp.kernel.tolerances cimport CANCELLED, CANCELLED_IF_SETTLED, FAR_BOUND, RAY, ROUNDING

import numpy as np


@cython.final
cdef class KktCheck:
    """How nearly a point is feasible and, given duals, optimal. `error` is the worst relative fault."""

    cdef readonly object x, row_duals, reduced_costs
    cdef public double primal
    cdef readonly double objective, dual, gap, error
    cdef readonly double weight  # the sum of the sizes of the objective's terms
    cdef readonly double relative_gap  # a share of the weight, in which no terms of the gap cancel
    # By what share the objective moves, for each share that the entries of the columns off their bounds do.
    cdef readonly double condition
    cdef readonly bint is_far_out  # whether the point is large enough to be near a far bound
    # How much rounding is magnified: by terms that dwarf the objective, the costs or an active row.
    cdef readonly double sensitivity
    cdef double share

    def __init__(self, Model model not None, x, row_duals=None, bint settled=False):
        self.share = CANCELLED_IF_SETTLED if settled else CANCELLED
        cdef int n = model.n_cols, m = model.n_rows
        cdef Arena arena = Arena()
        cdef double* activity = arena.doubles(2 * m)
        cdef double* terms = activity + m
        self.x = np.array(x, np.float64)
        cdef double* point = doubles_of(self.x, n)
        self.weight = self.check_point(model, point, activity, terms)
        self.dual = self.gap = NAN
        if row_duals is not None:
            self.row_duals, self.reduced_costs = np.array(row_duals, np.float64), np.empty(n)
            self.check_duals(model, point, activity, terms, self.weight)

    cdef double check_point(self, Model model, double* x, double* activity, double* terms) noexcept nogil:
        """Return the sum of the sizes of the objective's terms."""
        cdef int j, n = model.n_cols
        cdef double miss, weight = 0
        cdef Sum objective = Sum(model.offset, 0)
        for j in range(n):
            self.error = self.error if isfinite(x[j]) else INFINITY
            x[j] = smaller(larger(x[j], model.lo[j]), model.up[j]) + 0.0
            if x[j] != 0:
                self.is_far_out |= 2 * fabs(x[j]) > FAR_BOUND
                add_product(&objective, model.cost[j], x[j])
                weight += fabs(model.cost[j] * x[j])
        self.objective = rounded(objective)
        model.multiply(x, activity, terms)
        for j in range(model.n_rows):
            self.is_far_out |= 2 * fabs(activity[j]) > FAR_BOUND
            miss = larger(model.lo[n + j] - activity[j], activity[j] - model.up[n + j])
            if miss > -ROUNDING * terms[j]:
                self.sensitivity = larger(self.sensitivity, CANCELLED * terms[j] / (1 + fabs(activity[j])))
            if not (miss <= 0 and terms[j] < INFINITY):
                self.primal = larger(miss, self.primal)
                self.note(miss - ROUNDING * terms[j], judged_against(activity[j], terms[j], self.share))
        self.error = self.error if isfinite(self.objective) else INFINITY
        return weight

    cdef int check_duals(
        self, Model model, double* x, double* activity, double* terms, double weight
    ) except -1:
        cdef int i, j, n = model.n_cols
        cdef double* y = doubles_of(self.row_duals, model.n_rows)
        cdef double* d = doubles_of(self.reduced_costs, n)
        # The gap sums each multiplier times the distance to its bound. In `unexplained`, none cancel.
        cdef double size = 0, distance, gap = 0, unexplained = 0, rounding = 0, dearest = 0, moving = 0
        self.dual = 0
        for i in range(model.n_rows):
            self.error = self.error if isfinite(y[i]) else INFINITY
            distance = activity[i] - bound_for(model, n + i, y[i])
            if y[i] == 0 or not isfinite(distance):
                y[i] = 0
                continue
            gap += y[i] * distance
            unexplained += fabs(y[i] * distance)
            rounding += fabs(y[i]) * terms[i]
        self.sensitivity = larger(self.sensitivity, rounding / weight if weight else 0)
        self.sensitivity = larger(self.sensitivity, weight / (1 + fabs(self.objective)))
        for j in range(n):
            dearest = larger(dearest, fabs(model.cost[j]))
        for j in range(n):
            d[j] = model.cost[j] - dot(model, j, y, &size)
            moving += size * fabs(x[j]) * (model.lo[j] < x[j] < model.up[j])
            distance = x[j] - bound_for(model, j, d[j])
            if d[j] == 0 or distance == 0:
                continue
            size += fabs(model.cost[j])
            if model.cost[j] != 0:
                self.sensitivity = larger(self.sensitivity, size / dearest)
            if not isfinite(distance):
                self.dual = larger(fabs(d[j]), self.dual)
            if fabs(d[j]) <= ROUNDING * size < INFINITY:
                d[j] = 0
            elif isfinite(distance):
                gap += d[j] * distance
                unexplained += fabs(d[j] * distance)
                rounding += fabs(size * distance)
            else:
                self.note(fabs(d[j]), judged_against(model.cost[j], size, self.share))
        self.condition = moving / weight if weight and moving else cancellation(model, x, activity, terms)
        self.gap = fabs(gap) / (1 + fabs(self.objective))
        unexplained -= ROUNDING * rounding
        self.relative_gap = unexplained / weight if unexplained > 0 else 0
        self.note(unexplained, weight)
        return 0

    cdef inline void note(self, double fault, double size) noexcept nogil:
        if not ((fault <= 0 or fault <= self.error * size) and size < INFINITY):
            self.error = fault / size if isfinite(fault) and 0 < size < INFINITY else INFINITY


def checked_farkas_ray(Model model not None, ray, reach=None):
    """Return row weights, tidied, and the margin by which they prove the model infeasible; or else None.

    They do if the weighted sum of the rows cannot reach the weighted sum of their bounds. Where a column's
    weights only nearly cancel, what is left must not close the margin even if the column is as large as its
    `reach`. Else a ray that grows geometrically would pass on its last digits.
    """
    cdef int i, j, n = model.n_cols
    ray = np.array(ray, np.float64)
    cdef double* y = doubles_of(ray, model.n_rows)
    cdef double entry, bound, size = 0, terms = 0, leak = 0
    cdef const double* sizes = NULL if reach is None else doubles_of(reach, n)
    cdef Sum margin = Sum(0, 0)
    for i in range(model.n_rows):
        y[i] = y[i] if isfinite(bound_for(model, n + i, y[i])) else 0
    if not normalize(y, model.n_rows):
        return None
    for i in range(model.n_rows):
        if y[i] != 0:
            add_product(&margin, y[i], bound_for(model, n + i, y[i]))
            terms += fabs(y[i] * bound_for(model, n + i, y[i]))
    for j in range(n):
        entry = -dot(model, j, y, &size)
        bound = bound_for(model, j, entry)
        if isfinite(bound) and not fabs(entry) <= ROUNDING * size < INFINITY:
            add_product(&margin, entry, bound)
            terms += size * fabs(bound)
        elif not fabs(entry) <= RAY * size < INFINITY:
            return None
        elif sizes != NULL:
            leak += (fabs(entry) + DBL_EPSILON * size) * sizes[j]
    return (ray, rounded(margin)) if rounded(margin) > ROUNDING * terms + leak else None


def checked_direction(Model model not None, ray):
    """Return a direction, tidied, if the objective falls along it and no bound ends it, or else None."""
    cdef int i, j, n = model.n_cols, m = model.n_rows
    ray = np.array(ray, np.float64)
    cdef double* direction = doubles_of(ray, n)
    cdef Arena arena = Arena()
    cdef double* change = arena.doubles(2 * m)
    cdef double slope = 0, terms = 0
    for j in range(n):
        direction[j] = 0 if isfinite(bound_for(model, j, -direction[j])) else direction[j]
    if not normalize(direction, n):
        return None
    for j in range(n):
        slope += model.cost[j] * direction[j]
        terms += fabs(model.cost[j] * direction[j])
    model.multiply(direction, change, change + m)
    for i in range(m):
        if isfinite(bound_for(model, n + i, -change[i])) and not fabs(change[i]) <= RAY * change[m + i]:
            return None
    return ray if slope < -RAY * terms else None


cdef double cancellation(
    Model model, const double* x, const double* activity, const double* terms
) noexcept nogil:
    """How many times the rows' terms exceed the bounds that hold the point. It needs no duals."""
    cdef int k
    cdef double most = 0, held = 0
    for k in range(model.n_rows):
        most, held = larger(most, terms[k]), larger(held, fabs(activity[k]))
    for k in range(model.n_cols):
        held = larger(held, fabs(x[k]) * (x[k] == model.lo[k] or x[k] == model.up[k]))
    return most / held if held else 0


cdef inline double bound_for(Model model, int variable, double multiplier) noexcept nogil:
    return model.lo[variable] if multiplier > 0 else model.up[variable]


cdef inline double judged_against(double value, double terms, double share) noexcept nogil:
    """The size that a sum's fault is a share of: its terms, unless they are large and cancel."""
    return smaller(terms, larger(fabs(value), 1) + share * terms)


cdef inline double dot(Model model, int col, const double* y, double* terms) noexcept nogil:
    cdef int k
    cdef double total = 0, size = 0
    for k in range(model.start[col], model.start[col + 1]):
        total += model.value[k] * y[model.index[k]]
        size += fabs(model.value[k] * y[model.index[k]])
    terms[0] = size
    return total


cdef bint normalize(double* ray, int size) noexcept nogil:
    """Bring the largest entry near 1. Return False for a ray that is zero or not finite."""
    cdef int k
    cdef double most = 0
    for k in range(size):
        if not isfinite(ray[k]):
            return False
        most = larger(most, fabs(ray[k]))
    if not 1e-300 < most < 1e300:
        return False
    for k in range(size):
        ray[k] = ray[k] / power_of_two(most) + 0.0
    return True
