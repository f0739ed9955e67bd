"""The projection of the objective onto a face, kept factorised while the face changes.

A face holds some variables (columns or rows) on a bound. The projection d and the multipliers solve

    weight d = Aᵀy + z - c,    r = A d,

in which each variable has two unknowns, a slope (in d or r) and a multiplier (in z or y). The slope of a
held variable is zero, and so is the multiplier of a released one. What is left is a square system, and to
hold or release a variable is to exchange one of its columns. So the sparse LU of a basis and its update serve
here too, and a held bound costs no more than a fixed variable.
"""

cimport cython

from surfacelp.kernel.memory cimport doubles_of, flags_of
from surfacelp.linalg.vector cimport allocate, append, clear

import numpy as np

from surfacelp.kernel.outcome import Outcome, Stopped
from surfacelp.result import Status

# A weight near 1 gives the sparsest factors, but squares the condition of the face. One near the face's least
# singular value does not (Björck, "Numerical Methods for Least Squares Problems"), so it falls when it must.
cdef double FIRST_WEIGHT = 2.0 ** -3, LIGHTER = 2.0 ** -5, LEAST_WEIGHT = 2.0 ** -30


@cython.final
cdef class Face:
    """Holds which variables are held, and the factors of the system above, which is never singular.

    `compute_direction` fills in `value`. To hold or release a variable, call `respond` and then `switch`.
    """

    def __init__(self, Model model not None, sides, Budget budget not None):
        """Begin with the variables in `sides` held. If they are nearly dependent, hold only the columns."""
        cdef int size = model.n_cols + model.n_rows
        self.arena, self.model, self.budget, self.n, self.size = Arena(), model, budget, model.n_cols, size
        self.weight = FIRST_WEIGHT
        self.system = system_of(model, self.weight)
        self.factors = Factors(self.system)
        self.refiner = Refiner(self.system, self.factors)
        self.sides, self.values = np.array(sides, np.int8), np.zeros(size)
        self.side, self.value = flags_of(self.sides, size), doubles_of(self.values, size)
        self.head, self.unknowns = self.arena.ints(size), self.arena.doubles(2 * size + 1)
        allocate(&self.column, self.arena, size, True)
        allocate(&self.row, self.arena, size, True)
        if not self.try_to_factorize():
            self.sides[self.n:] = 0
            self.factorize()

    cdef int unknown(self, int variable, bint held) noexcept nogil:
        """The place of a variable's multiplier, or else its slope, among the unknowns d, y, 1, z, r."""
        return variable + self.size + 1 if held == (variable < self.n) else variable

    cdef int factorize(self) except -1 nogil:
        while not self.try_to_factorize():
            if not self.lighten():
                with gil:
                    raise Stopped(Outcome(Status.NUMERICAL_TROUBLE, message="The face turned singular."))
        return 0

    cdef bint try_to_factorize(self) except -1 nogil:
        cdef int k
        for k in range(self.size):
            self.head[k] = self.unknown(k, self.side[k] != 0)
        return self.factors.factorize(self.head, self.budget) == 0

    cdef int lighten(self) except -1 nogil:
        """Lower the weight, if it can still fall, and say whether it did. The factors are then stale."""
        cdef int k
        if self.weight <= LEAST_WEIGHT:
            return False
        self.weight *= LIGHTER
        for k in range(self.n):
            self.system.value[self.system.start[k]] = self.weight
        for k in range(self.size):
            self.value[k] /= 1 if self.side[k] else LIGHTER
        return True

    cdef void compute_direction(self) noexcept nogil:
        """Compute the slopes and multipliers from the data, refined so that a short d is exact too."""
        cdef int k
        for k in range(self.size):
            self.unknowns[self.unknown(k, self.side[k] == 0)] = 0
            self.unknowns[self.head[k]] = self.value[k]
        self.unknowns[self.size] = 1
        self.refiner.settle_values(self.head, self.unknowns, True)
        for k in range(self.size):
            self.value[k] = self.unknowns[self.head[k]]

    cdef void settle(self, double* x) noexcept nogil:
        """Move x, which has a value for each variable, to the nearest point of the face."""
        cdef int k
        for k in range(self.size):
            if self.side[k]:
                x[k] = self.model.lo[k] if self.side[k] > 0 else self.model.up[k]
            self.unknowns[self.unknown(k, False)] = x[k]
            self.unknowns[self.unknown(k, True)] = self.weight * x[k] if k < self.n else 0
        self.unknowns[self.size] = 0
        self.refiner.settle_values(self.head, self.unknowns, True)
        for k in range(self.size):
            x[k] = self.unknowns[self.unknown(k, False)]

    cdef double respond(self, int variable) noexcept nogil:
        """Put in `column` how much each value falls as the variable's other unknown rises from zero.

        Return how much the variable's own value rises. That is a sum of squares, and so is more exact than
        its entry of `column`.
        """
        cdef int i, k, entering = self.unknown(variable, self.side[variable] == 0)
        cdef Vector* column = &self.column
        cdef double squares = self.side[variable] != 0 and variable < self.n
        clear(column)
        if entering > self.size:
            append(column, variable, -1)
        else:
            for k in range(self.system.start[entering], self.system.start[entering + 1]):
                append(column, self.system.index[k], self.system.value[k])
        self.factors.ftran(column)
        for k in range(column.count):
            i = column.index[k]
            squares += ((i < self.n) & (self.side[i] == 0)) * column.value[i] * column.value[i]
        return self.weight * squares

    cdef int switch(self, int variable, int side, bint trusted) except -1 nogil:
        """Hold or release the variable that `respond` was last given. Factorise anew unless `trusted`."""
        self.side[variable], self.head[variable] = side, self.unknown(variable, side != 0)
        if not trusted and self.factors.updates == 0:  # then it is not the updates that are at fault
            self.lighten()
        if not trusted or self.factors.needs_refactorization():
            return self.factorize()
        self.factors.find_spike(variable, &self.row)
        return self.factors.update(variable, &self.column, &self.row)


cdef Model system_of(Model model, double weight):
    """The columns of d, y and the constant 1. Those of z and r are the rows' own variables."""
    n, m, entries = model.n_cols, model.n_rows, model.start[model.n_cols]
    rows, data, diagonal = model.indices[:entries], model.data[:entries], model.indptr[:n]
    cols, by_row = np.repeat(np.arange(n), np.diff(model.indptr)), np.argsort(rows, kind="stable")
    counts = np.concatenate(([0], np.diff(model.indptr) + 1, np.bincount(rows, minlength=m), [n]))
    indices = np.concatenate((np.insert(rows + n, diagonal, np.arange(n)), cols[by_row], np.arange(n)))
    data = np.concatenate((np.insert(data, diagonal, weight), -data[by_row], model.c))
    unused = np.zeros(2 * (n + m) + 1)
    indptr = counts.cumsum(dtype=np.int32)
    return Model(unused[:n + m + 1], indptr, indices.astype(np.int32), data, unused, unused)
