"""Changes to a problem. Each checks all its input and returns a new problem, so a refusal changes nothing."""

from libc.math cimport INFINITY

from surfacelp.kernel.vectors cimport new_doubles, plain_doubles
from surfacelp.usable cimport first_unusable

import itertools

import numpy as np

from surfacelp.arrays import as_floats, as_vector, unusable, with_absent
from surfacelp.errors import InputError, unknown_name
from surfacelp.kernel.stacking import as_block, stacked
from surfacelp.problem import Problem, as_names, as_offset, as_sense, col_place, replace, row_place

# For each vector of a problem: what its entries belong to, what an error calls it, and its missing bound.
cdef dict VECTORS = {
    "c": ("column", "c", 0),
    "col_lower": ("column", "lower", -INFINITY), "col_upper": ("column", "upper", INFINITY),
    "row_lower": ("row", "lower", -INFINITY), "row_upper": ("row", "upper", INFINITY),
}
cdef object new_object = object.__new__


def locate(problem, str unit, index, what="index"):
    """Turn numbers, names, a slice or a mask into the numbers of rows or columns."""
    size, names = problem.A.shape[unit == "column"], problem.row_names if unit == "row" else problem.col_names
    try:
        if index is None or isinstance(index, slice):
            return np.arange(size)[index or slice(None)]
        wanted = np.atleast_1d(np.asarray(index))
        wanted = np.asarray(wanted.tolist()) if wanted.dtype == object else wanted
    except (TypeError, ValueError) as error:
        raise InputError(
            f"{what} must be a slice, or a flat list of {unit} numbers or names: {error}"
        ) from None
    if wanted.size == 0:
        return np.empty(0, np.intp)
    if wanted.dtype.kind == "b" and wanted.shape == (size,):
        return np.flatnonzero(wanted)
    if wanted.ndim != 1 or wanted.dtype.kind not in "iuU":
        raise InputError(f"{what} must be a flat list of {unit} numbers or names, or a mask of length {size}")
    if wanted.dtype.kind == "U":
        places = {name: at for at, name in enumerate(names or ())}
        for missing in (name for name in wanted.tolist() if name not in places):
            raise unknown_name(unit, missing, places)
        return np.array([places[name] for name in wanted.tolist()])
    if (outside := (wanted < -size) | (wanted >= size)).any():
        raise InputError(f"{what} has {wanted[outside.argmax()]}, but the problem has {size} {unit}s")
    return wanted.astype(np.intp) % size


def with_costs(problem, c, index):
    return sharing(problem, {"c": overwritten(problem, "c", problem.c, c, index)})


def with_bounds(problem, tuple fields, tuple sides, index):
    """Overwrite entries of the lower and the upper bounds. A side of None stays as it is."""
    cdef dict changes = {}
    for k in range(2):
        if sides[k] is not None:
            changes[fields[k]] = overwritten(problem, fields[k], getattr(problem, fields[k]), sides[k], index)
    return sharing(problem, changes)


def with_objective(problem, sense, offset):
    sense, offset = problem.sense if sense is None else sense, problem.offset if offset is None else offset
    return sharing(problem, {"sense": as_sense(sense), "offset": as_offset(offset)})


def with_coefficients(problem, rows, cols, values):
    i, j = locate(problem, "row", rows, "rows"), locate(problem, "column", cols, "cols")
    new = as_floats(values, "values")
    try:
        i, j, new = np.broadcast_arrays(i, j, new)
    except ValueError:
        raise InputError(
            f"rows, cols and values differ in length: {i.size}, {j.size} and {new.size}"
        ) from None
    if new.ndim != 1:
        raise InputError(f"values has shape {new.shape}, but must be flat")
    old, n = problem.A.tocoo(), problem.A.shape[1]
    i, j, new = np.r_[i[::-1], old.row], np.r_[j[::-1], old.col], np.r_[new[::-1], old.data]
    # Of entries at one place the first counts, which is the last one given.
    _, first = np.unique(i.astype(np.int64) * n + j, return_index=True)
    return replace(problem, A=type(old)((new[first], (i[first], j[first])), old.shape))


def with_lines(problem, str unit, A, dict vectors, names):
    """Append rows or columns, with their entries in the `vectors`."""
    cdef bint are_rows = unit == "row"
    block = as_block(A, problem.A.shape, are_rows, np.size(vectors.get("c", ())))
    old, more = problem.A.shape[not are_rows], block.shape[not are_rows]
    field, names = unit[:3] + "_names", as_names([names] if isinstance(names, str) else names, more, "names")
    longer = sharing(problem, {
        "A": stacked(problem.A, block, are_rows),
        field: joined(getattr(problem, field), names, old, more, unit),
    })
    for field, values in vectors.items():
        padded = np.concatenate((getattr(problem, field), np.zeros(more)))
        setattr(longer, field, overwritten(longer, field, padded, values, slice(old, None)))
    return longer if np.isfinite(block.data).all() else replace(longer)  # which names the faulty entry


def without_lines(problem, str unit, index):
    """The problem without these rows or columns, and the numbers of the rows and columns that are left."""
    if index is None:
        raise InputError(f"index is None; say which {unit}s to delete")
    left = {each: locate(problem, each, None) for each in ("row", "column")}
    kept = left[unit] = np.delete(left[unit], locate(problem, unit, index))
    changes = {field: getattr(problem, field)[kept] for field in VECTORS if VECTORS[field][0] == unit}
    names = getattr(problem, field := unit[:3] + "_names")
    changes[field] = names and [names[k] for k in kept]
    A = problem.A[kept] if unit == "row" else problem.A[:, kept]
    return replace(problem, A=A, **changes), left["row"], left["column"]


cdef sharing(problem, dict checked):
    """A copy of a problem that shares all that has not changed, which keeps a small update cheap."""
    new = new_object(Problem)
    cdef dict fields = problem.__dict__.copy()
    fields.update(checked)
    new.__dict__ = fields
    return new


cdef overwritten(problem, str field, old, values, index):
    unit, what, absent = <tuple>VECTORS[field]
    cdef Py_ssize_t at, size = len(old)
    cdef const double* source = plain_doubles(values if index is None else old, size)
    cdef double* entries
    new = new_doubles(size, source, &entries)
    if source == NULL and index is not None:
        new[:] = old
    if type(index) is int and 0 <= index < size and isinstance(values, float):
        entries[<Py_ssize_t>index] = values
    elif source == NULL or index is not None:
        places = locate(problem, unit, index)
        values = with_absent(values, absent) if absent else values
        new[places] = as_vector(values, len(places), what, unit if index is None else "item of index")
    if (at := first_unusable(entries, size, absent)) >= 0:
        raise unusable(entries[at], what, (row_place if unit == "row" else col_place)(problem, at), absent)
    return new


cdef joined(old, new, size, more, str unit):
    """Names for old and new lines together. If only one part has names, the other gets unused ones."""
    if old is None and new is None:
        return None
    prefix = "r" if unit == "row" else "x"
    old = old or [f"{prefix}{k}" for k in range(size)]
    taken = set(old)
    unused = (name for k in itertools.count(size) if (name := f"{prefix}{k}") not in taken)
    names = old + (list(itertools.islice(unused, more)) if new is None else new)
    return names if taken.isdisjoint(new or ()) else as_names(names, len(names), unit[:3] + "_names")
