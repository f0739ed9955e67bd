"""Bounds on the row duals show which columns must lie at a bound, and which rows must be tight.

A column with no upper bound has a reduced cost of at least zero, which limits the duals of its rows. Such a
witness has to stay in the model, so that the duals and the rays of the reduced model obey the limit too.
"""

from libc.math cimport INFINITY, fabs, isfinite, isinf

from surfacelp.kernel.model cimport BASIC, LOWER, UPPER
from surfacelp.presolve.activity cimport (
    add_term, at_least, at_most, no_activity, says_nothing, total, without,
)
from surfacelp.presolve.fixed_column cimport fix_column
from surfacelp.presolve.rounding cimport Range, between, cleaned, over, times
from surfacelp.presolve.solution cimport Solution, Terms, may_fix, value_at
from surfacelp.presolve.workspace cimport COL, ROW, Activity, Entry, Line, is_fixed


cdef struct Dual:
    Range given        # what further bounds are drawn from: the row's sides, then its singleton columns too
    Range bounds
    int lower_witness
    int upper_witness
    int side           # LOWER if a column keeps the dual at least zero, UPPER if at most zero
    int side_witness
    bint relied_on     # its sign was used to make another row tight


cdef struct Tightening:
    int row
    int side


cdef int apply_dual_bounds(Workspace work) except -1 nogil:
    cdef Dual* duals = <Dual*>work.scratch(work.n_lines - work.n_cols, sizeof(Dual))
    cdef int var
    start_from_signs(work, duals)
    for var in range(work.n_cols):
        if work.lines[var].length == 1:
            draw_bounds(work, var, duals)
    adopt_bounds(work, duals)
    for var in range(work.n_cols):
        if work.lines[var].length > 1:
            draw_bounds(work, var, duals)
    adopt_bounds(work, duals)
    for var in range(work.n_cols):
        if work.lines[var].length and not work.marks[var]:
            fix_if_dominated(work, var, duals)
        work.marks[var] = False
    for var in range(work.n_cols, work.n_lines):
        if work.lines[var].length and not is_fixed(&work.lines[var]):
            tighten_if_priced(work, var, duals)
    return 0


cdef void start_from_signs(Workspace work, Dual* duals) noexcept nogil:
    cdef Range sides
    cdef int i
    for i in range(work.n_lines - work.n_cols):
        sides = work.lines[work.n_cols + i].bounds
        duals[i].given.lower = -INFINITY if isfinite(sides.upper) else 0.0
        duals[i].given.upper = INFINITY if isfinite(sides.lower) else 0.0
        duals[i].bounds = duals[i].given
        duals[i].lower_witness = duals[i].upper_witness = -1


cdef void adopt_bounds(Workspace work, Dual* duals) noexcept nogil:
    """Take the bounds found so far as given, and mark their witnesses."""
    cdef int i
    for i in range(work.n_lines - work.n_cols):
        duals[i].given = duals[i].bounds
        if duals[i].lower_witness >= 0:
            work.marks[duals[i].lower_witness] = True
        if duals[i].upper_witness >= 0:
            work.marks[duals[i].upper_witness] = True


cdef inline Activity priced(Workspace work, int col, const Dual* duals) noexcept nogil:
    """The range of column @ duals."""
    cdef Activity activity = no_activity()
    cdef const Entry* entry
    cdef int k = work.lines[col].first
    while k and not says_nothing(&activity):
        entry = &work.entries[k]
        add_term(&activity, times(duals[entry.line[ROW] - work.n_cols].given, entry.value))
        k = entry.next[COL]
    return activity


cdef void draw_bounds(Workspace work, int col, Dual* duals) noexcept nogil:
    cdef const Line* line = &work.lines[col]
    if isfinite(line.bounds.lower) and isfinite(line.bounds.upper):
        return
    cdef Activity activity = priced(work, col, duals)
    cdef bint has_ceiling = isinf(line.bounds.upper) and isfinite(activity.least.rest)
    cdef bint has_floor = isinf(line.bounds.lower) and isfinite(activity.most.rest)
    cdef const Entry* entry
    cdef Dual* dual
    cdef Range term, allowed
    cdef int k = line.first if has_ceiling or has_floor else 0
    while k:
        entry = &work.entries[k]
        dual = &duals[entry.line[ROW] - work.n_cols]
        term, allowed = times(dual.given, entry.value), between(-INFINITY, INFINITY)
        if has_floor:
            allowed.lower = cleaned(line.cost - without(&activity.most, term.upper), fabs(line.cost))
        if has_ceiling:
            allowed.upper = cleaned(line.cost - without(&activity.least, term.lower), fabs(line.cost))
        narrow(dual, over(allowed, entry.value), col)
        k = entry.next[COL]


cdef inline void narrow(Dual* dual, Range allowed, int witness) noexcept nogil:
    if not dual.side and (allowed.lower >= 0 or allowed.upper <= 0):
        dual.side, dual.side_witness = LOWER if allowed.lower >= 0 else UPPER, witness
    if allowed.lower > dual.bounds.lower:
        dual.bounds.lower, dual.lower_witness = allowed.lower, witness
    if allowed.upper < dual.bounds.upper:
        dual.bounds.upper, dual.upper_witness = allowed.upper, witness


cdef int fix_if_dominated(Workspace work, int col, const Dual* duals) except -1 nogil:
    cdef const Line* line = &work.lines[col]
    cdef Activity price = priced(work, col, duals)
    cdef double most = total(&price.most), least = total(&price.least)
    if at_most(most, line.cost, price.most.rest_size):
        if may_fix(line.bounds, LOWER, at_least(most, line.cost, price.most.rest_size)):
            return fix_column(work, col, LOWER)
    if at_least(least, line.cost, price.least.rest_size):
        if may_fix(line.bounds, UPPER, at_most(least, line.cost, price.least.rest_size)):
            return fix_column(work, col, UPPER)
    return 0


cdef int tighten_if_priced(Workspace work, int row, Dual* duals) except -1 nogil:
    """Make an equation of a row whose dual has its sign anyway, so that the row need not enforce it."""
    cdef const Dual* dual = &duals[row - work.n_cols]
    if dual.relied_on or not dual.side:
        return 0
    cdef const Line* witness = &work.lines[dual.side_witness]
    cdef double side = value_at(work.lines[row].bounds, dual.side)
    # A dual that may be zero leaves the row a choice, and to reach its bound may take columns far from zero.
    cdef bint is_tie = dual.bounds.lower <= 0 <= dual.bounds.upper
    if witness.removed or isinf(side) or (is_tie and side != 0):
        return 0
    cdef Tightening facts
    facts.row, facts.side = row, dual.side
    cdef int k = witness.first
    while k:
        duals[work.entries[k].line[ROW] - work.n_cols].relied_on = True
        k = work.entries[k].next[COL]
    work.record(undo, &facts, sizeof(facts), -1)
    work.set_bounds(row, between(side, side))
    return 0


cdef void undo(const void* record, Terms _terms, Solution* solution) noexcept nogil:
    cdef const Tightening* facts = <const Tightening*>record
    if solution.status[facts.row] != BASIC:
        solution.status[facts.row] = facts.side
