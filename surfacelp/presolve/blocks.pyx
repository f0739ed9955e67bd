"""The independent blocks of a model: sets of rows and columns that no entry joins to the rest."""

from surfacelp.kernel.memory cimport ints_of
from surfacelp.kernel.model cimport Model

import numpy as np


def block_of_each(Model model not None):
    """Label each column, and then each row, with the lowest variable of its block."""
    cdef int j, k, a, b, n = model.n_cols
    labels = np.arange(n + model.n_rows, dtype=np.int32)
    cdef int* parent = ints_of(labels, n + model.n_rows)
    with nogil:
        for j in range(n):
            a = j
            for k in range(model.start[j], model.start[j + 1]):
                b = root_of(parent, n + model.index[k])
                parent[max(a, b)] = a = min(a, b)
        for j in range(n + model.n_rows):
            parent[j] = parent[parent[j]]
    return labels


cdef inline int root_of(int* parent, int variable) noexcept nogil:
    while parent[variable] != variable:
        parent[variable] = parent[parent[variable]]
        variable = parent[variable]
    return variable
