"""Fit a problem to what MPS or LP can hold, with notes of the changes, and undo that on reading."""

import re
import unicodedata
from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from surfacelp.arrays import INFINITE_BOUND
from surfacelp.formats.notes import Note, Notes, unused_name
from surfacelp.formats.source import quote
from surfacelp.kernel.tolerances import LARGEST_PORTABLE_ENTRY, SMALLEST_PORTABLE_ENTRY
from surfacelp.problem import Problem, col_labels, replace, row_labels

# A shortened name leaves this much room for a suffix that sets it apart.
_SUFFIX_BYTES = 25
# The right-hand side of a free row. Readers drop an N row from MPS, and not all of them take "inf" in LP.
NO_BOUND = 1e30
# A note corrects only the rounding of a sum, so a bound that someone has edited since stays as edited.
_ROUNDING = 4 * np.finfo(float).eps


@dataclass(frozen=True)
class NameRules:
    format: str
    bad_letter: re.Pattern[str]
    bad_start: re.Pattern[str]
    most_bytes: int

    def allows(self, name: str) -> bool:
        if not (name and name.isprintable() and len(name.encode()) <= self.most_bytes):
            return False
        return not (self.bad_letter.search(name) or self.bad_start.match(name))

    def nearest(self, name: str) -> str:
        letters = "".join(map(self._spell, name.translate({ord("["): "(", ord("]"): ")"})))
        plain = letters.encode()[: self.most_bytes - _SUFFIX_BYTES].decode(errors="ignore")
        return plain if self.allows(plain) else f"_{plain}"

    def _spell(self, letter: str) -> str:
        if not letter.isprintable():
            return "_"
        if not self.bad_letter.match(letter):
            return letter
        # Without its accent a letter stays legible, and by its code it at least stays distinct.
        bare = unicodedata.normalize("NFD", letter)[0]
        return "_" if not letter.isalpha() else bare if bare.isascii() else f"u{ord(letter):04x}"


@dataclass
class Portable:
    """An equivalent problem that the format can hold."""

    problem: Problem
    objective_name: str
    notes: list[Note]
    warnings: list[str]


def make_portable(
    problem: Problem, rules: NameRules, split: NDArray[np.bool_], filled: bool = False
) -> Portable:
    """Replace the names that `rules` forbid, add a second row for the upper side of each `split` row, and
    make the objective's constant the cost of a column fixed at 1, since programs disagree on its sign.

    If `filled`, the problem gets a row and a column even if it has none.
    """
    rows, row_notes = allowed_names(row_labels(problem), rules, "row")
    cols, col_notes = allowed_names(col_labels(problem), rules, "column")
    notes, warnings = row_notes + col_notes, _beyond_others(problem)
    if notes:
        _, alias, name = notes[0]
        warnings.append(
            f"{rules.format} cannot hold {len(notes)} of the names: "
            f"{quote(name)} is written as {quote(alias)}. "
            "Comments in the file keep the true names, and surfacelp restores them."
        )
    taken, twice = set(rows), np.flatnonzero(split)
    uppers = [unused_name(f"{rules.nearest(rows[i])}_upper", taken, i) for i in twice]
    notes += [("join", rows[i], upper) for i, upper in zip(twice, uppers, strict=True)]
    fitted = replace(
        problem,
        A=problem.A[np.append(np.arange(len(rows)), twice)] if len(twice) else problem.A,
        row_lower=np.append(problem.row_lower, np.full(len(twice), -np.inf)),
        row_upper=np.append(np.where(split, np.inf, problem.row_upper), problem.row_upper[twice]),
        row_names=rows + uppers,
        col_names=cols,
    )
    if problem.offset or (filled and not cols):
        fitted = _with_constant_column(fitted)
        notes.append(("objective", problem.sense, float(problem.offset)))
    if filled and not rows:
        nothing = sp.csc_array((1, len(fitted.c)))
        fitted = replace(fitted, A=nothing, row_lower=0.0, row_upper=np.inf, row_names=["filler"])
        notes.append(("filler", "filler"))
    return Portable(fitted, unused_name("obj", taken), notes, warnings)


def constant_name(cols: list[str]) -> str:
    """The name of the column that holds the objective's constant, in a file with these others."""
    return unused_name("constant", set(cols))


def _with_constant_column(problem: Problem) -> Problem:
    A, cols = problem.A, col_labels(problem)
    return replace(
        problem,
        c=np.append(problem.c, problem.offset),
        A=sp.csc_array((A.data, A.indices, np.append(A.indptr, A.nnz)), shape=(A.shape[0], len(cols) + 1)),
        col_lower=np.append(problem.col_lower, 1.0),
        col_upper=np.append(problem.col_upper, 1.0),
        offset=0.0,
        col_names=[*cols, constant_name(cols)],
    )


def _beyond_others(problem: Problem) -> list[str]:
    """Warnings of what other solvers do not take as it is, however it is written."""
    warnings, sizes = [], abs(problem.A.data)
    for extreme, fate in (
        (
            sizes <= SMALLEST_PORTABLE_ENTRY,
            f"take entries of {SMALLEST_PORTABLE_ENTRY:g} or less in size for zero",
        ),
        (sizes >= LARGEST_PORTABLE_ENTRY, f"refuse entries of {LARGEST_PORTABLE_ENTRY:g} or more in size"),
    ):
        if extreme.any():
            at = int(extreme.argmax())
            row = row_labels(problem)[problem.A.indices[at]]
            col = col_labels(problem)[int(np.searchsorted(problem.A.indptr, at, "right")) - 1]
            warnings.append(
                f"other solvers may {fate}. The matrix has {extreme.sum():,}, "
                f"such as {problem.A.data[at]:g} in row {quote(row)} and column {quote(col)}."
            )
    if abs(np.append(problem.c, problem.offset)).max() >= INFINITE_BOUND:
        warnings.append(
            f"other solvers may take a cost or constant of {INFINITE_BOUND:g} or more for infinite."
        )
    if (free := np.isinf(problem.row_lower) & np.isinf(problem.row_upper)).any():
        warnings.append(
            f"rows without bounds, such as {quote(row_labels(problem)[free.argmax()])}, get the bound "
            f"{NO_BOUND:g}. glpsol takes it for a real one, which matters only if the problem is unbounded."
        )
    return warnings


def allowed_names(names: list[str], rules: NameRules, kind: str) -> tuple[list[str], list[Note]]:
    taken = set(names)
    allowed = [
        name if rules.allows(name) else unused_name(rules.nearest(name), taken, k)
        for k, name in enumerate(names)
    ]
    return allowed, [(kind, alias, name) for alias, name in zip(allowed, names, strict=True) if alias != name]


def restore(problem: Problem, notes: Notes) -> Problem:
    """Undo `make_portable`. A note that no longer fits the file, after an edit, has no effect."""
    if not any(notes.values()):
        return problem
    rows = row_labels(problem)
    place = {name: i for i, name in enumerate(rows)} if notes["bounds"] or notes["join"] else {}
    lower, upper = problem.row_lower.copy(), problem.row_upper.copy()
    for name, low, high in notes["bounds"]:
        if (i := place.get(name)) is not None and np.isfinite([low, high]).all():
            noise = _ROUNDING * max(abs(low), abs(high))
            if abs(lower[i] - low) <= noise and abs(upper[i] - high) <= noise:
                lower[i], upper[i] = low, high
    first, second = _twins(problem, place, notes["join"])
    lower[first], upper[first] = (
        np.maximum(lower[first], lower[second]),
        np.minimum(upper[first], upper[second]),
    )
    is_filler = notes["filler"] == [tuple(rows)] and problem.A.nnz == 0 and lower[0] <= 0 <= upper[0]
    kept = np.delete(np.arange(len(rows)), [0] if is_filler else second)
    A, n = problem.A, len(problem.c) - _ends_in_constant(problem, notes["objective"])
    A = sp.csc_array((A.data, A.indices, A.indptr[: n + 1]), shape=(len(rows), n))
    return Problem(
        problem.c[:n],
        A[kept] if len(kept) < len(rows) else A,
        *(lower[kept], upper[kept], problem.col_lower[:n], problem.col_upper[:n]),
        problem.sense,
        problem.offset + problem.c[n:].sum(),
        true_names([rows[i] for i in kept.tolist()], notes["row"]),
        true_names(col_labels(problem)[:n], notes["column"]),
    )


def _ends_in_constant(problem: Problem, notes: list[Note]) -> bool:
    if not (notes and len(problem.c)) or problem.A.indptr[-2] < problem.A.nnz:
        return False
    return bool(problem.col_lower[-1] == problem.col_upper[-1] == 1 and problem.c[-1] == notes[0][1])


def true_names(names: list[str], notes: list[Note]) -> list[str]:
    true: dict[str, str] = dict(notes)
    return [true.get(name, name) for name in names]


def _twins(problem: Problem, place: dict[str, int], joins: list[Note]) -> NDArray[np.intp]:
    """The pairs of rows to join: those that are still there, in one pair only, and alike."""
    pairs = np.array([(place[a], place[b]) for a, b in joins if a in place and b in place], np.intp).reshape(
        -1, 2
    )
    if not len(pairs):
        return pairs.T
    pairs = pairs[(np.bincount(pairs.ravel())[pairs] == 1).all(axis=1)]
    differences = (problem.A[pairs[:, 0]] != problem.A[pairs[:, 1]]).sum(axis=1)
    return pairs[differences == 0].T
