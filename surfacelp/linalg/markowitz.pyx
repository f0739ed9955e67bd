"""Sparse Gaussian elimination: singletons first, then Markowitz's rule with threshold pivoting.

See Suhl and Suhl, "Computing Sparse LU Factorizations for Large-Scale Linear Programming Bases".
Any number of columns may be offered. Those that depend on the others get no pivot.

A few long columns among short ones would be read whole at every pivot. So they stay out of the nucleus until
it has filled, and then take all the pivots so far in one solve.

The threshold bounds the growth of one step only. Along a chain of equations a column can double at each step
though the basis is well conditioned (Wright, "A Collection of Problems for Which Gaussian Elimination with
Partial Pivoting Is Unstable"). So a column that has grown is pivoted at once, on its largest entry.
"""

cimport cython
from libc.math cimport INFINITY, fabs, sqrt

from surfacelp.linalg.lists cimport (
    empty_buckets, enter, leave, make_lists, open_list, push, put, reserve, widen
)
from surfacelp.kernel.memory cimport doubles_of, ints_of
from surfacelp.linalg.vector cimport larger, smaller
from surfacelp.kernel.tolerances cimport MOST_COLUMN_GROWTH, NEGLIGIBLE, SINGULAR, THRESHOLD

import numpy as np

from surfacelp.system.blas import load_scipy_blas

cdef enum:
    SEARCHED_LINES = 4  # rows and columns looked at for one pivot; more buys little sparsity
    FEW = 3  # entries; a longer row that depends on the others takes too long to search in vain
    LEAST_DENSE = 48  # a smaller nucleus does not repay the call to LAPACK
    LEAST_LONG = 64
    SHORT = 32  # a pivot in a column of so few entries takes too little time to look at the clock for
    SHORT_BETWEEN_POLLS = 256
cdef double DENSE_SHARE = 0.5
# Where only the choice of columns is wanted, no dense factor is left to slow the solves, so it pays sooner.
cdef double DENSE_SHARE_TO_CHOOSE = 0.06, LEAST_ENTRIES_TO_CHOOSE = 2e4
cdef double LONG_SHARE = 1.0 / 16  # of the nucleus's rows
cdef double LONG_ROOTS = 4  # times their square root


@cython.final
cdef class Elimination:
    """Holds the pivots in order, and the entries of L and U as they were made. Each `run` starts afresh.

    While the nucleus is eliminated, `cols` has its values, `rows` its pattern, and the buckets their lengths.
    """

    def __init__(self, Model model, int most, double least_pivot=SINGULAR):
        """Prepare for up to `most` candidate columns. One that has no larger pivot depends on the others.

        A least pivot above the usual one says that many do, and that L and U are not wanted.
        """
        cdef int m = model.n_rows
        cdef Arena arena = Arena()
        self.arena, self.model, self.most, self.least_pivot = arena, model, most, least_pivot
        self.only_chooses = least_pivot > SINGULAR
        self.pivot_row, self.pivot_col, self.pivot = arena.ints(m), arena.ints(m), arena.doubles(m)
        self.step_of_row, self.step_of_col = arena.ints(m), arena.ints(most)
        self.row_count, self.col_count = arena.ints(m), arena.ints(most)
        self.queue, self.seen = arena.ints(m + most + 1), arena.ints(m)
        self.col_max, self.ceiling = arena.doubles(most), arena.doubles(most)
        self.multiplier = arena.doubles(m)
        make_lists(&self.lower, arena, m)
        make_lists(&self.upper, arena, m)
        make_lists(&self.cols, arena, most)
        make_lists(&self.late_upper, arena, most)
        self.long_cols = arena.ints(most)
        make_lists(&self.rows, arena, m)
        self.cols_by_count = Buckets(most, arena.ints(2 * most + m + 1), arena.ints(2 * most + m + 1))
        self.rows_by_count = Buckets(m, arena.ints(most + 2 * m + 1), arena.ints(most + 2 * m + 1))

    cdef int run(self, const int* variables, int count, Budget budget) except -1 nogil:
        if not self.attempt(variables, count, True, budget):
            self.attempt(variables, count, False, budget)
        return 0

    cdef bint attempt(self, const int* variables, int count, bint long_wait, Budget budget) except -1 nogil:
        """Return False if the long columns have waited, and have grown meanwhile."""
        cdef int k, row = 0, col = 0, n = self.model.n_cols
        cdef bint may_go_dense = True
        self.grown = -1
        self.rank = self.long_count = self.lower.used = self.upper.used = self.late_upper.used = 0
        for k in range(self.model.n_rows):
            self.step_of_row[k] = -1
        for k in range(count):
            self.step_of_col[k] = -1
            if variables[k] >= n:
                self.record(variables[k] - n, k, -1.0)
        self.index_rows(variables, count)
        self.take_column_singletons(variables, count)
        self.take_row_singletons(variables)
        self.singletons = self.rank
        self.build_nucleus(variables, count, long_wait)
        if self.long_count:
            while 0 < self.live_entries < LONG_SHARE * self.live_rows * self.live_cols:
                if not self.choose_pivot(&row, &col):
                    break
                self.eliminate(row, col, budget)
            if not self.bring_in_long_columns(variables):
                return False
        while self.live_entries and self.choose_pivot(&row, &col):
            if self.only_chooses and self.live_entries > larger(
                LEAST_ENTRIES_TO_CHOOSE, DENSE_SHARE_TO_CHOOSE * self.live_rows * self.live_cols
            ):
                with gil:
                    self.choose_densely(count, budget)
                break
            if may_go_dense and self.live_rows == self.live_cols >= LEAST_DENSE and (
                self.live_entries > DENSE_SHARE * self.live_rows * self.live_rows
            ):
                with gil:
                    if self.finish_densely(count):
                        break
                may_go_dense = False
            self.eliminate(row, col, budget)
        return True

    cdef inline void record(self, int row, int col, double value) noexcept nogil:
        """Take a pivot, whose entries of L and U have just been pushed."""
        cdef int t = self.rank
        self.pivot_row[t], self.pivot_col[t], self.pivot[t] = row, col, value
        self.step_of_row[row] = self.step_of_col[col] = t
        self.lower.start[t + 1], self.upper.start[t + 1] = <int>self.lower.used, <int>self.upper.used
        self.rank = t + 1

    cdef int index_rows(self, const int* variables, int count) except -1 nogil:
        """Count and list, by row, the entries that the rows' own variables leave."""
        cdef int i, k, col, entries = 0, m = self.model.n_rows
        cdef const int* start = self.model.start
        cdef const int* index = self.model.index
        cdef int* row_count = self.row_count
        for i in range(m):
            row_count[i] = 0
        for col in range(count):
            if self.step_of_col[col] < 0:
                entries += start[variables[col] + 1] - start[variables[col]]
                for k in range(start[variables[col]], start[variables[col] + 1]):
                    row_count[index[k]] += 1
        self.rows.used = 0
        reserve(&self.rows, self.arena, entries)
        reserve(&self.lower, self.arena, entries)
        for i in range(m):
            open_list(&self.rows, i, row_count[i])
        for col in range(count):
            if self.step_of_col[col] < 0:
                i = 0
                for k in range(start[variables[col]], start[variables[col] + 1]):
                    put(&self.rows, index[k], col, self.model.value[k])
                    i += self.step_of_row[index[k]] < 0
                self.col_count[col] = i
        self.work = 4.0 * entries + 6.0 * m
        return 0

    cdef void take_column_singletons(self, const int* variables, int count) noexcept nogil:
        cdef int k, col, row, head = 0, tail = 0
        cdef int* queue = self.queue
        cdef int* col_count = self.col_count
        for col in range(count):
            queue[tail] = col
            tail += self.step_of_col[col] < 0 and col_count[col] == 1
        while head < tail:
            col = queue[head]
            head += 1
            if col_count[col] != 1:
                continue
            k = self.model.start[variables[col]]
            while self.step_of_row[self.model.index[k]] >= 0:
                k += 1
            if fabs(self.model.value[k]) < self.least_pivot:
                continue
            row = self.model.index[k]
            self.record(row, col, self.model.value[k])
            for k in range(self.rows.start[row], self.rows.end[row]):
                col = self.rows.index[k]
                col_count[col] -= 1
                queue[tail] = col
                tail += col_count[col] == 1

    cdef void take_row_singletons(self, const int* variables) noexcept nogil:
        cdef int k, i, col, row, head = 0, tail = 0
        cdef double pivot
        cdef int* queue = self.queue
        for row in range(self.model.n_rows):
            queue[tail] = row
            tail += self.step_of_row[row] < 0 and self.row_count[row] == 1
        while head < tail:
            row = queue[head]
            head += 1
            if self.row_count[row] != 1:
                continue
            k = self.rows.start[row]
            while self.step_of_col[self.rows.index[k]] >= 0:
                k += 1
            col, pivot = self.rows.index[k], self.rows.value[k]
            if fabs(pivot) < self.least_pivot:
                continue
            for k in range(self.model.start[variables[col]], self.model.start[variables[col] + 1]):
                i = self.model.index[k]
                if self.step_of_row[i] < 0 and i != row:
                    push(&self.lower, i, self.model.value[k] / pivot)
                    self.row_count[i] -= 1
                    queue[tail] = i
                    tail += self.row_count[i] == 1
            self.record(row, col, pivot)

    cdef int build_nucleus(self, const int* variables, int count, bint long_wait) except -1 nogil:
        """Copy what the singletons leave: values by column, and the pattern alone by row."""
        cdef int i, k, col, first, last, m = self.model.n_rows
        self.live_rows, self.live_cols, self.live_entries = m - self.rank, count - self.rank, 0
        if self.live_rows == 0 or self.live_cols == 0:
            return 0
        cdef double long_from = least_long(self.live_rows) if long_wait else INFINITY
        empty_buckets(&self.cols_by_count, max(self.live_rows, self.live_cols))
        empty_buckets(&self.rows_by_count, max(self.live_rows, self.live_cols))
        self.cols.used = 0
        for i in range(m):
            self.rows.end[i] = self.rows.start[i]
        for col in range(count):
            if self.step_of_col[col] >= 0:
                continue
            self.ceiling[col] = ceiling_of(self.model, variables[col])
            if self.col_count[col] >= long_from:
                self.long_cols[self.long_count] = col
                self.long_count += 1
                self.live_cols -= 1
            else:
                first, last = self.model.start[variables[col]], self.model.start[variables[col] + 1]
                reserve(&self.cols, self.arena, last - first + 4)
                open_list(&self.cols, col, last - first + 4)
                for k in range(first, last):
                    i = self.model.index[k]
                    if self.step_of_row[i] < 0:
                        put(&self.cols, col, i, self.model.value[k])
                        put(&self.rows, i, col, 0)
                self.col_count[col] = self.cols.end[col] - self.cols.start[col]
                self.live_entries += self.col_count[col]
                self.col_max[col] = -1
                enter(&self.cols_by_count, col, self.col_count[col])
        for i in range(m):
            if self.step_of_row[i] < 0:
                enter(&self.rows_by_count, i, self.rows.end[i] - self.rows.start[i])
        return 0

    cdef bint bring_in_long_columns(self, const int* variables) except -1 nogil:
        """Return whether they have stayed below their ceilings."""
        cdef bint is_stable = True
        cdef int i, k, t, place, col, entries, live = 0
        cdef int* live_rows = self.queue
        cdef double* column = self.multiplier
        cdef double entry
        for i in range(self.model.n_rows):
            live_rows[live] = i
            live += self.step_of_row[i] < 0
        for place in range(self.long_count):
            col = self.long_cols[place]
            for k in range(self.model.start[variables[col]], self.model.start[variables[col] + 1]):
                i = self.model.index[k]
                column[i] = 0 if 0 <= self.step_of_row[i] < self.singletons else self.model.value[k]
            reserve(&self.late_upper, self.arena, self.rank - self.singletons)
            self.late_upper.start[place] = <int>self.late_upper.used
            for t in range(self.singletons, self.rank):
                entry, column[self.pivot_row[t]] = column[self.pivot_row[t]], 0
                if fabs(entry) > NEGLIGIBLE:
                    is_stable &= fabs(entry) <= self.ceiling[col]
                    push(&self.late_upper, t, entry)
                    for k in range(self.lower.start[t], self.lower.start[t + 1]):
                        column[self.lower.index[k]] -= entry * self.lower.value[k]
            self.late_upper.end[place] = <int>self.late_upper.used
            entries = 0
            for k in range(live):
                entries += column[live_rows[k]] != 0
            reserve(&self.cols, self.arena, entries)
            open_list(&self.cols, col, entries)
            for k in range(live):
                i = live_rows[k]
                if column[i] != 0:
                    put(&self.cols, col, i, column[i])
                    widen(&self.rows, self.arena, i, 1)
                    put(&self.rows, i, col, 0)
                column[i] = 0
            self.col_count[col], self.col_max[col] = self.cols.end[col] - self.cols.start[col], -1
            self.live_entries += self.col_count[col]
            enter(&self.cols_by_count, col, self.col_count[col])
        for k in range(live):
            i = live_rows[k]
            leave(&self.rows_by_count, i)
            enter(&self.rows_by_count, i, self.rows.end[i] - self.rows.start[i])
        self.live_cols += self.long_count
        self.work += self.long_count * (self.rank - self.singletons + 2.0 * live)
        return is_stable

    cdef inline double largest(self, int col) noexcept nogil:
        cdef int k
        cdef double most = 0
        if self.col_max[col] < 0:
            for k in range(self.cols.start[col], self.cols.end[col]):
                most = larger(most, fabs(self.cols.value[k]))
            self.col_max[col] = most
        return self.col_max[col]

    cdef bint choose_grown(self, int* row, int* col) noexcept nogil:
        """Take the largest entry of the column that has grown, unless the growth has left it again."""
        cdef int k, j = self.grown
        self.grown = -1
        if not self.largest(j) > larger(self.ceiling[j], self.least_pivot):
            return False
        for k in range(self.cols.start[j], self.cols.end[j]):
            if fabs(self.cols.value[k]) == self.col_max[j]:
                row[0], col[0] = self.cols.index[k], j
        return True

    cdef bint choose_pivot(self, int* row, int* col) noexcept nogil:
        """Look through the shortest columns and rows for a large entry that makes little fill."""
        cdef int count, i, j, k, at, searched = 0
        cdef double least, fill, best = INFINITY
        if self.grown >= 0 and self.choose_grown(row, col):
            return True
        for count in range(1, max(self.live_rows, self.live_cols) + 1):
            j = self.cols_by_count.after[self.cols_by_count.heads + count]
            while j < self.cols_by_count.heads:
                least = larger(THRESHOLD * self.largest(j), self.least_pivot)
                for k in range(self.cols.start[j], self.cols.end[j]):
                    i = self.cols.index[k]
                    fill = (count - 1.0) * (self.rows.end[i] - self.rows.start[i] - 1)
                    if fill < best and fabs(self.cols.value[k]) >= least:
                        best, row[0], col[0] = fill, i, j
                searched += 1
                if best <= (count - 1.0) * (count - 1) or (searched >= SEARCHED_LINES and best < INFINITY):
                    return True
                j = pass_over(&self.cols_by_count, j, self.only_chooses and best == INFINITY)
            if self.only_chooses and count > FEW:
                continue
            i = self.rows_by_count.after[self.rows_by_count.heads + count]
            while i < self.rows_by_count.heads:
                for k in range(self.rows.start[i], self.rows.end[i]):
                    j = self.rows.index[k]
                    fill = (count - 1.0) * (self.col_count[j] - 1)
                    if fill < best:
                        at = find(&self.cols, j, i)
                        least = larger(THRESHOLD * self.largest(j), self.least_pivot)
                        if fabs(self.cols.value[at]) >= least:
                            best, row[0], col[0] = fill, i, j
                searched += 1
                if best <= (count - 1.0) * count or (searched >= SEARCHED_LINES and best < INFINITY):
                    return True
                i = pass_over(&self.rows_by_count, i, self.only_chooses and best == INFINITY)
        return best < INFINITY

    cdef int eliminate(self, int row, int col, Budget budget) except -1 nogil:
        cdef int i, j, k, first = <int>self.lower.used, width = self.rows.end[row] - self.rows.start[row]
        if self.col_count[col] > SHORT or (self.rank - self.singletons + 1) % SHORT_BETWEEN_POLLS == 0:
            budget.poll()
        cdef double factor, pivot = remove(&self.cols, col, row)
        reserve(&self.lower, self.arena, self.col_count[col])
        reserve(&self.upper, self.arena, width)
        leave(&self.cols_by_count, col)
        leave(&self.rows_by_count, row)
        remove(&self.rows, row, col)
        for k in range(self.cols.start[col], self.cols.end[col]):
            i = self.cols.index[k]
            self.multiplier[i] = self.cols.value[k] / pivot
            self.seen[i] = -1
            push(&self.lower, i, self.multiplier[i])
            remove(&self.rows, i, col)
        self.live_entries -= self.col_count[col]
        for k in range(width - 1):
            j = self.rows.index[self.rows.start[row] + k]
            factor = remove(&self.cols, j, row)
            push(&self.upper, j, factor)
            if fabs(factor) > self.ceiling[j]:
                self.grown = j
            self.update_column(j, factor, first, <int>self.lower.used)
        for k in range(first, self.lower.used):
            i = self.lower.index[k]
            self.multiplier[i] = 0
            leave(&self.rows_by_count, i)
            enter(&self.rows_by_count, i, self.rows.end[i] - self.rows.start[i])
        self.live_rows -= 1
        self.live_cols -= 1
        self.work += 40 + 10 * (width + self.col_count[col])
        self.record(row, col, pivot)
        return 0

    cdef inline int update_column(self, int col, double factor, int first, int last) except -1 nogil:
        """Subtract `factor` times the multipliers, which are entries `first` to `last` of L."""
        cdef int i, k, count, fill = last - first
        cdef const int* index = self.cols.index
        cdef double* value = self.cols.value
        cdef const double* multiplier = self.multiplier
        cdef int* seen = self.seen
        if fill:
            for k in range(self.cols.start[col], self.cols.end[col]):
                i = index[k]
                value[k] -= factor * multiplier[i]
                seen[i] = col
            widen(&self.cols, self.arena, col, fill)
            for k in range(first, last):
                i = self.lower.index[k]
                if seen[i] != col:
                    put(&self.cols, col, i, -factor * multiplier[i])
                    widen(&self.rows, self.arena, i, 1)
                    put(&self.rows, i, col, 0)
            if self.only_chooses:
                drop_cancelled(&self.cols, &self.rows, col, multiplier)
        count = self.cols.end[col] - self.cols.start[col]
        self.work += count + fill
        self.live_entries += count - self.col_count[col]
        self.col_count[col], self.col_max[col] = count, -1
        leave(&self.cols_by_count, col)
        enter(&self.cols_by_count, col, count)
        return 0

    cdef dense_nucleus(self, int count):
        """The nucleus in Fortran's order. `queue` lists its rows, and then its columns."""
        cdef Py_ssize_t i, k, t = 0, height = self.live_rows
        for i in range(self.model.n_rows):
            if self.step_of_row[i] < 0:
                self.queue[t], self.seen[i] = <int>i, <int>t
                t += 1
        block = np.zeros((self.live_cols, height))
        cdef double* dense = doubles_of(block, height * self.live_cols)
        for i in range(count):
            if self.step_of_col[i] < 0:
                self.queue[t] = <int>i
                for k in range(self.cols.start[i], self.cols.end[i]):
                    dense[(t - height) * height + self.seen[self.cols.index[k]]] = self.cols.value[k]
                t += 1
        return block.T

    cdef int choose_densely(self, int count, Budget budget) except -1:
        load_scipy_blas()
        from surfacelp.linalg.independent import independent_lines
        for row, col in zip(*independent_lines(self.dense_nucleus(count), self.least_pivot, budget)):
            self.record(self.queue[row], self.queue[self.live_rows + col], 0)
        return 0

    cdef bint finish_densely(self, int count) except -1:
        """Hand a nucleus that has filled to LAPACK. If it is singular, change nothing and return False."""
        load_scipy_blas()
        from scipy.linalg.lapack import dgetrf
        cdef Py_ssize_t i, t, size = self.live_rows
        cdef int* rows = self.queue
        cdef int* cols = self.queue + size
        factors, swaps, _ = dgetrf(self.dense_nucleus(count), overwrite_a=True)
        if not np.abs(factors.diagonal()).min() >= self.least_pivot:
            return False
        cdef double* dense = doubles_of(factors.T, size * size)
        cdef int* swap = ints_of(swaps, size)
        for t in range(size):
            rows[t], rows[swap[t]] = rows[swap[t]], rows[t]
        reserve(&self.lower, self.arena, size * size // 2)
        reserve(&self.upper, self.arena, size * size // 2)
        for t in range(size):
            for i in range(t + 1, size):
                if dense[t * size + i] != 0:
                    push(&self.lower, rows[i], dense[t * size + i])
                if dense[i * size + t] != 0:
                    push(&self.upper, cols[i], dense[i * size + t])
            self.record(rows[t], cols[t], dense[t * size + t])
        self.work += size * size * (4 + size / 50.0)
        return True


cdef inline int pass_over(Buckets* buckets, int line, bint sets_aside) noexcept nogil:
    """Return the next line. One that is set aside counts as empty, so no search reads it until it changes."""
    cdef int after = buckets.after[line]
    if sets_aside:
        leave(buckets, line)
        enter(buckets, line, 0)
    return after


cdef inline void drop_cancelled(Lists* cols, Lists* rows, int col, const double* multiplier) noexcept nogil:
    """Among dependent columns most fill cancels. Left in place, those zeros would make more fill."""
    cdef int i, k, end = cols.start[col]
    for k in range(cols.start[col], cols.end[col]):
        i = cols.index[k]
        if fabs(cols.value[k]) > SINGULAR or multiplier[i] == 0:
            cols.index[end], cols.value[end], end = i, cols.value[k], end + 1
        else:
            remove(rows, i, col)
    cols.end[col] = end


cdef inline double least_long(int rows) noexcept nogil:
    """In the nucleus a column costs the square of its length, and outside it one pass over the rows."""
    return larger(LEAST_LONG, smaller(2 * LONG_SHARE * rows, LONG_ROOTS * sqrt(rows)))


cdef inline double ceiling_of(Model model, int col) noexcept nogil:
    """A chain such as a store's adds up the entries of a long column, which is no sign of instability."""
    cdef int k
    cdef double most = 0, total = 0
    for k in range(model.start[col], model.start[col + 1]):
        most = larger(most, fabs(model.value[k]))
        total += fabs(model.value[k])
    return MOST_COLUMN_GROWTH * larger(most, total / LEAST_LONG)


cdef inline int find(Lists* lists, int i, int index) noexcept nogil:
    cdef int k = lists.start[i]
    while lists.index[k] != index:
        k += 1
    return k


cdef inline double remove(Lists* lists, int i, int index) noexcept nogil:
    cdef int k = find(lists, i, index), last = lists.end[i] - 1
    cdef double value = lists.value[k]
    lists.index[k], lists.value[k], lists.end[i] = lists.index[last], lists.value[last], last
    return value
