"""Fejér sweeps that remember their pushes, and so end at the nearest point.

As in Algorithm 1, every violated row pushes the point along its normal, all at once. But each row keeps the
sum y of its pushes, and takes them back while it has slack. The point is p = v - A.T y, clipped to the
bounds. That makes a sweep a proximal gradient step on the dual of the projection, so it may be as long as
the curvature allows, and may have momentum (Nesterov's, restarted whenever it points uphill).
"""

cimport cython
from libc.math cimport fabs

from surfacelp.plugin cimport larger, smaller, tolerances

import numpy as np

# A row may be missed by this share of its activity, and by the rounding of the largest variable.
cdef double MET = tolerances.ROW_MET
cdef double ROUNDING = 2 * tolerances.LAST_BITS
# The step creeps up after each success, to find out when the curvature has fallen.
cdef double GROWTH = 1.02
cdef double LONGEST_STEP = 1e6


@cython.final
cdef class Sweeps:
    """One projection, which `advance` carries on. It changes `p` and `y` in place. The rows have length 1."""

    cdef readonly object x
    cdef readonly bint converged
    cdef object run, rows, columns, pushes
    cdef const double[::1] lower, upper
    cdef double[::1] point, p, y, last_p, last_y, push
    cdef Py_ssize_t n, m
    cdef double step, momentum, largest
    cdef long long streak

    def __init__(self, run, lower, upper, p, y):
        self.run, self.lower, self.upper, self.p, self.y = run, lower, upper, p, y
        self.n, self.m = len(p), len(y)
        self.rows, self.columns = range(self.m), range(self.m, self.m + self.n)
        self.point = self.x = np.empty(self.n)
        self.push = self.pushes = np.empty(self.m)
        self.last_p, self.last_y = np.zeros(self.n), np.zeros(self.m)
        self.step = 1

    def advance(self, long long most):
        """Sweep until `x` is the projection, or `most` times. Return how many times."""
        cdef const double[::1] activity, shift
        cdef long long done
        for done in range(most + 1):
            with nogil:
                self.look_ahead()
            activity = self.run(self.x, self.rows)
            with nogil:
                self.converged = self.find_pushes(activity)
            if self.converged or done == most:
                return done
            shift = self.run(self.pushes, self.columns)
            with nogil:
                self.take(shift)

    cdef inline double clip(self, Py_ssize_t j, double value) noexcept nogil:
        return smaller(larger(value, self.lower[j]), self.upper[j])

    cdef inline double clipped_shift(self, Py_ssize_t j, double shift) noexcept nogil:
        """As much of a shift as the bounds allow. Subtracting two points would lose a small one."""
        return smaller(larger(shift, self.point[j] - self.upper[j]), self.point[j] - self.lower[j])

    cdef void look_ahead(self) noexcept nogil:
        cdef Py_ssize_t j
        cdef double largest = 0, momentum = self.streak / (self.streak + 3.0)
        for j in range(self.n):
            self.point[j] = self.clip(j, self.p[j] + momentum * self.last_p[j])
            largest = larger(largest, fabs(self.point[j]))
        self.momentum, self.largest = momentum, largest

    cdef bint find_pushes(self, const double[::1] activity) noexcept nogil:
        """Return whether every row is met, and those that push are active."""
        cdef Py_ssize_t i
        cdef double release, above, below, push, step = self.step, floor = MET + ROUNDING * self.largest
        cdef bint settled = True
        for i in range(self.m):
            release = -(self.y[i] + self.momentum * self.last_y[i])
            above, below = activity[i] - self.upper[self.n + i], activity[i] - self.lower[self.n + i]
            self.push[i] = push = smaller(larger(release, step * above), step * below)
            settled &= fabs(push) <= step * (floor + MET * fabs(activity[i]))
        return settled

    cdef void take(self, const double[::1] shift) noexcept nogil:
        """Apply the pushes, which move p by -shift. If they overshoot, shorten the step instead."""
        cdef Py_ssize_t i, j
        cdef double size = 0, agreement = 0, curvature = 0, momentum = self.momentum
        cdef double carried
        for i in range(self.m):
            size += self.push[i] * self.push[i]
            agreement += self.push[i] * (momentum * self.last_y[i] + self.push[i])
        for j in range(self.n):
            carried = self.p[j] + momentum * self.last_p[j]
            curvature += shift[j] * self.clipped_shift(j, shift[j] + (self.point[j] - carried))
        if self.step * curvature > size:
            self.step = larger(0.1 * self.step, 0.7 * size / curvature)
            return
        for i in range(self.m):
            carried = momentum * self.last_y[i]
            self.last_y[i] = carried + self.push[i]
            self.y[i] = (self.y[i] + carried) + self.push[i]
        for j in range(self.n):
            self.last_p[j] = momentum * self.last_p[j] - shift[j]
            self.p[j] += self.last_p[j]
        self.streak = self.streak + 1 if agreement > 0 else 0
        self.step = smaller(self.step * (2 if curvature == 0 else GROWTH), LONGEST_STEP)
