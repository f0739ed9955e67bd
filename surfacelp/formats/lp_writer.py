"""Write the CPLEX LP format, keeping to the part of it that other solvers share."""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np

from surfacelp.formats.lp_sections import KEYWORDS
from surfacelp.formats.notes import note_lines
from surfacelp.formats.output import spell_number, write_lines
from surfacelp.formats.portable import NO_BOUND, NameRules, Portable, make_portable
from surfacelp.problem import Problem, col_labels, row_labels

# GLPK takes only ASCII. Readers that call strtod take the start of "inflow" or "nancy" for a number.
_RULES = NameRules(
    "LP",
    re.compile(r"[ +\-<>=:*^\\/\[\];]|[^\0-\x7f]"),
    re.compile(rf"[0-9.,(]|inf|nan|(?:free|{'|'.join(map(re.escape, KEYWORDS))})$", re.IGNORECASE),
    255,
)
_LINE_WIDTH = 100


def write_lp(problem: Problem, path: Path) -> list[str]:
    """Write the file, and return the warnings."""
    lower, upper = problem.row_lower, problem.row_upper
    # Solvers have no syntax for a ranged row in common, so it is written as two rows.
    portable = make_portable(problem, _RULES, np.isfinite(upper - lower) & (lower != upper), filled=True)
    write_lines({path: _lines(portable)})
    return portable.warnings


def _lines(portable: Portable) -> Iterator[str]:
    problem, cols = portable.problem, col_labels(portable.problem)
    yield from note_lines("\\", portable.notes)
    yield "Maximize" if problem.sense == "max" else "Minimize"
    # Columns are numbered as they appear, so the objective lists them all, even at no cost.
    costs = [_term(cost, name) for cost, name in zip(problem.c.tolist(), cols, strict=True)]
    yield from _wrapped(portable.objective_name, costs)
    yield "Subject To"
    A, nothing = problem.A.tocsr(), [_term(0.0, cols[0])]
    sides = zip(row_labels(problem), problem.row_lower.tolist(), problem.row_upper.tolist(), strict=True)
    for i, (name, lower, upper) in enumerate(sides):
        entries = slice(A.indptr[i], A.indptr[i + 1])
        pairs = zip(A.data[entries].tolist(), A.indices[entries].tolist(), strict=True)
        terms = [_term(value, cols[j]) for value, j in pairs] or nothing
        yield from _wrapped(name, [*terms, _relation(lower, upper)])
    limits = zip(cols, problem.col_lower.tolist(), problem.col_upper.tolist(), strict=True)
    if bounds := [
        _bound(name, lower, upper) for name, lower, upper in limits if (lower, upper) != (0, np.inf)
    ]:
        yield from ("Bounds", *bounds)
    yield "End"


def _term(value: float, name: str) -> str:
    return f"{'-' if value < 0 else '+'} {spell_number(abs(value))} {name}"


def _relation(lower: float, upper: float) -> str:
    if lower == -np.inf:
        return f"<= {spell_number(min(upper, NO_BOUND))}"
    return f"{'=' if lower == upper else '>='} {spell_number(lower)}"


def _bound(name: str, lower: float, upper: float) -> str:
    if upper == np.inf:
        return f" {name} free" if lower == -np.inf else f" {name} >= {spell_number(lower)}"
    if lower == upper:
        return f" {name} = {spell_number(lower)}"
    return f" {spell_number(lower)} <= {name} <= {spell_number(upper)}"


def _wrapped(label: str, pieces: Iterable[str]) -> Iterator[str]:
    line = f" {label}:"
    for k, piece in enumerate(pieces):
        if k and len(line) + len(piece) >= _LINE_WIDTH:
            yield line
            line = "  "
        line += f" {piece}"
    yield line
