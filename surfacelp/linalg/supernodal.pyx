"""The numbers of a sparse LDLᵀ: a left-looking factorisation by supernodes, and its solves.

See Ng and Peyton, "Block Sparse Cholesky Algorithms on Advanced Uniprocessor Computers". A supernode is a
dense block, stored by columns, whose first rows are its own columns. It takes its updates in a fixed order,
so the factor does not depend on the number of threads.
"""

cimport cython
from libc.math cimport fabs
from libc.string cimport memset
from scipy.linalg.cython_blas cimport dgemm, dgemv, dtrsv

from surfacelp.kernel.budget cimport Budget
from surfacelp.kernel.memory cimport Arena, doubles_of, ints_of
from surfacelp.system.native cimport await_count, publish

import numpy as np

from surfacelp.linalg.symbolic import graph_of

cdef enum:
    LEAST_FOR_BLAS = 200  # multiplications, below which a plain loop is quicker than the call
    NARROW = 4  # columns, up to which a block is factorised and solved by plain loops
cdef double WORK_A_POLL = 1e6


cdef struct Block:
    int first, width, height
    int* row
    double* value


# The rows of a source, from `offset` on, begin among the columns of the supernode that it updates.
cdef struct Update:
    int source, offset


cdef struct Scratch:
    int* position  # of each row in the supernode at hand
    int* target
    double* scaled
    double* product


@cython.final
cdef class Supernodal:
    """Call `load`, then `eliminate` once for each thread, all at the same time. Then solve in two halves."""

    cdef Arena arena
    cdef int n, count, n_entries, widest, tallest
    cdef Py_ssize_t stored
    cdef long long round, abandoned
    cdef Block* blocks
    cdef int* order
    cdef int* block_of
    cdef Update* updates
    cdef Py_ssize_t* first_update
    cdef Py_ssize_t* slot  # of each of the matrix's entries among the values
    cdef long long* finished  # the round in which each supernode was last factorised
    cdef Scratch* scratch
    cdef double* values
    cdef double* pivot
    cdef double* inverse
    cdef double* diagonal
    cdef double least_share

    def __init__(self, lower, orders, parents, counts, firsts, int threads, double least_share):
        cdef int j, n = len(orders)
        cdef Arena arena = Arena()
        self.arena, self.n, self.count, self.least_share = arena, n, len(firsts) - 1, least_share
        self.order, self.block_of = arena.ints(n), arena.ints(n)
        self.pivot, self.inverse, self.diagonal = arena.doubles(n), arena.doubles(n), arena.doubles(n)
        self.finished = <long long*>arena.take(self.count, sizeof(long long))
        cdef const int* order = ints_of(orders, n)
        cdef int* place = arena.ints(n)
        for j in range(n):
            self.order[j], place[order[j]] = order[j], j
        self.lay_out(ints_of(firsts, self.count + 1), ints_of(counts, n))
        self.find_rows(graph_of(*lower), place, ints_of(parents, n))
        self.list_updates()
        self.n_entries = len(lower[1])
        self.find_slots(ints_of(lower[0], n + 1), ints_of(lower[1], self.n_entries), place)
        self.scratch = <Scratch*>arena.take(threads, sizeof(Scratch))
        for j in range(threads):
            self.scratch[j].position, self.scratch[j].target = arena.ints(n), arena.ints(self.tallest)
            self.scratch[j].scaled = arena.doubles(self.widest * self.widest)
            self.scratch[j].product = arena.doubles(<Py_ssize_t>self.tallest * self.widest)

    cdef int lay_out(self, const int* first, const int* count) except -1:
        cdef int s, j
        cdef Py_ssize_t rows = 0
        cdef Block* block
        self.blocks = <Block*>self.arena.take(self.count, sizeof(Block))
        for s in range(self.count):
            block = &self.blocks[s]
            block.first, block.width = first[s], first[s + 1] - first[s]
            block.height = block.width + count[first[s + 1] - 1] - 1
            self.widest, self.tallest = max(self.widest, block.width), max(self.tallest, block.height)
            rows += block.height
            self.stored += <Py_ssize_t>block.height * block.width
        cdef int* row = self.arena.ints(rows)
        cdef double* value = self.arena.doubles(self.stored)
        self.values = value
        for s in range(self.count):
            block = &self.blocks[s]
            block.row, block.value = row, value
            row, value = row + block.height, value + <Py_ssize_t>block.height * block.width
            for j in range(block.width):
                block.row[j], self.block_of[block.first + j] = block.first + j, s
        return 0

    cdef int find_rows(self, graph, const int* place, const int* parent) except -1:
        """A row is in each supernode on the paths from its entries up to its diagonal."""
        cdef const int* start = ints_of(graph[0], self.n + 1)
        cdef const int* adjacent = ints_of(graph[1], start[self.n])
        cdef int i, k, s
        cdef Block* block
        cdef int* below = self.arena.ints(self.count)
        for i in range(self.n):
            for k in range(start[self.order[i]], start[self.order[i] + 1]):
                s = self.block_of[place[adjacent[k]]]
                while s < self.block_of[i]:
                    block = &self.blocks[s]
                    if block.row[block.width + below[s] - 1] == i:
                        break
                    block.row[block.width + below[s]] = i
                    below[s] += 1
                    s = self.block_of[parent[block.first + block.width - 1]]
        return 0

    cdef int list_updates(self) except -1:
        cdef int s, k, target, is_filling
        cdef Block* block
        cdef Py_ssize_t* end = <Py_ssize_t*>self.arena.take(self.count + 2, sizeof(Py_ssize_t))
        for is_filling in range(2):
            for s in range(self.count):
                block = &self.blocks[s]
                for k in range(block.width, block.height):
                    target = self.block_of[block.row[k]]
                    if target != self.block_of[block.row[k - 1]]:
                        if is_filling:
                            self.updates[end[target + 1]] = Update(s, k)
                        end[target + 2 - is_filling] += 1
            if not is_filling:
                for s in range(self.count):
                    end[s + 2] += end[s + 1]
                self.updates = <Update*>self.arena.take(end[self.count + 1], sizeof(Update))
        self.first_update = end
        return 0

    cdef int find_slots(self, const int* start, const int* row, const int* place) except -1:
        cdef int j, k, column, wanted, low, high, middle
        cdef Block* block
        self.slot = <Py_ssize_t*>self.arena.take(self.n_entries, sizeof(Py_ssize_t))
        for j in range(self.n):
            for k in range(start[j], start[j + 1]):
                column, wanted = min(place[j], place[row[k]]), max(place[j], place[row[k]])
                block = &self.blocks[self.block_of[column]]
                low, high = 0, block.height - 1
                while low < high:
                    middle = (low + high) // 2
                    if block.row[middle] < wanted:
                        low = middle + 1
                    else:
                        high = middle
                self.slot[k] = column_of(block, column - block.first) + low - self.values
        return 0

    def load(self, entries):
        cdef int k
        cdef const double* entry = doubles_of(entries, self.n_entries)
        self.round += 1
        with nogil:
            memset(self.values, 0, self.stored * sizeof(double))
            for k in range(self.n_entries):
                self.values[self.slot[k]] = entry[k]

    def eliminate(self, supernodes, int thread, bint is_shared, Budget budget):
        """Factorise these supernodes in turn, and return how many pivots were dropped.

        Only one thread is given the budget. If that stops it, the others stop too.
        """
        cdef int k, dropped = 0, count = len(supernodes)
        cdef const int* mine = ints_of(supernodes, count)
        cdef Scratch* scratch = &self.scratch[thread]
        cdef Block* block
        cdef double work = 0
        cdef bint polls = budget is not None
        with nogil:
            for k in range(count):
                if self.abandoned == self.round:
                    break
                work += self.take_updates(mine[k], scratch, is_shared)
                block = &self.blocks[mine[k]]
                dropped += self.factorize_columns(block, 0, block.width, scratch)
                if is_shared:
                    publish(&self.finished[mine[k]], self.round)
                if polls and work > WORK_A_POLL:
                    work = 0
                    budget.poll()
        return dropped

    def abandon(self):
        """End the round for all threads, and release those that wait."""
        cdef int s
        publish(&self.abandoned, self.round)
        for s in range(self.count):
            publish(&self.finished[s], self.round)

    cdef double take_updates(self, int s, Scratch* scratch, bint is_shared) noexcept nogil:
        """Return the number of multiplications, roughly."""
        cdef Block* block = &self.blocks[s]
        cdef int k, source
        cdef Py_ssize_t at
        cdef double work = <double>block.height * block.width * block.width
        for k in range(block.width):
            self.diagonal[block.first + k] = column_of(block, k)[k]
        for k in range(block.height if self.first_update[s] < self.first_update[s + 1] else 0):
            scratch.position[block.row[k]] = k
        for at in range(self.first_update[s], self.first_update[s + 1]):
            source = self.updates[at].source
            if is_shared:
                await_count(&self.finished[source], self.round)
            work += self.update(block, &self.blocks[source], self.updates[at].offset, scratch)
        return work

    cdef inline double update(self, Block* block, Block* source, int offset, Scratch* scratch) noexcept nogil:
        cdef const int* row = source.row + offset
        cdef int i, j, k, columns = 0, rows = source.height - offset
        cdef int* target = scratch.target
        cdef double* into
        cdef const double* column
        cdef double factor
        while columns < rows and row[columns] < block.first + block.width:
            columns += 1
        for i in range(rows):
            target[i] = scratch.position[row[i]]
        cdef double work = <double>rows * columns * source.width
        if source.width == 1 or work < LEAST_FOR_BLAS:
            for k in range(source.width):
                column = column_of(source, k) + offset
                for j in range(columns):
                    into, factor = column_of(block, target[j]), column[j] * self.pivot[source.first + k]
                    for i in range(j, rows):
                        into[target[i]] -= factor * column[i]
        elif target[rows - 1] - target[0] == rows - 1:
            into = column_of(block, target[0]) + target[0]
            self.subtract_product(source, 0, source.width, offset, columns, into, block.height, 1, scratch)
        else:
            self.subtract_product(source, 0, source.width, offset, columns, scratch.product, rows, 0, scratch)
            for j in range(columns):
                into, column = column_of(block, target[j]), scratch.product + <Py_ssize_t>j * rows
                for i in range(j, rows):
                    into[target[i]] += column[i]
        return work

    cdef void subtract_product(
        self, Block* source, int begin, int end, int offset, int columns, double* into, int stride,
        double kept, Scratch* scratch,
    ) noexcept nogil:
        """Take L D Lᵀ's first columns from `kept` times `into`, where L is the source from `offset` down."""
        cdef int j, k, width = end - begin, rows = source.height - offset
        cdef double minus_one = -1
        cdef const double* column
        for k in range(width):
            column = column_of(source, begin + k) + offset
            for j in range(columns):
                scratch.scaled[k * columns + j] = column[j] * self.pivot[source.first + begin + k]
        dgemm(
            "N", "T", &rows, &columns, &width, &minus_one, column_of(source, begin) + offset, &source.height,
            scratch.scaled, &columns, &kept, into, &stride,
        )

    cdef int factorize_columns(self, Block* block, int begin, int end, Scratch* scratch) noexcept nogil:
        """By halves, so that nearly all the work is in products of matrices."""
        cdef int i, j, k, dropped = 0, middle = (begin + end) // 2, height = block.height
        cdef double factor, given
        cdef double* column
        cdef const double* earlier
        if end - begin > NARROW:
            dropped = self.factorize_columns(block, begin, middle, scratch)
            column = column_of(block, middle) + middle
            self.subtract_product(block, begin, middle, middle, end - middle, column, height, 1, scratch)
            return dropped + self.factorize_columns(block, middle, end, scratch)
        for j in range(begin, end):
            column, given = column_of(block, j), self.diagonal[block.first + j]
            for k in range(begin, j):
                earlier = column_of(block, k)
                factor = earlier[j] * self.pivot[block.first + k]
                for i in range(j, height):
                    column[i] -= factor * earlier[i]
            if (column[j] if given > 0 else -column[j]) > self.least_share * fabs(given):
                factor = 1 / column[j]
            else:
                factor, column[j], dropped = 0, 0, dropped + 1
            self.pivot[block.first + j], self.inverse[block.first + j] = column[j], factor
            for i in range(j + 1, height):
                column[i] *= factor
        return dropped

    def forward(self, supernodes, right_side, work, bint adds):
        """Put or add these supernodes' part of the right side into `work`, and solve with their part of L."""
        cdef int j, k, count = len(supernodes)
        cdef const int* mine = ints_of(supernodes, count)
        cdef const double* given = doubles_of(right_side, self.n)
        cdef double* x = doubles_of(work, self.n + self.tallest)
        cdef Block* block
        with nogil:
            for k in range(count):
                block = &self.blocks[mine[k]]
                for j in range(block.first, block.first + block.width):
                    x[j] = given[self.order[j]] + (x[j] if adds else 0)
            for k in range(count):
                solve_forward(&self.blocks[mine[k]], x, x + self.n)

    def backward(self, supernodes, work, solution):
        """Solve with their part of D Lᵀ, once `work` holds the unknowns above them."""
        cdef int j, k, count = len(supernodes)
        cdef const int* mine = ints_of(supernodes, count)
        cdef double* x = doubles_of(work, self.n + self.tallest)
        cdef double* found = doubles_of(solution, self.n)
        cdef Block* block
        with nogil:
            for k in range(count - 1, -1, -1):
                block = &self.blocks[mine[k]]
                for j in range(block.first, block.first + block.width):
                    x[j] *= self.inverse[j]
                solve_backward(block, x, x + self.n)
                for j in range(block.first, block.first + block.width):
                    found[self.order[j]] = x[j]

    def work_vector(self):
        return np.zeros(self.n + self.tallest)


cdef inline double* column_of(const Block* block, int j) noexcept nogil:
    return block.value + <Py_ssize_t>j * block.height


cdef inline bint is_small(const Block* block) noexcept nogil:
    return block.width <= NARROW or block.height < LEAST_FOR_BLAS // block.width


cdef inline void solve_forward(Block* block, double* x, double* gathered) noexcept nogil:
    cdef int i, j, step = 1, below = block.height - block.width
    cdef double value, one = 1, zero = 0
    cdef const double* column
    if is_small(block):
        for j in range(block.width):
            column, value = column_of(block, j), x[block.first + j]
            for i in range(j + 1, block.height):
                x[block.row[i]] -= column[i] * value
        return
    dtrsv("L", "N", "U", &block.width, block.value, &block.height, x + block.first, &step)
    dgemv(
        "N", &below, &block.width, &one, block.value + block.width, &block.height, x + block.first, &step,
        &zero, gathered, &step,
    )
    for i in range(below):
        x[block.row[block.width + i]] -= gathered[i]


cdef inline void solve_backward(Block* block, double* x, double* gathered) noexcept nogil:
    cdef int i, j, step = 1, below = block.height - block.width
    cdef double value, one = 1, minus_one = -1
    cdef const double* column
    if is_small(block):
        for j in range(block.width - 1, -1, -1):
            column, value = column_of(block, j), x[block.first + j]
            for i in range(block.height - 1, j, -1):
                value -= column[i] * x[block.row[i]]
            x[block.first + j] = value
        return
    for i in range(below):
        gathered[i] = x[block.row[block.width + i]]
    dgemv(
        "T", &below, &block.width, &minus_one, block.value + block.width, &block.height, gathered, &step,
        &one, x + block.first, &step,
    )
    dtrsv("L", "T", "U", &block.width, block.value, &block.height, x + block.first, &step)
