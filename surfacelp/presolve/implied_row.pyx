"""An inequality goes if it is redundant within the bounds that other rows put on its columns."""

from libc.math cimport fabs, isfinite, isinf

from surfacelp.presolve.activity cimport activity_of, add_term, at_least, at_most, no_activity, total, without
from surfacelp.presolve.rounding cimport Range, over, times
from surfacelp.presolve.workspace cimport COL, ROW, Activity, Entry, Extreme, Line, is_fixed


# The tightest bounds that single rows give a column, and those rows. Its own bounds need no witness.
cdef struct Implied:
    Range bounds
    int lower_witness
    int upper_witness


cdef int remove_implied_rows(Workspace work) except -1 nogil:
    cdef Implied* implied = <Implied*>work.scratch(work.n_cols, sizeof(Implied))
    cdef bint drawn = False
    cdef int var
    for var in range(work.n_cols):
        implied[var].bounds = work.lines[var].bounds
    for var in range(work.n_cols, work.n_lines):
        if work.lines[var].length:
            drawn |= draw_bounds(work, var, implied)
    if not drawn:
        return 0
    for var in range(work.n_cols, work.n_lines):
        if work.lines[var].length and not is_fixed(&work.lines[var]) and is_implied(work, var, implied):
            work.remove(var)
    return 0


cdef bint draw_bounds(Workspace work, int row, Implied* implied) noexcept nogil:
    cdef const Line* line = &work.lines[row]
    cdef const Activity* activity = activity_of(work, row)
    cdef bint has_floor = is_near(line.bounds.lower, &activity.most, activity.widest)
    cdef bint has_ceiling = is_near(line.bounds.upper, &activity.least, activity.widest)
    cdef const Entry* entry
    cdef Range term, allowed
    cdef int k = line.first if has_floor or has_ceiling else 0
    while k:
        entry = &work.entries[k]
        allowed = term = times(work.lines[entry.line[COL]].bounds, entry.value)
        if has_floor:
            allowed.lower = line.bounds.lower - without(&activity.most, term.upper)
        if has_ceiling:
            allowed.upper = line.bounds.upper - without(&activity.least, term.lower)
        if allowed.lower > term.lower or allowed.upper < term.upper:
            narrow(&implied[entry.line[COL]], over(allowed, entry.value), row)
        k = entry.next[ROW]
    return has_floor or has_ceiling


cdef inline bint is_near(double bound, const Extreme* extreme, double widest) noexcept nogil:
    """Whether one term alone may carry a row from this extreme past its bound."""
    return isfinite(bound) and isfinite(extreme.rest) and fabs(bound - total(extreme)) <= widest


cdef inline void narrow(Implied* implied, Range allowed, int witness) noexcept nogil:
    if allowed.lower > implied.bounds.lower:
        implied.bounds.lower, implied.lower_witness = allowed.lower, witness
    if allowed.upper < implied.bounds.upper:
        implied.bounds.upper, implied.upper_witness = allowed.upper, witness


cdef bint is_implied(Workspace work, int row, const Implied* implied) noexcept nogil:
    cdef const Line* line = &work.lines[row]
    cdef bint has_lower = isfinite(line.bounds.lower), has_upper = isfinite(line.bounds.upper)
    cdef Activity activity = no_activity()
    cdef const Entry* entry
    cdef int k = line.first
    while k:
        entry = &work.entries[k]
        add_term(&activity, times(bounds_without(work, row, entry.line[COL], implied), entry.value))
        if (has_lower and isinf(activity.least.peak)) or (has_upper and isinf(activity.most.peak)):
            return False
        k = entry.next[ROW]
    if has_lower and not at_least(total(&activity.least), line.bounds.lower, line.size):
        return False
    return not has_upper or at_most(total(&activity.most), line.bounds.upper, line.size)


cdef inline Range bounds_without(Workspace work, int row, int col, const Implied* implied) noexcept nogil:
    """A column's implied bounds, but for those that came from this row or from one that has gone."""
    cdef Range bounds = implied[col].bounds
    if implied[col].lower_witness == row or work.lines[implied[col].lower_witness].removed:
        bounds.lower = work.lines[col].bounds.lower
    if implied[col].upper_witness == row or work.lines[implied[col].upper_witness].removed:
        bounds.upper = work.lines[col].bounds.upper
    return bounds
