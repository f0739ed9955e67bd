"""Write a Matrix Market set: a minimisation with equalities only, and notes that undo the conversion."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import scipy.sparse as sp

from surfacelp.arrays import FloatArray
from surfacelp.formats.mtx import part_path
from surfacelp.formats.notes import Note, note_lines
from surfacelp.formats.output import spell_number, write_lines
from surfacelp.problem import Problem

_INFINITY = 1e308


def write_mtx(problem: Problem, path: Path) -> list[str]:
    """Write the five files, and return the warnings."""
    rows = np.flatnonzero(problem.row_lower != problem.row_upper)
    lower, upper = problem.row_lower[rows], problem.row_upper[rows]
    at_most, at_least = np.isinf(lower) & np.isfinite(upper), np.isfinite(lower) & np.isinf(upper)
    # A ranged or free row becomes a x - s = 0, whose slack takes the row's bounds without rounding.
    b = problem.row_lower.copy()
    b[rows] = np.select([at_most, at_least], [upper, lower], 0.0)
    slacks = sp.csc_array((np.where(at_most, 1.0, -1.0), rows, np.arange(len(rows) + 1)), (len(b), len(rows)))
    vectors = {
        "b": b,
        "c": np.append(-problem.c if problem.sense == "max" else problem.c, np.zeros(len(rows))),
        "lo": np.append(problem.col_lower, np.where(at_most | at_least, 0.0, lower)),
        "hi": np.append(problem.col_upper, np.where(at_most, np.inf, upper)),
    }
    notes: list[Note] = [("objective", problem.sense, float(problem.offset)), ("slacks", len(rows))]
    notes += [("row", f"r{i}", name) for i, name in enumerate(problem.row_names or [])]
    notes += [("column", f"x{j}", name) for j, name in enumerate(problem.col_names or [])]
    matrix = _matrix_lines(sp.hstack([problem.A, slacks], format="csc"), notes)
    write_lines({path: matrix} | {part_path(path, part): _vector_lines(v) for part, v in vectors.items()})
    if problem.offset:
        return [f"the objective's constant, {problem.offset:g}, is kept only in a comment."]
    return []


def _matrix_lines(A: sp.csc_array, notes: list[Note]) -> Iterator[str]:
    yield "%%MatrixMarket matrix coordinate real general"
    yield from note_lines("%", notes)
    yield f"{A.shape[0]} {A.shape[1]} {A.nnz}"
    for j in range(A.shape[1]):
        entries = slice(A.indptr[j], A.indptr[j + 1])
        for i, value in zip(A.indices[entries].tolist(), A.data[entries].tolist(), strict=True):
            yield f"{i + 1} {j + 1} {spell_number(value)}"


def _vector_lines(values: FloatArray) -> Iterator[str]:
    yield from ("%%MatrixMarket matrix array real general", f"{len(values)} 1")
    yield from map(spell_number, np.nan_to_num(values, posinf=_INFINITY, neginf=-_INFINITY).tolist())
