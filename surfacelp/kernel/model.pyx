# cython: binding=True
"""The form in which methods and kernels see a problem."""

cimport cython
from libc.math cimport INFINITY, fabs, isfinite
from libc.string cimport memcmp, memset

from surfacelp.kernel.memory cimport doubles_of, ints_of
from surfacelp.kernel.tolerances cimport ACTIVE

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
        from surfacelp.problem import require_problem
        require_problem(problem)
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
    from surfacelp.problem import replace
    problem = replace(problem)
    return problem, stated(problem)


def has_same_costs_and_bounds(Model a not None, Model b not None):
    if (a.n_cols, a.n_rows, a.offset) != (b.n_cols, b.n_rows, b.offset):
        return False
    cdef size_t costs = a.n_cols * sizeof(double), bounds = (a.n_cols + a.n_rows) * sizeof(double)
    return not (memcmp(a.cost, b.cost, costs) or memcmp(a.lo, b.lo, bounds) or memcmp(a.up, b.up, bounds))


def first_crossed(Model model):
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
    cdef bint sound = isfinite(model.offset) and model.start[0] == 0
    for j in range(n + m):
        sound &= model.lo[j] == -INFINITY or -1e20 < model.lo[j] < 1e20
        sound &= model.up[j] == INFINITY or -1e20 < model.up[j] < 1e20
    for j in range(n):
        if not (isfinite(model.cost[j]) and 0 <= model.start[j] <= model.start[j + 1] <= model.start[n]):
            return False
        previous = -1
        for k in range(model.start[j], model.start[j + 1]):
            sound &= previous < model.index[k] < m and model.value[k] != 0 and isfinite(model.value[k])
            previous = model.index[k]
    return sound
