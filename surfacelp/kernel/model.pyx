# cython: binding=True
"""The form in which methods and kernels see a problem."""

cimport cython
from libc.math cimport INFINITY, fabs, isfinite
from libc.string cimport memcmp, memcpy, memset

from surfacelp.kernel.memory cimport doubles_of, ints_of
from surfacelp.kernel.tolerances cimport ACTIVE, FAR_BOUND
from surfacelp.kernel.vectors cimport plain_doubles, plain_ints
from surfacelp.usable cimport first_unusable

import numpy as np


@cython.final
cdef class Model:
    """Minimise c @ x + offset with lower <= (x, A x) <= upper.

    Variables 0 to n_cols - 1 are the columns, and variable n_cols + i is the activity of row i.
    The arrays are shared, not copied, and a method must not change them.
    """

    def __init__(self, c, indptr, indices, data, lower, upper, double offset=0.0):
        self.n_cols = len(c)
        self.n_rows = len(lower) - self.n_cols
        self.c, self.indptr, self.indices, self.data = c, indptr, indices, data
        self.lower, self.upper, self.offset = lower, upper, offset
        self.stall_limit = 1000 + 10 * <long long>len(lower)
        self.cost = doubles_of(c, self.n_cols)
        self.start = ints_of(indptr, self.n_cols + 1)
        self.index = ints_of(indices, self.start[self.n_cols])
        self.value = doubles_of(data, self.start[self.n_cols])
        self.lo = doubles_of(lower, self.n_cols + self.n_rows)
        self.up = doubles_of(upper, self.n_cols + self.n_rows)

    def __reduce__(self):
        return Model, (self.c, self.indptr, self.indices, self.data, self.lower, self.upper, self.offset)

    @staticmethod
    def of(problem):
        """A Problem as a minimisation."""
        return checked_model(problem)[1]

    cdef void multiply(self, const double* x, double* activity, double* terms) noexcept nogil:
        cdef int j, k
        memset(activity, 0, self.n_rows * sizeof(double))
        memset(terms, 0, self.n_rows * sizeof(double))
        for j in range(self.n_cols):
            for k in range(self.start[j], self.start[j + 1] if x[j] != 0 else 0):
                activity[self.index[k]] += self.value[k] * x[j]
                terms[self.index[k]] += fabs(self.value[k] * x[j])

    def row_sums(self, x):
        """Each row's activity at x, and the sum of the sizes of its terms, which sets its rounding error."""
        x, activity, terms = np.ascontiguousarray(x, np.float64), np.empty(self.n_rows), np.empty(self.n_rows)
        cdef int m = self.n_rows
        self.multiply(doubles_of(x, self.n_cols), doubles_of(activity, m), doubles_of(terms, m))
        return activity, terms

    def with_activities(self, x):
        """The value of every variable at x: the columns, and then the rows."""
        return np.concatenate((x, self.row_sums(x)[0]))

    def with_data(self, c=None, lower=None, upper=None):
        """A model with the same matrix, and with these costs or bounds in place of its own."""
        return Model(
            self.c.copy() if c is None else c, self.indptr, self.indices, self.data,
            self.lower.copy() if lower is None else lower, self.upper.copy() if upper is None else upper,
            self.offset,
        )

    def copy(self):
        arrays = self.c, self.indptr, self.indices, self.data, self.lower, self.upper
        return Model(*(array.copy() for array in arrays), self.offset)

    def column_sums(self, y):
        """The same for the products of the columns with row weights y."""
        cdef int j, k
        y, products, terms = np.ascontiguousarray(y, np.float64), np.zeros(self.n_cols), np.zeros(self.n_cols)
        cdef const double* weight = doubles_of(y, self.n_rows)
        cdef double* product = doubles_of(products, self.n_cols)
        cdef double* size = doubles_of(terms, self.n_cols)
        for j in range(self.n_cols):
            for k in range(self.start[j], self.start[j + 1]):
                product[j] += self.value[k] * weight[self.index[k]]
                size[j] += fabs(self.value[k] * weight[self.index[k]])
        return products, terms

    def is_feasible(self, x):
        """Whether x meets every bound as nearly as a point from a file can."""
        activity, terms = self.row_sums(x)
        values, allowed = np.r_[x, activity], ACTIVE * (1 + np.r_[np.abs(x), terms])
        return bool(np.all((values >= self.lower - allowed) & (values <= self.upper + allowed)))

    @property
    def A(self):
        if self.matrix is None:
            from scipy.sparse import csc_array
            self.matrix = csc_array((self.data, self.indices, self.indptr), (self.n_rows, self.n_cols))
        return self.matrix

    @property
    def col_lower(self):
        return self.lower[:self.n_cols]

    @property
    def col_upper(self):
        return self.upper[:self.n_cols]

    @property
    def row_lower(self):
        return self.lower[self.n_cols:]

    @property
    def row_upper(self):
        return self.upper[self.n_cols:]


def checked_model(problem):
    """Return a Problem, checked again since its attributes may have been edited, and it as a minimisation."""
    try:
        model = stated(problem)
        if is_sound(model, problem):
            return problem, model
    except (AttributeError, TypeError, ValueError):
        pass
    from surfacelp.problem import replace, require_problem
    require_problem(problem)
    problem = replace(problem)
    return problem, stated(problem)


cdef bint overwrite(Model model, problem) except -1:
    """Give the model the problem's costs and bounds. False if they are unsound, or its matrix is new."""
    cdef int j, n = model.n_cols, m = model.n_rows
    cdef size_t entries = model.start[n]
    try:
        A, sense = problem.A, problem.sense
        if not (
            A.shape == (m, n) and A.format == "csc" and sense in ("min", "max")
            and is_same(plain_ints(A.indptr, n + 1), model.start, (n + 1) * sizeof(int))
            and is_same(plain_ints(A.indices, entries), model.index, entries * sizeof(int))
            and is_same(plain_doubles(A.data, entries), model.value, entries * sizeof(double))
            and copy_into(model.cost, problem.c, n)
            and copy_into(model.lo, problem.col_lower, n) and copy_into(model.lo + n, problem.row_lower, m)
            and copy_into(model.up, problem.col_upper, n) and copy_into(model.up + n, problem.row_upper, m)
        ):
            return False
        model.offset = problem.offset
    except (AttributeError, TypeError):
        return False
    if sense == "max":
        model.offset = -model.offset
        for j in range(n):
            model.cost[j] = -model.cost[j]
    return has_sound_vectors(model)


cdef inline bint is_same(const void* given, const void* own, size_t size) noexcept:
    return given != NULL and memcmp(given, own, size) == 0


cdef bint copy_into(double* target, array, int size) noexcept:
    cdef const double* source = plain_doubles(array, size)
    if source != NULL:
        memcpy(target, source, size * sizeof(double))
    return source != NULL


cdef bint take_vectors(Model model, Model source) noexcept:
    """Copy the costs and bounds of a model of the same shape. Return whether any has changed."""
    cdef size_t costs = model.n_cols * sizeof(double), bounds = costs + model.n_rows * sizeof(double)
    if not (
        model.offset != source.offset or memcmp(model.cost, source.cost, costs)
        or memcmp(model.lo, source.lo, bounds) or memcmp(model.up, source.up, bounds)
    ):
        return False
    model.offset = source.offset
    memcpy(model.cost, source.cost, costs)
    memcpy(model.lo, source.lo, bounds)
    memcpy(model.up, source.up, bounds)
    return True


cdef bint is_extension(Model new, Model old) noexcept:
    """Whether the new matrix is the old one with rows and columns appended."""
    cdef int j, k, at
    if new.n_rows < old.n_rows or new.n_cols < old.n_cols:
        return False
    for j in range(old.n_cols):
        at = new.start[j]
        if new.start[j + 1] - at < old.start[j + 1] - old.start[j]:
            return False
        for k in range(old.start[j], old.start[j + 1]):
            if new.index[at] != old.index[k] or new.value[at] != old.value[k]:
                return False
            at += 1
        if at < new.start[j + 1] and new.index[at] < old.n_rows:
            return False
    return True


def has_far_bound(Model model not None):
    cdef int j
    for j in range(model.n_cols + model.n_rows):
        if FAR_BOUND <= -model.lo[j] < INFINITY or FAR_BOUND <= model.up[j] < INFINITY:
            return True
    return False


cpdef int first_crossed(Model model):
    """The first variable whose lower bound is above its upper one, or -1."""
    cdef int j
    for j in range(model.n_cols + model.n_rows):
        if model.lo[j] > model.up[j]:
            return j
    return -1


cdef Model stated(problem):
    A = problem.A
    lower = np.concatenate((problem.col_lower, problem.row_lower))
    upper = np.concatenate((problem.col_upper, problem.row_upper))
    if problem.sense == "max":
        return Model(-problem.c, A.indptr, A.indices, A.data, lower, upper, -problem.offset)
    return Model(problem.c.copy(), A.indptr, A.indices, A.data, lower, upper, problem.offset)


cdef bint is_sound(Model model, problem) except -1:
    cdef int j, k, previous, n = model.n_cols, m = model.n_rows
    if problem.A.format != "csc" or problem.A.shape != (m, n) or problem.sense not in ("min", "max"):
        return False
    if len(problem.col_lower) != n or len(problem.col_upper) != n:
        return False
    cdef bint sound = has_sound_vectors(model) and model.start[0] == 0
    for j in range(n):
        if not 0 <= model.start[j] <= model.start[j + 1] <= model.start[n]:
            return False
        previous = -1
        for k in range(model.start[j], model.start[j + 1]):
            sound &= previous < model.index[k] < m and model.value[k] != 0 and isfinite(model.value[k])
            previous = model.index[k]
    return sound


cdef bint has_sound_vectors(Model model) noexcept:
    cdef int size = model.n_cols + model.n_rows
    return isfinite(model.offset) and (
        first_unusable(model.cost, model.n_cols, 0) == first_unusable(model.lo, size, -INFINITY)
        == first_unusable(model.up, size, INFINITY) == -1
    )
