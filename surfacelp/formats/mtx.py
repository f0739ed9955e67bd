"""Read the Matrix Market sets of Sokolinsky's Set-of-LP-Problems, and those of SuiteSparse's LPnetlib.

P.mtx means: minimise P_c @ x subject to P x = P_b and P_lo <= x <= P_hi.
"""

import os
import re
from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path

import numpy as np
import scipy.sparse as sp

from surfacelp.arrays import FloatArray, IntArray
from surfacelp.formats import checks
from surfacelp.formats.notes import Notes, noting
from surfacelp.formats.output import COMPRESSORS, suffixes
from surfacelp.formats.piles import Mentions, Pile
from surfacelp.formats.portable import true_names
from surfacelp.formats.records import Records
from surfacelp.formats.source import FileError, Source, TextFile, quote
from surfacelp.formats.tokens import Tokens
from surfacelp.problem import Problem, col_labels, replace, row_labels

# Far above any real model, and a file that can be read has no room for more.
MOST_DECLARED = 500_000_000
_SIDES = {"lo": ("lower",), "hi": ("upper",), "b": ("lower", "upper")}
_BANNER = re.compile(rb"\s*%%MatrixMarket([^\r\n]*)", re.IGNORECASE)
_KNOWN_KIND = re.compile(r"matrix (coordinate|array) (real|double|integer) (general|symmetric)")


def read_mtx(file: TextFile) -> Problem:
    notes: Notes = {}
    path, (body, sizes, symmetric) = file.path, _open(file, noting(file, "%", notes))
    if len(sizes) == 2 and sizes[1] == 1 and not _find_part(path, "b"):
        raise FileError(f"{path} holds a vector. Name the matrix of its set: P.mtx and not P_b.mtx.")
    m, n = sizes[:2]
    entries = _coordinates(body, m, n, symmetric) if len(sizes) == 3 else _numbers(body)
    # The vectors list every entry, so once they fit, the declared sizes are real and safe to allocate.
    b, c, lower, upper = _part(path, "b", m), _part(path, "c", n), _part(path, "lo", n), _part(path, "hi", n)
    problem = Problem(c, _matrix(file, entries, sizes, symmetric), b, b, lower, upper)
    return _as_noted(path, problem, notes) if any(notes.values()) else _with_constant(path, problem)


def read_vector(file: TextFile, sides: tuple[str, ...] = ()) -> FloatArray:
    """The entries of one column or row. Only bounds, which have `sides`, may be infinite."""
    body, sizes, _ = _open(file, file.blocks())
    if len(sizes) != 2 or 1 not in sizes:
        raise FileError(f"{file.path} must hold a vector: a line 'N 1', then N lines of one number")
    return _numbers(body, sides).take()[0]


def part_path(path: Path, part: str) -> Path:
    """The name of P_b.mtx.gz, for example, given that of P.mtx.gz."""
    stem = len(path.name) - len("".join(suffixes(path)))
    return path.with_name(f"{path.name[:stem]}_{part}{path.name[stem:]}")


def _find_part(path: Path, part: str) -> Path | None:
    """Find a part, which need not be compressed as the matrix is."""
    wanted = part_path(path, part)
    stem = wanted.name[: len(wanted.name) - len("".join(suffixes(path)))]
    choices = [wanted, *(path.with_name(f"{stem}.mtx{suffix}") for suffix in COMPRESSORS)]
    return next((choice for choice in choices if os.path.exists(choice)), None)


def _part(path: Path, part: str, size: int) -> FloatArray:
    found = _find_part(path, part)
    if found is None:
        raise FileError(f"{path} needs {part_path(path, part).name} beside it: a set has _b, _c, _lo and _hi")
    values = read_vector(TextFile(found), _SIDES.get(part, ()))
    if len(values) != size:
        raise FileError(f"{found} has {len(values)} entries, but the matrix in {path.name} needs {size}")
    return values


def _open(file: TextFile, blocks: Iterable[Source]) -> tuple[Iterator[Records], list[int], bool]:
    """The lines of entries, the sizes declared above them, and whether only one triangle is listed."""
    banner = _BANNER.match(file.opening.data)
    kind = " ".join(banner[1].decode().lower().split()) if banner else ""
    if banner and not _KNOWN_KIND.fullmatch(kind):
        raise file.opening.error(banner.start(1), f"expected a real, general matrix, but found {quote(kind)}")
    pieces = filter(len, (Records.of(block, b"%") for block in blocks))
    if (lines := next(pieces, None)) is None:
        raise file.cut_short("the line of sizes")
    head, words = lines[:1], lines.words(0)
    whole = len(words) in (2, 3) and all(word.isascii() and word.isdigit() for word in words)
    head.require(np.array([whole]), "the numbers of rows, columns and entries")
    for k, word in enumerate(words):
        if float(word) > MOST_DECLARED:
            raise lines.tokens.error(
                k, f"the declared size {{}} is too large: the limit is {MOST_DECLARED:,}"
            )
    sizes = [int(float(word)) for word in words]
    symmetric = kind.endswith("symmetric") and sizes[:2] != [1, 1]
    head.require(np.array([not symmetric or sizes[:-1] == sizes[:1] * 2]), "a square matrix in coordinates")
    width, declared = (3, sizes[2]) if len(sizes) == 3 else (1, sizes[0] * sizes[1])
    return _entry_lines(file, chain([lines[1:]], pieces), width, declared), sizes, symmetric


def _entry_lines(file: TextFile, pieces: Iterable[Records], width: int, declared: int) -> Iterator[Records]:
    seen = 0
    for lines in pieces:
        lines.require(lines.count == width, "a row, a column and a value" if width == 3 else "one number")
        lines.require(
            seen + np.arange(len(lines)) < declared, f"the end of the file after {declared} entries"
        )
        seen += len(lines)
        yield lines
    if seen < declared:
        raise file.cut_short(f"entry {seen + 1} of the {declared} that it declares")


def _numbers(body: Iterable[Records], sides: tuple[str, ...] = ()) -> Pile:
    numbers = Pile(float)
    for lines in body:
        values = lines.tokens.numbers(lines.first, finite=not sides)
        lower, upper = (values if side in sides else np.nan for side in ("lower", "upper"))
        checks.require_reachable(lines.tokens, lines.first, lower, upper)
        numbers.add(values)
    return numbers


def _coordinates(body: Iterable[Records], m: int, n: int, symmetric: bool) -> Pile:
    """The value, row, column and line of each entry."""
    entries = Pile(float, np.int32, np.int32, np.int32)
    for lines in body:
        tokens, first = lines.tokens, lines.first
        rows, cols = _indices(tokens, first, m, "row"), _indices(tokens, first + 1, n, "column")
        if symmetric:
            lines.require(rows >= cols, "an entry of the lower triangle")
        entries.add(tokens.numbers(first + 2), rows, cols, tokens.lines[first])
    return entries


def _indices(tokens: Tokens, at: IntArray, size: int, what: str) -> IntArray:
    values = tokens.numbers(at)
    valid = (values >= 1) & (values <= size) & (values == np.floor(values))
    tokens.require(valid, at, f"{{}} is not a {what} from 1 to {size}")
    return values.astype(np.int32) - 1


def _matrix(file: TextFile, entries: Pile, sizes: list[int], symmetric: bool) -> sp.csc_array:
    m, n = sizes[:2]
    if len(sizes) == 2:
        return sp.csc_array(entries.take()[0].reshape(n, m).T)
    values, rows, cols, lines = entries.take()
    named_rows = Mentions(file, lines, lambda entry: str(rows[entry] + 1))
    A = checks.matrix_without_repeats(named_rows, values, rows, cols, (m, n))
    return A + sp.tril(A, -1).T if symmetric else A


def _with_constant(path: Path, problem: Problem) -> Problem:
    """LPnetlib keeps the objective's constant in P_z0. The authors' P_z0, with no banner, is a point."""
    found = _find_part(path, "z0")
    if found and _BANNER.match(TextFile(found).opening.data):
        return replace(problem, offset=_part(path, "z0", 1)[0])
    return problem


def _as_noted(path: Path, problem: Problem, notes: Notes) -> Problem:
    """Undo what the writer did: turn slack columns back into inequalities, and restore sense and names."""
    (count,), (sense, offset) = (notes["slacks"] or [(0,)])[0], (notes["objective"] or [("min", 0.0)])[0]
    n = len(problem.c) - count
    slacks = problem.A[:, n:] if 0 <= n <= len(problem.c) else None
    if slacks is None or not are_slacks(slacks) or problem.c[n:].any() or (abs(slacks.data) != 1).any():
        raise FileError(f"{path}: the last {count} columns are not slacks, as its note says they are")
    lower, upper, rows = problem.row_lower.copy(), problem.row_upper.copy(), slacks.indices
    adds = slacks.data > 0
    lower[rows] += np.where(adds, -problem.col_upper[n:], problem.col_lower[n:])
    upper[rows] += np.where(adds, -problem.col_lower[n:], problem.col_upper[n:])
    return Problem(
        0.0 - problem.c[:n] if sense == "max" else problem.c[:n],
        problem.A[:, :n],
        *(lower, upper, problem.col_lower[:n], problem.col_upper[:n]),
        sense,
        offset,
        true_names(row_labels(problem), notes["row"]) if notes["row"] else None,
        true_names(col_labels(problem)[:n], notes["column"]) if notes["column"] else None,
    )


def are_slacks(columns: sp.csc_array) -> bool:
    """Whether each column has one entry, in a row of its own."""
    return bool((np.diff(columns.indptr) == 1).all()) and len(np.unique(columns.indices)) == columns.nnz
