"""Scales rows, columns, costs and bounds toward 1, by powers of two so that no digit changes."""

cimport cython
from libc.math cimport INFINITY, exp2, fabs
from libc.stdint cimport uint64_t
from libc.string cimport memcpy

from surfacelp.kernel.exact cimport power_of_two
from surfacelp.kernel.memory cimport Arena, doubles_of
from surfacelp.kernel.tolerances cimport FAR_BOUND, FAR_OUT, STRAY_BOUND
from surfacelp.kernel.vectors cimport plain_doubles
from surfacelp.linalg.vector cimport larger, smaller
from surfacelp.kernel.model cimport Model

import numpy as np

from surfacelp.kernel.outcome import Outcome
from surfacelp.result import Status

cdef enum:
    MOST_PASSES = 20
# These are in binary orders of magnitude.
cdef double SETTLED = 0.5
cdef double STRAY = 45  # an entry this far below the largest of both its row and its column is rounding
cdef double TORN = 40  # the balance may spread the bounds and the costs this much more than equilibration
cdef double MOST_ORDERS = 200  # keeps absurd data from overflowing


def scale_factors(Model model not None):
    """The factors of a `Scaling`, without its copy of the model."""
    factors = np.empty(model.n_cols + model.n_rows)
    cdef double* factor = doubles_of(factors, len(factors))
    cdef Arena arena = Arena()
    with nogil:
        balance(model, factor, arena)
        if spread(model, factor) > TORN:
            equilibrate_if_tighter(model, factor, arena)
        centre_bounds(model, factor)
    return factors


def largest_bound(Model model not None, factors):
    """The largest bound in units of `factors`. Far bounds count only if there are no others."""
    cdef int j, size = model.n_cols + model.n_rows
    cdef const double* factor = doubles_of(factors, size)
    cdef double bound, near = 0, far = 0
    for j in range(size):
        for bound in (-model.lo[j], model.up[j]):
            if bound < FAR_BOUND:
                near = larger(near, fabs(bound) / factor[j])
            elif bound < INFINITY:
                far = larger(far, bound / factor[j])
    return near or far


@cython.final
cdef class Scaling:
    """A scaled copy of a model. A variable is `factors` times its scaled self; so is the objective, by
    `cost_factor`."""

    cdef readonly Model model
    cdef readonly object factors
    cdef readonly double cost_factor
    cdef double* factor
    cdef int balanced  # the number of variables when the factors were chosen together

    def __init__(self, Model model not None, factors=None):
        cdef int j, k, n = model.n_cols, size = model.n_cols + model.n_rows
        self.factors, self.balanced = scale_factors(model) if factors is None else factors, size
        self.factor = doubles_of(self.factors, size)
        self.model = Model(
            np.empty(n), model.indptr, model.indices, np.empty(model.start[n]), np.empty(size), np.empty(size)
        )
        cdef Arena arena = Arena()
        cdef double* inverse = arena.doubles(model.n_rows)
        with nogil:
            for k in range(model.n_rows):
                inverse[k] = 1 / self.factor[n + k]
            for j in range(n):
                for k in range(model.start[j], model.start[j + 1]):
                    self.model.value[k] = model.value[k] * (self.factor[j] * inverse[model.index[k]])
        self.update(model)

    def update(self, Model model not None):
        """Take the costs and bounds of a model with the same matrix, in place."""
        cdef int j
        if (model.n_cols, model.n_rows) != (self.model.n_cols, self.model.n_rows):
            raise ValueError("the model has another shape")
        self.cost_factor = typical_cost(model, self.factor)
        for j in range(model.n_cols):
            self.model.cost[j] = model.cost[j] * (self.factor[j] / self.cost_factor)
        for j in range(model.n_cols + model.n_rows):
            self.model.lo[j], self.model.up[j] = model.lo[j] / self.factor[j], model.up[j] / self.factor[j]
        self.model.offset = model.offset / self.cost_factor

    def extended(self, Model model not None):
        """The scaling with more lines, where the old ones keep their factors. None once half are new."""
        if model.n_cols + model.n_rows > 2 * self.balanced:
            return None
        factors = np.empty(model.n_cols + model.n_rows)
        extend_factors(model, doubles_of(factors, len(factors)), self.model, self.factor)
        cdef Scaling longer = Scaling(model, factors)
        longer.balanced = self.balanced
        return longer

    def scale_point(self, x):
        return x / self.factors[:self.model.n_cols]

    def scale_duals(self, row_duals):
        return row_duals * self.factors[self.model.n_cols:] / self.cost_factor

    def restore_point(self, x):
        return x * self.factors[:self.model.n_cols]

    def unscale(self, outcome, double noise=0.0):
        """Undo the scaling of an outcome in place. Values and duals within `noise` of zero become zero."""
        self.unscale_vector(outcome.x, False, 1, noise)
        self.unscale_vector(outcome.row_duals, True, self.cost_factor, noise)
        if outcome.ray is not None:
            self.unscale_vector(outcome.ray, outcome.status == Status.INFEASIBLE, 1, 0)
        return outcome

    def restore(self, outcome, double noise=0.0):
        """The same for a copy."""
        parts = outcome.x, outcome.row_duals, outcome.ray
        x, y, ray = [None if part is None else np.array(part, np.float64) for part in parts]
        return self.unscale(Outcome(outcome.status, x, y, ray, outcome.basis, outcome.message), noise)

    cdef int unscale_vector(self, scaled, bint over_rows, double times, double noise) except -1:
        cdef int k, n = self.model.n_cols, size = self.model.n_rows if over_rows else n
        cdef double* value = <double*>plain_doubles(scaled, size)
        if value == NULL and scaled is not None:
            value = doubles_of(scaled, size)
        for k in range(size if value else 0):
            if fabs(value[k]) <= noise:
                value[k] = 0
            value[k] *= times / self.factor[n + k] if over_rows else self.factor[k]
        return 0


cdef int extend_factors(Model model, double* factor, Model old, const double* old_factor) except -1:
    """Balance each new column against the old rows, and then each new row against all columns."""
    cdef int i, j, k, count, n = model.n_cols
    cdef double total, usual = 0
    cdef Arena arena = Arena()
    cdef int* counts = arena.ints(model.n_rows)
    cdef double* totals = arena.doubles(model.n_rows)
    memcpy(factor, old_factor, old.n_cols * sizeof(double))
    memcpy(factor + n, old_factor + old.n_cols, old.n_rows * sizeof(double))
    for j in range(old.n_cols):
        usual += order_of(factor[j]) / old.n_cols
    for j in range(old.n_cols, n):
        total = count = 0
        for k in range(model.start[j], model.start[j + 1]):
            if model.index[k] < old.n_rows:
                total, count = total + order_of(factor[n + model.index[k]] / model.value[k]), count + 1
        factor[j] = factor_of(total / count if count else usual)
    for j in range(n if model.n_rows > old.n_rows else 0):
        k = model.start[j + 1] - 1
        while k >= model.start[j] and model.index[k] >= old.n_rows:
            totals[model.index[k]] += order_of(model.value[k] * factor[j])
            counts[model.index[k]] += 1
            k -= 1
    for i in range(old.n_rows, model.n_rows):
        factor[n + i] = factor_of(totals[i] / counts[i] if counts[i] else usual)
    return 0


cdef inline double order_of(double value) noexcept nogil:
    """About log2 |value|, to within 0.09, read from its bits."""
    cdef uint64_t bits = 0
    memcpy(&bits, &value, sizeof(double))
    return <long long>(bits & 0x7FFFFFFFFFFFFFFFULL) * (1.0 / 4503599627370496.0) - 1023


cdef inline double factor_of(double order) noexcept nogil:
    return power_of_two(exp2(larger(-MOST_ORDERS, smaller(order, MOST_ORDERS))))


cdef int balance(Model model, double* factor, Arena arena) except -1 nogil:
    """Bring the entries' logarithms near 0 in the least-squares sense, by rows and columns in turn.

    Its limit does not depend on how the model was scaled before.
    """
    cdef int i, j, k, _, n = model.n_cols, m = model.n_rows
    cdef float* order = <float*>arena.take(2 * <Py_ssize_t>model.start[n], sizeof(float))
    cdef float* weight = order + model.start[n]
    cdef double* row = arena.doubles(3 * m + n)
    cdef double* total = row + m
    cdef double* row_share = total + m
    cdef double* col_share = row_share + m
    cdef double mean, change
    weigh_entries(model, order, weight, total)
    for j in range(n):
        for k in range(model.start[j], model.start[j + 1]):
            col_share[j] += weight[k]
            row_share[model.index[k]] += weight[k]
            row[model.index[k]] += weight[k] * order[k]
        col_share[j] = 1 / larger(col_share[j], 1)
    for i in range(m):
        row_share[i] = 1 / larger(row_share[i], 1)
        row[i], total[i] = row[i] * row_share[i], 0
    for _ in range(MOST_PASSES):
        for j in range(n):
            mean = 0
            for k in range(model.start[j], model.start[j + 1]):
                mean += weight[k] * (row[model.index[k]] - order[k])
            factor[j] = mean = mean * col_share[j]
            for k in range(model.start[j], model.start[j + 1]):
                total[model.index[k]] += weight[k] * (order[k] + mean)
        change = 0
        for i in range(m):
            change = larger(change, fabs(total[i] * row_share[i] - row[i]))
            row[i], total[i] = total[i] * row_share[i], 0
        if change < SETTLED:
            break
    for j in range(n + m):
        factor[j] = factor_of(factor[j] if j < n else row[j - n])
    return 0


cdef void weigh_entries(Model model, float* order, float* weight, double* row_most) noexcept nogil:
    """Take each entry's logarithm, and give it the weight 1, or 0 if it is stray."""
    cdef int j, k
    cdef double col_most, least = INFINITY, most = -INFINITY
    for k in range(model.start[model.n_cols]):
        order[k], weight[k] = <float>order_of(model.value[k]), 1
        least, most = smaller(least, order[k]), larger(most, order[k])
    if most - least < STRAY:
        return
    for j in range(model.n_rows):
        row_most[j] = -INFINITY
    for k in range(model.start[model.n_cols]):
        row_most[model.index[k]] = larger(row_most[model.index[k]], order[k])
    for j in range(model.n_cols):
        col_most = -INFINITY
        for k in range(model.start[j], model.start[j + 1]):
            col_most = larger(col_most, order[k])
        for k in range(model.start[j], model.start[j + 1]):
            weight[k] = order[k] > smaller(col_most, row_most[model.index[k]]) - STRAY


cdef int equilibrate_if_tighter(Model model, double* factor, Arena arena) except -1 nogil:
    """Where entries decay, as in a store that leaks, they all balance, but the bounds are torn apart.

    Bring each row's largest entry to 1 instead, and then each column's.
    """
    cdef int j, k, n = model.n_cols, size = model.n_cols + model.n_rows
    cdef double* other = arena.doubles(size)
    for k in range(model.start[n]):
        other[n + model.index[k]] = larger(other[n + model.index[k]], fabs(model.value[k]))
    for j in range(n, size):
        other[j] = factor_of(order_of(other[j] or 1))
    for j in range(n):
        for k in range(model.start[j], model.start[j + 1]):
            other[j] = larger(other[j], fabs(model.value[k]) / other[n + model.index[k]])
        other[j] = factor_of(-order_of(other[j] or 1))
    if spread(model, other) + TORN < spread(model, factor):
        memcpy(factor, other, size * sizeof(double))
    return 0


cdef double spread(Model model, const double* factor) noexcept nogil:
    """The orders of magnitude that the scaled bounds span, and those of the scaled costs."""
    cdef int j
    cdef double size
    cdef double[2] bound_range = [INFINITY, -INFINITY], cost_range = [INFINITY, -INFINITY]
    for j in range(model.n_cols + model.n_rows):
        size = telling_bound(model, j, FAR_BOUND)
        if size:
            widen(bound_range, order_of(size / factor[j]))
        if j < model.n_cols and model.cost[j]:
            widen(cost_range, order_of(model.cost[j] * factor[j]))
    return larger(bound_range[1] - bound_range[0], 0) + larger(cost_range[1] - cost_range[0], 0)


cdef inline void widen(double* ends, double order) noexcept nogil:
    ends[0], ends[1] = smaller(ends[0], order), larger(ends[1], order)


cdef double telling_bound(Model model, int variable, double far) noexcept nogil:
    """The size of the bound nearer to zero, or of the other if that one is zero. A far one tells nothing."""
    cdef double lo = model.lo[variable], up = model.up[variable]
    cdef double size = smaller(fabs(lo), fabs(up)) or larger(fabs(lo), fabs(up))
    return 0 if size == INFINITY or (size >= far and lo <= 0 <= up) else size


cdef double usual_bound(Model model, const double* factor, double far) noexcept nogil:
    """The geometric mean of the telling bounds, scaled by `factor` if it is given, or 0 if there is none."""
    cdef int j, count = 0
    cdef double size, largest = 0, total = 0
    for j in range(model.n_cols + model.n_rows):
        largest = larger(largest, telling_bound(model, j, far))
    for j in range(model.n_cols + model.n_rows):
        size = telling_bound(model, j, far)
        if size > STRAY_BOUND * smaller(largest, 1):
            total += order_of(size / factor[j] if factor else size)
            count += 1
    return factor_of(total / count) if count else 0


cdef void centre_bounds(Model model, double* factor) noexcept nogil:
    """One factor on every variable leaves the matrix alone. Spend it on making the bounds about 1.

    A bound is far only beside the others, or a change of units would change which bounds count.
    """
    cdef int j
    cdef double far = larger(FAR_BOUND, FAR_OUT * usual_bound(model, NULL, FAR_BOUND))
    cdef double size = usual_bound(model, factor, far) or usual_bound(model, factor, FAR_OUT * FAR_BOUND) or 1
    for j in range(model.n_cols + model.n_rows):
        factor[j] *= size


cdef double typical_cost(Model model, const double* factor) noexcept nogil:
    cdef int j, count = 0
    cdef double total = 0
    for j in range(model.n_cols):
        if model.cost[j] != 0 and model.lo[j] != model.up[j]:
            total += order_of(model.cost[j] * factor[j])
            count += 1
    return factor_of(total / max(count, 1))
