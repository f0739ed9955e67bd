"""Write MPS: the free format, aligned so that with short names and numbers it is the fixed format too."""

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from surfacelp.arrays import INFINITE_BOUND
from surfacelp.formats.notes import note_lines
from surfacelp.formats.output import spell_number, write_lines
from surfacelp.formats.portable import NO_BOUND, NameRules, Portable, allowed_names, make_portable
from surfacelp.formats.source import quote
from surfacelp.problem import Problem, col_labels, row_labels

# Some readers take a line for a heading or a marker by one of these words, even when it is indented.
# Clp joins a lone sign to the number after it.
NAME_RULES = NameRules(
    "MPS",
    re.compile(" "),
    re.compile(r"[*$]|(?:[-+]|'marker'|name|objsense|qsection|qcmatrix|csection)$", re.IGNORECASE),
    # Clp crashes on a longer name.
    159,
)
# Negated costs would be read by all, but would change the objective's sign for those that do take OBJSENSE.
_MAXIMUM = (
    "MPS has no way to state a maximum that all solvers read. HiGHS takes this file's OBJSENSE, "
    "but Clp minimises unless it is given -maximize, and glpsol refuses it. All of them read a .lp file."
)


def write_mps(problem: Problem, path: Path) -> list[str]:
    """Write the file, and return the warnings."""
    width = problem.row_upper - problem.row_lower
    beyond_a_range = (width < 0) | (np.isfinite(width) & (width >= INFINITE_BOUND))
    portable = make_portable(problem, NAME_RULES, split=beyond_a_range)
    write_lines({path: _lines(portable, re.sub(r"[^!-~]", "_", path.name.split(".")[0]))})
    warnings = portable.warnings + [_MAXIMUM] * (problem.sense == "max")
    if (crossed := problem.col_lower > problem.col_upper).any():
        name = quote(col_labels(problem)[crossed.argmax()])
        warnings.append(
            f"the bounds of {name} cross, for which Clp refuses an MPS file. It reads a .lp file."
        )
    return warnings


def written_names(names: list[str]) -> list[str]:
    """What an MPS file calls the rows, or the columns, that have these names."""
    return allowed_names(names, NAME_RULES, "")[0]


def _lines(portable: Portable, title: str) -> Iterator[str]:
    problem, objective = portable.problem, portable.objective_name
    rows, cols = row_labels(problem), col_labels(problem)
    sides = list(zip(rows, problem.row_lower.tolist(), problem.row_upper.tolist(), strict=True))
    forms = [(name, *_row_form(lower, upper)) for name, lower, upper in sides]
    rounded = [("bounds", *side) for side in sides if _range_rounds(*side[1:])]
    yield from note_lines("*", portable.notes + rounded)
    yield f"NAME          {title}"
    if problem.sense == "max":
        yield from ("OBJSENSE", "    MAX")
    yield from ("ROWS", f" N  {objective}")
    yield from (f" {kind}  {name}" for name, kind, _, _ in forms)
    yield "COLUMNS"
    yield from _columns(problem, objective)
    yield "RHS"
    # Some readers take a set that has the name of a row or a column for that row or column.
    label = _label({*rows, *cols})
    yield from (_record("", label, name, rhs) for name, _, rhs, _ in forms if rhs)
    if ranges := [_record("", label, name, width) for name, _, _, width in forms if width]:
        yield from ("RANGES", *ranges)
    limits = zip(cols, problem.col_lower.tolist(), problem.col_upper.tolist(), strict=True)
    if bounds := [
        _record(kind, label, name, value) for name, *pair in limits for kind, value in _bounds(*pair)
    ]:
        yield from ("BOUNDS", *bounds)
    yield "ENDATA"


def _label(taken: set[str]) -> str:
    return next(label for k in range(1, len(taken) + 2) if (label := f"SET{k}") not in taken)


def _record(kind: str, first: str, second: str, value: float | None) -> str:
    return f" {kind:2} {first:8}  {second:8}  {'' if value is None else spell_number(value)}".rstrip(" ")


def _row_form(lower: float, upper: float) -> tuple[str, float, float]:
    """A row's type, right-hand side and range (0 for none)."""
    if lower == upper:
        return "E", lower, 0.0
    if lower == -np.inf:
        return "L", min(upper, NO_BOUND), 0.0
    if upper == np.inf:
        return "G", lower, 0.0
    width = upper - lower
    # Starting from the smaller bound, the sum can only round the last digit of the larger.
    return ("G", lower, width) if abs(lower) <= abs(upper) else ("L", upper, width)


def _range_rounds(lower: float, upper: float) -> bool:
    kind, rhs, width = _row_form(lower, upper)
    return width != 0 and (rhs + width != upper if kind == "G" else rhs - width != lower)


def _columns(problem: Problem, objective: str) -> Iterator[str]:
    A, rows = problem.A, [f"{name:8}" for name in row_labels(problem)]
    for j, (name, cost) in enumerate(zip(col_labels(problem), problem.c.tolist(), strict=True)):
        entries, start = slice(A.indptr[j], A.indptr[j + 1]), f"    {name:8}  "
        if cost or entries.start == entries.stop:
            yield _record("", name, objective, cost)
        for i, value in zip(A.indices[entries].tolist(), A.data[entries].tolist(), strict=True):
            yield f"{start}{rows[i]}  {spell_number(value)}"


def _bounds(lower: float, upper: float) -> Iterator[tuple[str, float | None]]:
    if lower == upper:
        yield "FX", lower
        return
    if lower == -np.inf:
        yield ("FR" if upper == np.inf else "MI"), None
    elif lower != 0 or upper < 0:
        yield "LO", lower
    if upper != np.inf:
        yield "UP", upper
