"""Some columns of the tableau: how fast each basic variable falls as each nonbasic one rises.

An exchange changes every entry, and doing that at once would run at the speed of memory. So exchanges stay
pending until there are enough for one blocked pass, and meanwhile only the entries asked for are worked out.
"""

cimport cython
from libc.string cimport memcpy, memset

from surfacelp.plugin cimport doubles_of
from surfacelp_halem.dense.messages cimport height_of

import numpy as np


@cython.final
cdef class Tableau:
    """An entry is the stored one less the pending products. Call `load`, then `exchange` at each pivot."""

    def __init__(self, int n_rows, int n_slots, int depth, int lanes):
        cdef Panels* p = &self.p
        self.kernels = widest_kernels(lanes)
        p.height, p.panels, p.depth = height_of(n_rows), (n_slots + 2 * TILE - 1) // (2 * TILE) * 2, depth
        # NumPy asks for huge pages, which the strided reads need. The extra tile lets lines be aligned.
        self.memory = np.zeros(TILE + p.panels * TILE * (p.height + depth) + p.height * depth)
        cdef size_t start = <size_t>doubles_of(self.memory, len(self.memory)), line = TILE * sizeof(double)
        p.stored = <double*>((start + line - 1) // line * line)
        p.rows = p.stored + p.panels * TILE * p.height
        p.columns = p.rows + p.panels * TILE * depth

    cdef void load(self, Model model, int first, int count) noexcept nogil:
        """Take some of the model's columns, for the basis of the rows' own variables."""
        cdef int slot, k
        cdef double* column
        self.p.pending = 0
        for slot in range(count):
            column = self.p.stored + slot // TILE * self.p.height * TILE + slot % TILE
            if slot % TILE == 0:
                memset(column, 0, self.p.height * TILE * sizeof(double))
            for k in range(model.start[first + slot], model.start[first + slot + 1]):
                column[<Py_ssize_t>model.index[k] * TILE] = -model.value[k]

    cdef void gather(self, Batch* batch) noexcept nogil:
        cdef int r, k
        cdef const double* factors
        for r in range(BATCH):
            factors = tiled(self.p.columns, batch.position[r], self.p.depth)
            for k in range(self.p.pending):
                batch.pending[k * TILE + r] = factors[k * TILE]

    cdef void exchange(self, int position, int slot, const double* column, double* row) noexcept nogil:
        """Pivot on `column`, which is in `slot` here, or elsewhere if that is -1. Fill in the new pivot row.

        The pivot row and column are cleared and then made anew by the pending product, so nothing cancels.
        """
        cdef Panels* p = &self.p
        cdef Py_ssize_t j, k = p.pending
        cdef double inverse = 1 / column[position]
        self.kernels.read_row(p, position, row)
        for j in range(p.panels * TILE):
            row[j] *= inverse
        if slot >= 0:
            row[slot] = inverse
            clear(tiled(p.stored, slot, p.height), p.height)
            clear(tiled(p.rows, slot, p.depth), k)
        for j in range(p.panels):
            memset(p.stored + (j * p.height + position) * TILE, 0, TILE * sizeof(double))
            memcpy(p.rows + (j * p.depth + k) * TILE, row + j * TILE, TILE * sizeof(double))
        for j in range(p.height // TILE):
            memcpy(p.columns + (j * p.depth + k) * TILE, column + j * TILE, TILE * sizeof(double))
        clear(tiled(p.columns, position, p.depth), k)
        tiled(p.columns, position, p.depth)[k * TILE] = -1
        p.pending += 1
        if p.pending == p.depth:
            self.kernels.flush(p)
            p.pending = 0


cdef inline double* tiled(double* array, Py_ssize_t line, Py_ssize_t length) noexcept nogil:
    """The first entry of a line that is stored with its entries TILE apart."""
    return array + line // TILE * length * TILE + line % TILE


cdef inline void clear(double* line, Py_ssize_t length) noexcept nogil:
    cdef Py_ssize_t k
    for k in range(length):
        line[k * TILE] = 0
