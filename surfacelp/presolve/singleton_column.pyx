"""A column with one entry takes its row away if it is implied free, or becomes the slack of its equation."""

from surfacelp.presolve.activity cimport binding_sides
from surfacelp.presolve.forcing_column cimport remove_forcing_column
from surfacelp.presolve.substitution cimport substitute
from surfacelp.presolve.workspace cimport COL, ROW, Entry, Line, is_fixed


cdef bint remove_free_singleton(Workspace work, int col) except -1 nogil:
    cdef int pivot = work.lines[col].first
    if binding_sides(work, col):
        return False
    if work.lines[col].cost != 0 or is_fixed(&work.lines[work.entries[pivot].line[ROW]]):
        return substitute(work, pivot, True, 0)
    # Substitution would put the row on a bound, however far from zero that takes the column.
    remove_forcing_column(work, col)
    return True


cdef int remove_slack_columns(Workspace work) except -1 nogil:
    cdef int col, pivot
    for col in range(work.n_cols):
        pivot = work.lines[col].first
        if work.lines[col].length != 1 or not is_fixed(&work.lines[work.entries[pivot].line[ROW]]):
            continue
        if not is_penalty(work, pivot):
            substitute(work, pivot, False, 0)
    return 0


cdef bint is_penalty(Workspace work, int pivot) noexcept nogil:
    """Whether another column would meet the equation more cheaply than this one.

    A row's own variable starts in the basis. If it stood for a penalty, such as for unmet demand, the walk
    would begin at the dearest vertex, whereas the crash basis picks a cheap column for an equation.
    """
    cdef const Entry* entry = &work.entries[pivot]
    cdef const Line* row = &work.lines[entry.line[ROW]]
    cdef double cost, price = work.lines[entry.line[COL]].cost / entry.value
    if price == 0:
        return False
    if not work.affords(row.length):
        return True
    cdef int k = row.first
    while k:
        entry = &work.entries[k]
        cost = work.lines[entry.line[COL]].cost
        if k != pivot and 0 <= cost < price * entry.value:
            return True
        k = entry.next[ROW]
    return False
