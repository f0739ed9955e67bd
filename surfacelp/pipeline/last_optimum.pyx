"""A re-solve whose last basis is still optimal. It needs no method, only the gate."""

cimport cython
from libc.math cimport INFINITY, fabs, isfinite
from libc.stdint cimport int8_t
from libc.string cimport memcpy

from surfacelp.geometry.basis_state cimport BasisState
from surfacelp.kernel.budget cimport Budget
from surfacelp.kernel.memory cimport doubles_of
from surfacelp.kernel.model cimport BASIC, FREE, LOWER, UPPER, Model
from surfacelp.kernel.vectors cimport new_doubles, new_flags, plain_doubles

from surfacelp import arrays
from surfacelp.kernel import tolerances
from surfacelp.kernel.outcome import Outcome
from surfacelp.pipeline.report import result_of
from surfacelp.proof.allowances import Allowances
from surfacelp.proof.gate import gate
from surfacelp.result import Basis, Status

cdef double INFINITE_BOUND = arrays.INFINITE_BOUND
cdef double NOISE = tolerances.NOISES[0]


cdef struct Vectors:
    # A problem's own arrays. Its costs and offset are yet to be multiplied by the sign.
    double sign
    double offset
    const double* cost
    const double* col_lower
    const double* col_upper
    const double* row_lower
    const double* row_upper


@cython.final
cdef class LastOptimum:
    """The working model in which a solve has ended, with the claim that it settled on and whose that was."""

    cdef object working, vertex, scaling, method
    cdef BasisState basis
    cdef Model model
    cdef bint is_presolved
    cdef object claim, kept_basis
    # The claim's arrays, once they are this object's own to fill, and the scale factors if there are any.
    cdef double* x
    cdef double* y
    cdef const double* factor

    def __init__(self, working, claim, method):
        self.working, self.vertex, self.scaling = working, working.vertex, working.scaling
        self.model, self.basis, self.method = working.given, working.vertex.state, method
        self.is_presolved = working.reduction is not None
        if self.is_presolved:
            self.claim, self.kept_basis = claim, copy_of(claim.basis)

    def result(self, problem, request):
        """The answer to `problem`, if this basis is still that. After None, `working` is fit to walk on."""
        cdef Vectors new
        cdef Budget budget = Budget(request.settings.time_limit)
        if budget.deadline <= budget.began or not read(problem, self.model, &new):
            return None
        cdef bint changed = differs(self.model, &new)
        if self.is_presolved:
            if changed:
                return None
            self.claim.basis = copy_of(self.kept_basis)
        else:
            if changed:
                take(self.model, &new)
                self.working.follow(self.model)
            self.vertex.resume(budget, changed)
            if not looks_optimal(self.basis):
                return None
            self.restate_claim()
        verdict = gate(Allowances(self.model, request.tolerances), self.claim)
        if not verdict.is_answer:
            return None
        return result_of(verdict, problem, budget.stats, self.method)

    cdef int restate_claim(self) except -1:
        """As `WorkingModel.refined` and `restore`, but into the same arrays. The gate copies them."""
        cdef int k, n = self.model.n_cols, m = self.model.n_rows
        if self.claim is None:
            self.claim = Outcome(Status.OPTIMAL, new_doubles(n, NULL, &self.x), new_doubles(m, NULL, &self.y))
            self.factor = NULL if self.scaling is None else doubles_of(self.scaling.factors, n + m)
        self.vertex.tighten_tolerances(1)
        self.basis.stop_refining()
        self.claim.basis = Basis(states_of(self.basis, 0, n), states_of(self.basis, n, m))
        memcpy(self.x, self.basis.x, n * sizeof(double))
        memcpy(self.y, self.basis.d + n, m * sizeof(double))
        if self.factor == NULL:
            return 0
        cdef double cost_factor = self.scaling.cost_factor
        for k in range(n):
            self.x[k] = 0 if fabs(self.x[k]) <= NOISE else self.x[k] * self.factor[k]
        for k in range(m):
            self.y[k] = 0 if fabs(self.y[k]) <= NOISE else self.y[k] * (cost_factor / self.factor[n + k])
        return 0


cdef object states_of(BasisState basis, int first, int count):
    """A fixed variable gets the bound that its reduced cost presses against."""
    cdef int j
    cdef int8_t* state
    states = new_flags(count, &state)
    for j in range(first, first + count):
        state[j - first] = basis.status[j]
        if basis.status[j] != BASIC and basis.model.lo[j] == basis.model.up[j]:
            state[j - first] = UPPER if basis.d[j] < 0 else LOWER
    return states


cdef object copy_of(basis):
    return None if basis is None else Basis(basis.cols.copy(), basis.rows.copy())


cdef bint read(problem, Model model, Vectors* new) except -1:
    """Whether the problem has the model's matrix and sound vectors. A user may have edited it in place."""
    cdef int j, n = model.n_cols, m = model.n_rows
    try:
        A, sense = problem.A, problem.sense
        if A.data is not model.data or A.indices is not model.indices or A.indptr is not model.indptr:
            return False
        if A.shape != (m, n) or sense not in ("min", "max"):
            return False
        new.sign, new.offset = -1 if sense == "max" else 1, problem.offset
        new.cost = plain_doubles(problem.c, n)
        new.col_lower = plain_doubles(problem.col_lower, n)
        new.col_upper = plain_doubles(problem.col_upper, n)
        new.row_lower = plain_doubles(problem.row_lower, m)
        new.row_upper = plain_doubles(problem.row_upper, m)
    except (AttributeError, TypeError):
        return False
    if not (new.cost and new.col_lower and new.col_upper and new.row_lower and new.row_upper):
        return False
    cdef bint sound = isfinite(new.offset)
    for j in range(n):
        sound &= isfinite(new.cost[j]) and are_sound(new.col_lower[j], new.col_upper[j])
    for j in range(m):
        sound &= are_sound(new.row_lower[j], new.row_upper[j])
    return sound and has_sound_matrix(model, len(model.data))


cdef inline bint are_sound(double lower, double upper) noexcept:
    return (
        (fabs(lower) < INFINITE_BOUND or lower == -INFINITY)
        and (fabs(upper) < INFINITE_BOUND or upper == INFINITY)
        and lower <= upper
    )


cdef bint has_sound_matrix(Model model, Py_ssize_t entries) noexcept:
    """Whether the gate can read it. Entries that have changed are for the gate to judge."""
    cdef int k
    cdef bint sound = model.start[0] == 0 and model.start[model.n_cols] == entries
    for k in range(model.n_cols):
        sound &= model.start[k] <= model.start[k + 1]
    for k in range(entries):
        sound &= <unsigned int>model.index[k] < <unsigned int>model.n_rows
    return sound


cdef bint differs(Model model, const Vectors* new) noexcept:
    cdef int j, n = model.n_cols
    for j in range(n):
        if model.cost[j] != new.sign * new.cost[j]:
            return True
        if model.lo[j] != new.col_lower[j] or model.up[j] != new.col_upper[j]:
            return True
    for j in range(model.n_rows):
        if model.lo[n + j] != new.row_lower[j] or model.up[n + j] != new.row_upper[j]:
            return True
    return model.offset != new.sign * new.offset


cdef void take(Model model, const Vectors* new) noexcept:
    cdef int j, n = model.n_cols
    model.offset = new.sign * new.offset
    for j in range(n):
        model.cost[j], model.lo[j], model.up[j] = new.sign * new.cost[j], new.col_lower[j], new.col_upper[j]
    for j in range(model.n_rows):
        model.lo[n + j], model.up[n + j] = new.row_lower[j], new.row_upper[j]


cdef bint looks_optimal(BasisState basis) noexcept:
    """Whether the basis is a feasible vertex at which no edge improves."""
    cdef int j
    if not basis.factored or basis.off_surface or basis.prune_improving():
        return False
    for j in range(basis.n + basis.m):
        if basis.status[j] == FREE:
            return False
    return True
