"""Of two columns that are multiples of one another, one may dominate; at equal prices they become one."""

from libc.math cimport fabs, isinf

from surfacelp.kernel.model cimport BASIC, FREE, LOWER, UPPER
from surfacelp.presolve.fixed_column cimport fix_column
from surfacelp.presolve.rounding cimport Range, between, cleaned, clipped, exceeds, times
from surfacelp.presolve.solution cimport Solution, Terms, at_rest, limits, may_fix, mirrored, resting_side
from surfacelp.presolve.twins cimport merge_twins
from surfacelp.presolve.workspace cimport COL, Line


# Column `kept` comes to stand for kept + ratio * gone.
cdef struct Union:
    int kept
    int gone
    double ratio
    Range kept_bounds
    Range gone_bounds


cdef int remove_parallel_columns(Workspace work) except -1 nogil:
    return merge_twins(work, COL, merge)


cdef bint merge(Workspace work, int first, int second, double ratio) except -1 nogil:
    cdef const Line* one = &work.lines[first]
    cdef const Line* two = &work.lines[second]
    cdef double size = max(fabs(two.cost), two.cost_size) + fabs(ratio) * one.cost_size
    cdef double premium = cleaned(two.cost - ratio * one.cost, size)
    if fix_if_dominated(work, second, times(one.bounds, ratio), premium):
        return True
    if fix_if_dominated(work, first, times(two.bounds, ratio), -premium / ratio):
        return True
    if premium != 0:
        return False
    # The one that goes is likely to end at rest, so it is the one that rests nearer to zero.
    if fabs(at_rest(one.bounds)) < fabs(ratio * at_rest(two.bounds)):
        return unite(work, second, first, 1 / ratio)
    return unite(work, first, second, ratio)


cdef bint fix_if_dominated(Workspace work, int col, Range rival, double premium) except -1 nogil:
    """Fix a column that costs `premium` more than a rival which can take its place without limit."""
    cdef Range bounds = work.lines[col].bounds
    if premium >= 0 and isinf(rival.upper) and may_fix(bounds, LOWER, premium == 0):
        fix_column(work, col, LOWER)
    elif premium <= 0 and isinf(rival.lower) and may_fix(bounds, UPPER, premium == 0):
        fix_column(work, col, UPPER)
    return work.lines[col].removed


cdef bint unite(Workspace work, int kept, int gone, double ratio) except -1 nogil:
    cdef Union facts
    facts.kept, facts.gone, facts.ratio = kept, gone, ratio
    facts.kept_bounds, facts.gone_bounds = work.lines[kept].bounds, work.lines[gone].bounds
    cdef Range own = facts.kept_bounds, added = times(facts.gone_bounds, ratio)
    cdef Range bounds = between(sum_of(own.lower, added.lower), sum_of(own.upper, added.upper))
    if not rests_with_its_parts(bounds, sum_of(at_rest(own), ratio * at_rest(facts.gone_bounds))):
        return False
    work.record(undo, &facts, sizeof(facts), -1)
    work.lines[kept].size += fabs(ratio) * work.lines[gone].size
    work.remove(gone)
    work.set_bounds(kept, bounds)
    return True


cdef inline bint rests_with_its_parts(Range bounds, double parts) noexcept nogil:
    """Whether a union can be nonbasic as near to zero as `parts`, which is their sum when both are at rest.

    A flow forward and a flow back, each from 0 to 1000, would become one that is nonbasic only at 1000 or
    -1000. A free union is nonbasic at zero, and then both parts must be nonbasic too.
    """
    if resting_side(bounds) == FREE:
        return parts == 0
    return not exceeds(fabs(at_rest(bounds)), fabs(parts), 0)


cdef inline double sum_of(double a, double b) noexcept nogil:
    return a + b if isinf(a) else cleaned(a + b, fabs(a))


cdef void undo(const void* record, Terms _terms, Solution* solution) noexcept nogil:
    """Leave the column that went at a bound if the other can make up the sum; else the other stops at one."""
    cdef const Union* facts = <const Union*>record
    cdef int kept = facts.kept, gone = facts.gone, status = solution.status[kept]
    cdef Range kept_bounds = limits(solution, facts.kept_bounds)
    cdef Range gone_bounds = limits(solution, facts.gone_bounds)
    cdef double both = solution.x[kept]
    cdef double wanted = sum_of(both, -facts.ratio * at_rest(gone_bounds))
    solution.x[kept], solution.x[gone] = clipped(wanted, kept_bounds), at_rest(gone_bounds)
    solution.dual[gone], solution.status[gone] = facts.ratio * solution.dual[kept], resting_side(gone_bounds)
    if solution.x[kept] != wanted:
        solution.x[gone] = clipped(sum_of(both, -solution.x[kept]) / facts.ratio, gone_bounds)
    if status == FREE:
        solution.status[kept] = resting_side(kept_bounds)
    elif status != BASIC:
        solution.status[gone] = mirrored(status, facts.ratio)
    elif solution.x[kept] != wanted:
        solution.status[kept], solution.status[gone] = LOWER if wanted < kept_bounds.lower else UPPER, BASIC
