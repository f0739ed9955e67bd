"""Read MPS files, fixed or free."""

import re

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from surfacelp.arrays import IntArray
from surfacelp.formats import checks
from surfacelp.formats.mps_bounds import (
    FREE,
    ROW_TYPES,
    UNKNOWN_ROW,
    column_bounds,
    row_bounds,
    values_by_row,
)
from surfacelp.formats.mps_sections import Sections, join_fixed_fields, split_sections
from surfacelp.formats.names import Names
from surfacelp.formats.records import Records
from surfacelp.formats.source import FileError, Source
from surfacelp.problem import Problem

_SENSES = ("min", "minimize", "minimise", "minimum", "max", "maximize", "maximise", "maximum")
_MARKERS = ("'intorg'", "intorg", "'intend'", "intend", "'sosorg'", "'sosend'")
_SENSE_COMMENT = re.compile(rb"^\* *SENSE: *MAX", re.IGNORECASE | re.MULTILINE)
_PULP_OPENING = re.compile(rb"\*SENSE:M|OBJSENSE\s+(MIN|MAX)\s+NAME")
_LINE_END = re.compile(rb"[\r\n]")
# Where a line of the fixed format starts if it leaves the column's name blank.
_SECOND_NAME_FIELD = 14


def read_mps(source: Source, relax: bool) -> Problem:
    """Read the free format, which covers all fixed files but those with spaces in names or blank names."""
    try:
        return _build(Records.of(source, b"*", dollar=True), relax, fixed=False)
    except FileError as error:
        as_free = error.with_traceback(None)
    source.warnings.clear()
    try:
        return _build(join_fixed_fields(Records.of(source, b"*")), relax, fixed=True)
    except FileError as as_fixed:
        # The reading that came to a later line is the one that the author meant.
        further = _LINE_END.search(source.data, as_free.reached, as_fixed.reached)
        raise (as_fixed if further else as_free) from None


def _build(lines: Records, relax: bool, fixed: bool) -> Problem:
    tokens, sections = lines.tokens, split_sections(lines)
    sense = _sense(sections)
    rows, types = _rows(sections["rows"])
    objective = _objective(sections["objname"], rows, types)
    cols, matrix, marked = _columns(sections["columns"], rows, _only_bounded(sections["bounds"]), fixed)
    rhs, places = values_by_row(sections["rhs"], rows, 0.0)
    ranges, range_places = values_by_row(sections["ranges"], rows, np.nan)
    col_lower, col_upper, integers = column_bounds(sections["bounds"], cols, marked)

    kept = np.flatnonzero(types != FREE)
    row_lower, row_upper = row_bounds(types[kept], rhs[kept], ranges[kept])
    checks.require_reachable(tokens, places[kept], row_lower, row_upper)
    tokens.require(np.isfinite(rhs[objective]), places[objective], "the constant of {} is not finite")
    tokens.warn(range_places[(types == FREE) & ~np.isnan(ranges)], "the range on the N row {} is ignored")
    if not relax:
        checks.refuse_integers(tokens, np.append(cols.firsts[marked], integers))
    c, offset = matrix[objective].sum(axis=0), 0.0 - rhs[objective].sum()
    bounds = row_lower, row_upper, col_lower, col_upper
    return Problem(c, matrix[kept], *bounds, sense, offset, tokens.strings(rows.firsts[kept]), cols.strings())


def _sense(sections: Sections) -> str:
    lines, rows = sections["objsense"], sections["rows"]
    tokens, source = lines.tokens, lines.tokens.source
    senses = tokens.match(lines.first, _SENSES)
    lines.require((senses >= 0) & (lines.count == 1), "MAX or MIN")
    if len(lines):
        maximise = senses >= _SENSES.index("max")
        tokens.require(maximise == maximise[0], lines.first, "{} contradicts the sense given before")
        return "max" if maximise[0] else "min"
    if len(rows) and (comment := _SENSE_COMMENT.search(source.data, 0, tokens.starts[rows.first[0]])):
        source.warn(comment.start(), "maximising, as only this comment asks; other solvers may minimise")
        return "max"
    return "min"


def _rows(lines: Records) -> tuple[Names, NDArray[np.int8]]:
    tokens = lines.tokens
    types = tokens.match(lines.first, ROW_TYPES)
    lines.require((lines.count == 2) & (types >= 0), "a row's type (N, L, G or E) and its name")
    rows = Names(tokens, lines.last)
    tokens.require(rows.ids == np.arange(len(lines)), lines.last, "row {} is declared twice")
    return rows, types


def _objective(named: Records, rows: Names, types: NDArray[np.int8]) -> NDArray[np.intp]:
    """The objective's row, in an array that is empty if there is none."""
    free = np.flatnonzero(types == FREE)
    chosen = rows.find(named.first)
    named.require(np.isin(chosen, free) & (named.count == 1) & (len(named) == 1), "the name of one N row")
    objective = chosen.astype(np.intp) if len(named) else free[:1]
    others = np.setdiff1d(free, objective)
    named.tokens.warn(rows.firsts[others], "the N row {} is not the objective, and is left out")
    return objective


def _only_bounded(bounds: Records) -> IntArray:
    """Tokens in BOUNDS that may declare columns.

    PuLP lists a variable that has no entries only there. In other files, such a name is a slip.
    """
    from_pulp = _PULP_OPENING.match(bounds.tokens.source.data) is not None
    return bounds.first[(bounds.count >= 3) & from_pulp] + 2


def _columns(
    lines: Records, rows: Names, extra: IntArray, fixed: bool
) -> tuple[Names, sp.csc_array, IntArray]:
    """The columns, their entries in all rows, and those of them that markers make integer."""
    tokens = lines.tokens
    lines, integer = _without_markers(lines)
    named = lines.count % 2 == 1
    continued = tokens.columns(tokens.starts[lines.first]) == _SECOND_NAME_FIELD if fixed else False
    names = np.maximum.accumulate(np.where(named, lines.first, -1))
    complete = (lines.count >= 2) & (named | continued) & (names >= 0)
    lines.require(complete, "a column's name, then pairs of a row and a value")
    cols = Names(tokens, np.append(names, extra))
    col_ids = cols.ids[: len(names)]
    tokens.warn(cols.firsts[col_ids.max(initial=-1) + 1 :], "column {} appears only in BOUNDS")
    at, pairs = lines.pairs()
    ids = rows.find(at)
    tokens.require(ids >= 0, at, UNKNOWN_ROW)
    entries = tokens.numbers(at + 1), (ids, np.repeat(col_ids, pairs))
    matrix = checks.matrix_without_repeats(tokens, at, entries, (len(rows), len(cols)))
    return cols, matrix, np.unique(col_ids[integer])


def _without_markers(lines: Records) -> tuple[Records, NDArray[np.bool_]]:
    """The lines that are not markers, and which of them lie between INTORG and INTEND."""
    markers = lines.tokens.match(lines.last, _MARKERS)
    if not (markers >= 0).any():
        return lines, np.zeros(len(lines), bool)
    cause = f"{{}} marks a special ordered set (SOS), {checks.NOT_LINEAR}"
    lines.tokens.require(markers < _MARKERS.index("'sosorg'"), lines.last, cause)
    latest = markers[np.maximum.accumulate(np.where(markers >= 0, np.arange(len(lines)), 0))]
    integer = (latest >= 0) & (latest < _MARKERS.index("'intend'"))
    return lines[markers < 0], integer[markers < 0]
