"""Fit a problem to what MPS or LP can hold, with notes of the changes, and undo that on reading."""

import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from surfacelp.formats.notes import Note, Notes, unused_name
from surfacelp.formats.source import quote
from surfacelp.problem import Problem, col_labels, replace, row_labels

# Other programs refuse longer names. This leaves room below their 255 for a suffix.
_LONGEST_NAME = 230
# A note corrects only the rounding of a sum, so a bound that someone has edited since stays as edited.
_ROUNDING = 4 * np.finfo(float).eps


@dataclass(frozen=True)
class NameRules:
    format: str
    bad_letter: re.Pattern[str]
    bad_start: re.Pattern[str]

    def allows(self, name: str) -> bool:
        if not (0 < len(name) <= _LONGEST_NAME and name.isprintable()):
            return False
        return not (self.bad_letter.search(name) or self.bad_start.match(name))

    def nearest(self, name: str) -> str:
        letters = name[: _LONGEST_NAME - 1].translate({ord("["): "(", ord("]"): ")"})
        plain = self.bad_letter.sub("_", "".join(c if c.isprintable() else "_" for c in letters))
        return plain if self.allows(plain) else f"_{plain}"


@dataclass
class Portable:
    """An equivalent problem that the format can hold."""

    problem: Problem
    objective_name: str
    notes: list[Note]
    warnings: list[str]


def make_portable(problem: Problem, rules: NameRules, split: NDArray[np.bool_]) -> Portable:
    """Replace the names that `rules` forbid, and add a second row for the upper side of each `split` row."""
    rows, row_notes = allowed_names(row_labels(problem), rules, "row")
    cols, col_notes = allowed_names(col_labels(problem), rules, "column")
    notes, warnings = row_notes + col_notes, []
    if notes:
        _, alias, name = notes[0]
        warnings.append(
            f"{rules.format} cannot hold {len(notes)} of the names: "
            f"{quote(name)} is written as {quote(alias)}. "
            "Comments in the file keep the true names, and surfacelp restores them."
        )
    taken, twice = set(rows), np.flatnonzero(split)
    uppers = [unused_name(f"{rows[i]}_upper", taken) for i in twice]
    notes += [("join", rows[i], upper) for i, upper in zip(twice, uppers, strict=True)]
    fitted = replace(
        problem,
        A=problem.A[np.append(np.arange(len(rows)), twice)] if len(twice) else problem.A,
        row_lower=np.append(problem.row_lower, np.full(len(twice), -np.inf)),
        row_upper=np.append(np.where(split, np.inf, problem.row_upper), problem.row_upper[twice]),
        row_names=rows + uppers,
        col_names=cols,
    )
    return Portable(fitted, unused_name("obj", taken), notes, warnings)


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
    place = {name: i for i, name in enumerate(rows)}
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
    kept = np.setdiff1d(np.arange(len(rows)), second)
    return replace(
        problem,
        A=problem.A[kept],
        row_lower=lower[kept],
        row_upper=upper[kept],
        row_names=true_names([rows[i] for i in kept], notes["row"]),
        col_names=true_names(col_labels(problem), notes["column"]),
    )


def true_names(names: list[str], notes: list[Note]) -> list[str]:
    true: dict[str, str] = dict(notes)
    return [true.get(name, name) for name in names]


def _twins(problem: Problem, place: dict[str, int], joins: list[Note]) -> NDArray[np.intp]:
    """The pairs of rows to join: those that are still there, in one pair only, and alike."""
    pairs = np.array([(place[a], place[b]) for a, b in joins if a in place and b in place], np.intp).reshape(
        -1, 2
    )
    pairs = pairs[(np.bincount(pairs.ravel())[pairs] == 1).all(axis=1)]
    differences = (problem.A[pairs[:, 0]] != problem.A[pairs[:, 1]]).sum(axis=1)
    return pairs[differences == 0].T
