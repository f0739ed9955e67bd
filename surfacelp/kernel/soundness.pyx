"""Makes a method's outcome safe for the kernels. It is compiled, since each re-solve passes through it."""

from libc.math cimport isfinite

from surfacelp.kernel.vectors cimport plain_doubles

import numpy as np

from surfacelp.errors import InputError
from surfacelp.kernel.outcome import Outcome
from surfacelp.result import Basis, Status

cdef frozenset STATUSES = frozenset(Status)
cdef object INFEASIBLE = Status.INFEASIBLE, as_array = np.asarray, int8 = np.dtype(np.int8)


def require_sound(claim, Py_ssize_t m, Py_ssize_t n, method):
    """Check the outcome for m rows and n columns in place. A vector that is not finite is dropped."""
    if not isinstance(claim, Outcome) or not isinstance(claim.status, str) or claim.status not in STATUSES:
        raise InputError(f"The method {method!r} returned {claim!r}, which is not an Outcome with a Status")
    claim.x = sound(claim.x, n, "x", method)
    claim.row_duals = sound(claim.row_duals, m, "row_duals", method)
    claim.ray = sound(claim.ray, m if claim.status == INFEASIBLE else n, "ray", method)
    if claim.basis is not None:
        cols, rows = as_array(claim.basis.cols, int8), as_array(claim.basis.rows, int8)
        if cols.shape != (n,) or rows.shape != (m,):
            raise InputError(
                f"The method {method!r} returned a basis that does not fit {m} rows and {n} columns"
            )
        claim.basis = Basis(cols, rows)


cdef sound(vector, Py_ssize_t size, field, method):
    if vector is None:
        return None
    cdef Py_ssize_t k
    cdef const double* entries = plain_doubles(vector, size)
    if entries == NULL:
        vector = np.array(vector, np.float64, ndmin=1)
        if vector.shape != (size,):
            raise InputError(f"The method {method!r} returned {field} of shape {vector.shape}, not ({size},)")
        entries = plain_doubles(vector, size)
    for k in range(size):
        if not isfinite(entries[k]):
            return None
    return vector
