"""The reduced model, and postsolve: the way back from its answers to the original's."""

cimport cython
from libc.math cimport fabs, isfinite
from libc.stdint cimport int8_t

from surfacelp.kernel.memory cimport doubles_of, flags_of, ints_of
from surfacelp.kernel.model cimport BASIC, FREE
from surfacelp.kernel.tolerances cimport DUAL_NOISE, FAR_BOUND
from surfacelp.presolve.rounding cimport between
from surfacelp.presolve.solution cimport Solution, side_of, value_at
from surfacelp.presolve.workspace cimport COL, ROW, Entry, Line, Workspace

import numpy as np

from surfacelp.kernel.outcome import Outcome
from surfacelp.result import Basis, Status


@cython.final
cdef class Reduction:
    """What presolve made of a model. It keeps the tape and lets the workspace go."""

    def __init__(self, Workspace work not None):
        cdef int var, count = 0
        self.arena, self.tape = Arena(), work.tape
        self.n_cols, self.n_lines = work.n_cols, work.n_lines
        self.origins = self.arena.ints(work.lines_left)
        for var in range(work.n_lines):
            if not work.lines[var].removed:
                self.origins[count] = var
                count += 1
        self.model = remaining_model(work, self.origins)

    def restore_point(self, x):
        """Map a feasible point, vertex or not, to one of the original with the same objective."""
        return self.rewound(x, None, None, False)[0]

    def restore(self, outcome):
        """The same claim about the original model, with each part that `outcome` has.

        An optimal basis is placed by its point and its duals, so those are worked out if they are missing.
        """
        x, row_duals, basis = outcome.x, outcome.row_duals, outcome.basis
        if outcome.status == Status.OPTIMAL and basis is not None and (x is None or row_duals is None):
            from surfacelp.presolve.basic_solution import basic_solution
            x, row_duals = basic_solution(self.model, basis)
        if outcome.status == Status.INFEASIBLE and basis is not None and outcome.ray is not None:
            basis = pressed_by(outcome.ray, self.model, basis)
        restored = Outcome(outcome.status, message=outcome.message)
        if x is not None or row_duals is not None or basis is not None:
            point, duals, status = self.rewound(x, row_duals, basis, False)
            restored.x = None if x is None else point
            restored.row_duals = None if row_duals is None else duals
            restored.basis = None if basis is None else Basis(status[:self.n_cols], status[self.n_cols:])
        if outcome.ray is not None and outcome.status == Status.INFEASIBLE:
            restored.ray = self.rewound(None, outcome.ray, None, True)[1]
        elif outcome.ray is not None and outcome.status == Status.UNBOUNDED:
            restored.ray = self.rewound(outcome.ray, None, None, True)[0]
        return restored

    cdef tuple rewound(self, x, row_duals, basis, bint is_ray):
        """The original's point, row duals and statuses. A part that is not given is taken as zero."""
        cdef int n = self.model.n_cols, m = self.model.n_rows
        point, duals, status = np.zeros(self.n_cols), np.zeros(self.n_lines), np.zeros(self.n_lines, np.int8)
        cdef Solution solution
        solution.x, solution.dual = doubles_of(point, self.n_cols), doubles_of(duals, self.n_lines)
        solution.status, solution.is_ray = flags_of(status, self.n_lines), is_ray
        if x is not None:
            place_values(x, n, self.origins, solution.x)
        if basis is not None:
            place_codes(basis.cols, n, self.origins, solution.status)
            place_codes(basis.rows, m, self.origins + n, solution.status)
        if row_duals is not None:
            place_values(row_duals, m, self.origins + n, solution.dual)
            price_columns(self.model, self.origins, &solution)
            match_statuses(self.model, self.origins, &solution, basis is not None)
        with nogil:
            self.tape.rewind(&solution)
        return point, duals[self.n_cols:], status


cdef pressed_by(ray, Model model, basis):
    """The basis with each nonbasic column on the bound that Farkas's ray presses it against.

    A long dual step sees the ray without moving them. But only there do the rows that gave them those bounds
    come back as nonbasic, which spares the finish a step for each.
    """
    weights = model.column_sums(ray)[0]
    bounds = np.where(weights > 0, model.col_upper, model.col_lower)
    moves = (basis.cols != Basis.BASIC) & (weights != 0) & (np.abs(bounds) < FAR_BOUND)
    sides = np.where(weights > 0, Basis.UPPER, Basis.LOWER)
    return Basis(np.where(moves, sides, basis.cols).astype(np.int8), basis.rows)


cdef Model remaining_model(Workspace work, const int* origins):
    cdef int k, n = 0, nonzeros = 0, count = work.lines_left
    while n < count and origins[n] < work.n_cols:
        nonzeros += work.lines[origins[n]].length
        n += 1
    indptr = np.empty(n + 1, np.int32)
    cdef int* start = ints_of(indptr, n + 1)
    start[0] = 0
    for k in range(n):
        start[k + 1] = start[k] + work.lines[origins[k]].length
    indices, data = np.empty(nonzeros, np.int32), np.empty(nonzeros)
    c, lower, upper = np.empty(n), np.empty(count), np.empty(count)
    cdef Model model = Model(c, indptr, indices, data, lower, upper, work.offset)
    with nogil:
        fill(model, work, origins)
    return model


cdef void fill(Model model, Workspace work, const int* origins) noexcept nogil:
    """Copy the lines that are left. Going row by row leaves each column's indices sorted."""
    cdef int* places = work.marks
    cdef const Line* line
    cdef const Entry* entry
    cdef int var, k, place
    for var in range(work.lines_left):
        line = &work.lines[origins[var]]
        model.lo[var], model.up[var] = line.bounds.lower, line.bounds.upper
        if var < model.n_cols:
            model.cost[var], places[origins[var]] = line.cost, model.start[var]
            continue
        k = line.first
        while k:
            entry = &work.entries[k]
            place = places[entry.line[COL]]
            places[entry.line[COL]] += 1
            model.index[place], model.value[place] = var - model.n_cols, entry.value
            k = entry.next[ROW]


cdef int place_values(array, int count, const int* origins, double* target) except -1:
    array = np.ascontiguousarray(array, np.float64)
    cdef const double* values = doubles_of(array, count)
    for k in range(count):
        target[origins[k]] = values[k]
    return 0


cdef int place_codes(array, int count, const int* origins, int8_t* target) except -1:
    array = np.ascontiguousarray(array, np.int8)
    cdef const int8_t* codes = flags_of(array, count)
    for k in range(count):
        target[origins[k]] = codes[k]
    return 0


cdef void price_columns(Model model, const int* origins, Solution* solution) noexcept nogil:
    cdef const int* rows = origins + model.n_cols
    cdef double reduced, size, product
    cdef int j, k
    for j in range(model.n_cols):
        reduced = 0.0 if solution.is_ray else model.cost[j]
        size = fabs(reduced)
        for k in range(model.start[j], model.start[j + 1]):
            product = model.value[k] * solution.dual[rows[model.index[k]]]
            reduced -= product
            size += fabs(product)
        solution.dual[origins[j]] = reduced if fabs(reduced) > DUAL_NOISE * size else 0.0


cdef void match_statuses(Model model, const int* origins, Solution* solution, bint has_basis) noexcept nogil:
    """Make statuses and duals agree. Without a basis, a variable is nonbasic where its dual says so."""
    cdef int k, var, side
    for k in range(model.n_cols + model.n_rows):
        var = origins[k]
        side = side_of(solution.dual[var])
        if not has_basis:
            if solution.dual[var] != 0 and isfinite(value_at(between(model.lo[k], model.up[k]), side)):
                solution.status[var] = side
        elif solution.status[var] == BASIC or solution.status[var] == FREE:
            solution.dual[var] = 0.0
        elif model.lo[k] == model.up[k]:
            solution.status[var] = side
