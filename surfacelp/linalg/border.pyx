"""Carries a basis's factors over to a model with more rows and columns, without an elimination.

Each new row's own variable is basic, and is pivoted first. Its row of U is then the new row itself, so L and
the etas stay as they are, and every old slot moves up by the number of new rows.
"""

from surfacelp.linalg.bits cimport mark
from surfacelp.linalg.etas cimport add_eta
from surfacelp.linalg.lists cimport Lists, open_list, put, reserve, widen
from surfacelp.kernel.memory cimport Arena
from surfacelp.linalg.vector cimport Vector


cdef bint add_border(Factors new, Factors old, const int* basic) except -1:
    """Fill the unused `new`. `basic` has the old positions first. False if that cannot be done."""
    cdef int i, slot, more = new.m - old.m
    if old.updates >= new.most_updates:
        return False
    for i in range(more):
        new.row_of_slot[i] = new.position_of_slot[i] = old.m + i
        new.slot_of_row[old.m + i] = new.slot_of_position[old.m + i] = i
        new.inverse[i] = -1
    for i in range(old.m):
        new.slot_of_row[i], new.row_of_slot[more + i] = more + old.slot_of_row[i], old.row_of_slot[i]
        new.slot_of_position[i] = more + old.slot_of_position[i]
        if old.l_cols.end[i] > old.l_cols.start[i]:
            mark(new.has_l_col, more + i)
        if old.l_rows.end[i] > old.l_rows.start[i]:
            mark(new.has_l_row, more + i)
    for slot in range(old.m + old.updates):
        new.position_of_slot[more + slot] = old.position_of_slot[slot]
        new.inverse[more + slot] = old.inverse[slot]
    copy_shifted(&new.l_cols, &old.l_cols, new.arena, old.m, more, 0)
    copy_shifted(&new.l_rows, &old.l_rows, new.arena, old.m, more, 0)
    copy_shifted(&new.u_cols, &old.u_cols, new.arena, old.m + old.updates, more, 0)
    copy_shifted(&new.u_rows, &old.u_rows, new.arena, old.m + old.updates, more, 2)
    copy_etas(new, old, more)
    add_new_rows(new, old.m, basic)
    new.updates, new.slacks, new.entries = old.updates, old.slacks + more, old.entries
    new.factor_work, new.update_work, new.spike_entries = old.factor_work, old.update_work, old.spike_entries
    return True


cdef int copy_shifted(Lists* new, Lists* old, Arena arena, int count, int more, int spare) except -1:
    cdef int i, k
    cdef Py_ssize_t entries = <Py_ssize_t>spare * count
    for i in range(count):
        entries += old.end[i] - old.start[i]
    reserve(new, arena, entries)
    for i in range(count):
        open_list(new, more + i, old.end[i] - old.start[i] + spare)
        for k in range(old.start[i], old.end[i]):
            put(new, more + i, more + old.index[k], old.value[k])
    return 0


cdef int copy_etas(Factors new, Factors old, int more) except -1:
    cdef int k, eta, first
    cdef Lists* rows = &old.etas.rows
    cdef Arena arena = Arena()
    cdef Vector row
    row.spike_index = arena.ints(old.m + old.updates)
    for eta in range(old.etas.count):
        first = rows.start[eta]
        row.spike_count, row.spike_value = rows.end[eta] - first, rows.value + first
        for k in range(row.spike_count):
            row.spike_index[k] = more + rows.index[first + k]
        add_eta(&new.etas, new.arena, more + old.etas.retired[eta], &row, -1)
    return 0


cdef int add_new_rows(Factors new, int old_rows, const int* basic) except -1:
    cdef int k, position, slot, above, j
    for position in range(old_rows):
        j, slot = basic[position], new.slot_of_position[position]
        if j >= new.model.n_cols:
            continue
        k = new.model.start[j + 1] - 1
        while k >= new.model.start[j] and new.model.index[k] >= old_rows:
            above = new.model.index[k] - old_rows
            widen(&new.u_cols, new.arena, slot, 1)
            put(&new.u_cols, slot, above, new.model.value[k])
            widen(&new.u_rows, new.arena, above, 1)
            put(&new.u_rows, above, slot, new.model.value[k])
            k -= 1
    return 0
