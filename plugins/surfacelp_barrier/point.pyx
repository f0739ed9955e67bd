"""The tuned engine's work on vectors. The reference engine states the same equations in NumPy."""

cimport cython
from libc.math cimport fabs

from surfacelp.plugin cimport Arena, Model, doubles_of, ints_of, larger, smaller

import numpy as np

cdef enum:
    SHARES = 8  # how many blends of two directions are compared


# What ends a step: the slack or dual that falls by the greatest share of itself, and that share.
cdef struct Block:
    double rate
    int at


@cython.final
cdef class Direction:
    """A Newton direction, the changes of the products s w at which it aims, and its longest steps."""

    cdef Arena arena
    cdef double* aim
    cdef double* dz
    cdef double* dy
    cdef double* ds
    cdef double* dw
    cdef Block primal, dual

    def __init__(self, Point point):
        cdef Arena arena = Arena()
        self.arena, self.dz, self.dy = arena, arena.doubles(point.n + point.m), arena.doubles(point.m)
        self.aim, self.ds = arena.doubles(point.count), arena.doubles(point.count)
        self.dw = arena.doubles(point.count)

    @property
    def steps(self):
        """The longest primal and dual steps, up to 1."""
        return 1 / larger(self.primal.rate, 1), 1 / larger(self.dual.rate, 1)


@cython.final
cdef class Point:
    """Moves the arrays of an iterate in place. Call `measure` at each new place, before anything else."""

    cdef Arena arena
    cdef Model model
    cdef object arrays
    cdef int n, m, count
    cdef const int* variable
    cdef const double* sign
    cdef const double* bound
    cdef double* z
    cdef double* y
    cdef double* s
    cdef double* w
    cdef double* row_residual
    cdef double* bound_residual
    cdef double* dual_residual
    cdef double* inverse_s
    cdef double* theta  # of the rows' activities: zero for an equation
    cdef double* pull  # the right side of the dual equations, once ds and dw are eliminated

    def __init__(self, form, iterate):
        cdef Arena arena = Arena()
        self.arena, self.model, self.arrays = arena, form.model, (form, iterate)
        cdef int n = self.model.n_cols, m = self.model.n_rows, count = len(form.bounds)
        self.n, self.m, self.count = n, m, count
        self.variable, self.sign = ints_of(form.variables, count), doubles_of(form.signs, count)
        self.bound = doubles_of(form.bounds, count)
        self.z, self.y = doubles_of(iterate.z, n + m), doubles_of(iterate.y, m)
        self.s, self.w = doubles_of(iterate.s, count), doubles_of(iterate.w, count)
        self.row_residual, self.theta = arena.doubles(m), arena.doubles(m)
        self.bound_residual, self.inverse_s = arena.doubles(count), arena.doubles(count)
        self.dual_residual, self.pull = arena.doubles(n + m), arena.doubles(n + m)

    cdef inline bint is_equation(self, int row) noexcept nogil:
        return self.model.lo[self.n + row] == self.model.up[self.n + row]

    def measure(self):
        """The largest primal and dual residuals, both objectives, and the sum of the products s w."""
        cdef int i, j, k, n = self.n
        cdef double rest, primal = 0, dual = 0, objective = 0, dual_objective = 0, products = 0
        with nogil:
            for i in range(self.m):
                self.row_residual[i] = self.z[n + i]
                self.dual_residual[n + i] = 0 if self.is_equation(i) else self.y[i]
                dual_objective += self.y[i] * self.z[n + i] if self.is_equation(i) else 0
            for j in range(n):
                rest = self.model.cost[j]
                objective += rest * self.z[j]
                for k in range(self.model.start[j], self.model.start[j + 1]):
                    self.row_residual[self.model.index[k]] -= self.model.value[k] * self.z[j]
                    rest -= self.model.value[k] * self.y[self.model.index[k]]
                self.dual_residual[j] = rest
            for k in range(self.count):
                j, self.inverse_s[k] = self.variable[k], 1 / self.s[k]
                self.bound_residual[k] = self.sign[k] * (self.z[j] - self.bound[k]) - self.s[k]
                self.dual_residual[j] -= self.sign[k] * self.w[k]
                dual_objective += self.sign[k] * self.w[k] * self.bound[k]
                products += self.s[k] * self.w[k]
                primal = larger(primal, fabs(self.bound_residual[k]) / (1 + fabs(self.bound[k])))
            for i in range(self.m):
                primal = larger(primal, fabs(self.row_residual[i]))
            for j in range(n + self.m):
                dual = larger(dual, fabs(self.dual_residual[j]))
        return primal, dual, objective, dual_objective, products

    def diagonal(self, double least):
        """The diagonal of the Newton system: -Θ⁻¹ for the columns, and Θ for the rows.

        `least` stands for the Θ⁻¹ of a row without bounds.
        """
        diagonal = np.zeros(self.n + self.m)
        cdef double* entry = doubles_of(diagonal, self.n + self.m)
        cdef int i, k
        for k in range(self.count):
            entry[self.variable[k]] -= self.w[k] * self.inverse_s[k]
        for i in range(self.m):
            self.theta[i] = 0 if self.is_equation(i) else 1 / (-entry[self.n + i] or least)
            entry[self.n + i] = self.theta[i]
        return diagonal

    def aim_at_zero(self, Direction direction):
        cdef int k
        for k in range(self.count):
            direction.aim[k] = -self.s[k] * self.w[k]

    def aim_at_centre(self, Direction direction, Direction affine, double mu):
        cdef int k
        for k in range(self.count):
            direction.aim[k] = mu - self.s[k] * self.w[k] - affine.ds[k] * affine.dw[k]

    def aim_into_range(self, Direction direction, Direction earlier, double low, double high):
        """Aim as `earlier` does, and also bring the products that its full step would give into a range."""
        cdef int k
        cdef double product
        for k in range(self.count):
            product = (self.s[k] + earlier.ds[k]) * (self.w[k] + earlier.dw[k])
            direction.aim[k] = earlier.aim[k] + larger(smaller(larger(product, low), high) - product, -high)

    def blend(self, Direction direction, Direction earlier, double least):
        """Take the direction back toward `earlier`, on each side as far as that lengthens the step.

        It keeps at least the share `least`. See Colombo and Gondzio, "Further Development of Multiple
        Centrality Correctors for Interior Point Methods".
        """
        cdef int k
        cdef double primal, dual
        with nogil:
            primal = best_share(self.s, earlier.ds, direction.ds, self.count, least, &direction.primal)
            dual = best_share(self.w, earlier.dw, direction.dw, self.count, least, &direction.dual)
            if primal < 1:
                mix(direction.dz, earlier.dz, self.n + self.m, primal)
                mix(direction.ds, earlier.ds, self.count, primal)
            if dual < 1:
                mix(direction.dy, earlier.dy, self.m, dual)
                mix(direction.dw, earlier.dw, self.count, dual)
            for k in range(self.count if primal < 1 or dual < 1 else 0):
                direction.aim[k] = self.w[k] * direction.ds[k] + self.s[k] * direction.dw[k]

    def products_after(self, Direction direction, double primal, double dual):
        return self.sum_of_products(direction, primal, dual)

    cdef double sum_of_products(self, Direction direction, double primal, double dual) noexcept:
        cdef int k
        cdef double total = 0
        for k in range(self.count):
            total += (self.s[k] + primal * direction.ds[k]) * (self.w[k] + dual * direction.dw[k])
        return total

    def right_side(self, Direction direction):
        right_side = np.empty(self.n + self.m)
        cdef double* entry = doubles_of(right_side, self.n + self.m)
        cdef int j, k, n = self.n
        with nogil:
            for j in range(n + self.m):
                self.pull[j] = self.dual_residual[j]
            for k in range(self.count):
                self.pull[self.variable[k]] -= (
                    self.sign[k] * (direction.aim[k] - self.w[k] * self.bound_residual[k]) * self.inverse_s[k]
                )
            for j in range(n):
                entry[j] = self.pull[j]
            for j in range(self.m):
                entry[n + j] = self.row_residual[j] - self.theta[j] * self.pull[n + j]
        return right_side

    def complete(self, Direction direction, solution):
        """Fill in the direction from the solution (dx, dy) for the latest right side."""
        cdef const double* found = doubles_of(solution, self.n + self.m)
        cdef int j, k, n = self.n
        cdef double ds, dw
        cdef Block primal = Block(0, 0), dual = Block(0, 0)
        with nogil:
            for j in range(n):
                direction.dz[j] = found[j]
            for j in range(self.m):
                direction.dy[j] = found[n + j]
                direction.dz[n + j] = -self.theta[j] * (self.pull[n + j] + found[n + j])
            for k in range(self.count):
                ds = self.sign[k] * direction.dz[self.variable[k]] + self.bound_residual[k]
                dw = (direction.aim[k] - self.w[k] * ds) * self.inverse_s[k]
                direction.ds[k], direction.dw[k] = ds, dw
                meet(&primal, k, self.s[k], ds)
                meet(&dual, k, self.w[k], dw)
        direction.primal, direction.dual = primal, dual

    def step_lengths(self, Direction direction, double least_share, double most_share):
        """Mehrotra's rule: stop where the blocking pair's product is a small share of the mean."""
        cdef double primal, dual
        primal, dual = direction.steps
        cdef double wanted = (1 - least_share) * self.sum_of_products(direction, primal, dual) / self.count
        cdef double product, primal_share = least_share, dual_share = least_share
        cdef int k = direction.primal.at
        if direction.primal.rate:
            product = self.s[k] * (self.w[k] + dual * direction.dw[k])
            primal_share = larger(least_share, 1 - wanted / product if product > 0 else 0)
        k = direction.dual.at
        if direction.dual.rate:
            product = self.w[k] * (self.s[k] + primal * direction.ds[k])
            dual_share = larger(least_share, 1 - wanted / product if product > 0 else 0)
        return (
            smaller(1, smaller(primal_share, most_share) / direction.primal.rate),
            smaller(1, smaller(dual_share, most_share) / direction.dual.rate),
        )

    def move(self, Direction direction, double primal, double dual):
        cdef int k
        for k in range(self.n + self.m):
            self.z[k] += primal * direction.dz[k]
        for k in range(self.m):
            self.y[k] += dual * direction.dy[k]
        for k in range(self.count):
            self.s[k] += primal * direction.ds[k]
            self.w[k] += dual * direction.dw[k]


cdef inline void meet(Block* block, int k, double value, double change) noexcept nogil:
    if -change > block.rate * value:
        block[0] = Block(-change / value, k)


cdef double best_share(
    const double* values, const double* earlier, const double* later, int count, double least, Block* end
) noexcept nogil:
    """The share of `later` in the longest step's blend. `end` is that of `later`, and then the blend's."""
    cdef Block[SHARES] ends
    cdef double[SHARES] shares
    cdef int i, k, best = 0
    cdef double slowest = 1  # what falls at a lower rate ends no step
    if not end.rate > 1:
        return 1
    for i in range(SHARES):
        shares[i], ends[i] = 1 - (1 - least) * i / (SHARES - 1), Block(0, 0)
    for k in range(count):
        if -smaller(earlier[k], later[k]) > slowest * values[k]:
            slowest = end.rate
            for i in range(SHARES):
                meet(&ends[i], k, values[k], earlier[k] + shares[i] * (later[k] - earlier[k]))
                slowest = smaller(slowest, ends[i].rate)
            slowest = larger(slowest, 1)
    for i in range(SHARES):
        if larger(ends[i].rate, 1) < larger(ends[best].rate, 1):
            best = i
    if best:
        end[0] = ends[best] if ends[best].rate > 1 else Block(1, ends[best].at)
    return shares[best]


cdef inline void mix(double* later, const double* earlier, int count, double share) noexcept nogil:
    cdef int k
    for k in range(count):
        later[k] = earlier[k] + share * (later[k] - earlier[k])
