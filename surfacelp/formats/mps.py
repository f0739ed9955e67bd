"""Read MPS files, fixed or free, a block at a time."""

import math
import re
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from surfacelp.formats import checks
from surfacelp.formats.mps_bounds import FREE, ROW_TYPES, ColumnBounds, RowValues, row_bounds
from surfacelp.formats.mps_columns import Columns
from surfacelp.formats.mps_sections import Outline, Piece, join_fixed_fields, stage
from surfacelp.formats.names import Names
from surfacelp.formats.notes import Notes, noting
from surfacelp.formats.piles import Pile
from surfacelp.formats.portable import restore
from surfacelp.formats.records import Records
from surfacelp.formats.source import FileError, TextFile
from surfacelp.formats.tokens import Dollar
from surfacelp.problem import Problem

_SENSES = ("min", "minimize", "minimise", "minimum", "max", "maximize", "maximise", "maximum")
_SENSE_COMMENT = re.compile(rb"^\* *SENSE: *MAX", re.IGNORECASE | re.MULTILINE)
_PULP_OPENING = re.compile(rb"\*SENSE:M|OBJSENSE\s+(MIN|MAX)\s+NAME")
_GLPK_OPENING = re.compile(rb"\* Problem:.*\s+\* Class:.*\s+\* Rows:.*\s+\* Columns:.*\s+\* Non-zeros:")


class Dialect(NamedTuple):
    fixed: bool
    dollar: Dollar


def read_mps(file: TextFile, relax: bool) -> Problem:
    """Try each dialect until one fits."""
    failure, notes = None, Notes()
    for dialect in _dialects(file):
        try:
            # The reader's tables are freed before the problem makes its copies.
            problem = Problem(*_read(file, dialect, notes).arguments(relax))
            return restore(problem, notes)
        except FileError as error:
            # The reading that came to a later line is the one that the author meant.
            if failure is None or error.reached > failure.reached:
                failure = error.with_traceback(None)
            if error.reached == math.inf:
                break
    assert failure is not None
    raise failure from None


def _dialects(file: TextFile) -> Iterator[Dialect]:
    # The free format covers all fixed files but those with spaces in names or blank names.
    yield Dialect(False, Dollar.ALONE)
    yield Dialect(True, Dollar.NEVER)
    if any(b"$" in block.data for block in file.blocks()):
        yield from (Dialect(True, Dollar.ALONE), Dialect(False, Dollar.ALWAYS), Dialect(True, Dollar.ALWAYS))


def _read(file: TextFile, dialect: Dialect, notes: Notes) -> "_Reader":
    def pieces_of(outline: Outline) -> Iterator[Piece]:
        file.warnings.clear()
        blocks = (Records.of(block, b"*", dialect.dollar) for block in noting(file, "*", notes))
        return outline.pieces(map(join_fixed_fields, blocks) if dialect.fixed else blocks)

    outline = Outline(file)
    pieces = pieces_of(outline)
    try:
        reader = _Reader(file, dialect, pieces)
    except FileError:
        # A fault of the outline, such as a file cut short, is the cause of others, so it is looked for.
        for _ in pieces:
            pass
        if outline.in_order:
            raise
    if not outline.in_order:
        reader = _Reader(file, dialect, sorted(pieces_of(Outline(file)), key=stage))
    return reader


class _Reader:
    """Collects the pieces of a file."""

    def __init__(self, file: TextFile, dialect: Dialect, pieces: Iterable[Piece]) -> None:
        self.file, self.dialect, self.rows, self.types = file, dialect, Names(file), Pile(np.int8)
        self.columns = Columns(self.rows, dialect.fixed)
        self.rhs, self.ranges = RowValues(self.rows), RowValues(self.rows)
        # PuLP lists a variable that has no entries only in BOUNDS. In other files, such a name is a slip.
        self.bounds = ColumnBounds(self.columns.names, _PULP_OPENING.match(file.opening.data) is not None)
        self.senses: list[Records] = []
        self.objective_names: list[Records] = []
        readers = {
            "objsense": self.senses.append,
            "objname": self.objective_names.append,
            "rows": self._read_rows,
            "columns": self.columns.read,
            "rhs": self.rhs.read,
            "ranges": self.ranges.read,
            "bounds": self.bounds.read,
        }
        for section, lines in pieces:
            readers[section](lines)

    def arguments(self, relax: bool) -> tuple[Any, ...]:
        """Those of `Problem`."""
        self._require_plain_names()
        (types,), sense = self.types.take(), self._sense()
        objective, kept = self._objective(types), np.flatnonzero(types != FREE)
        matrix = self.columns.matrix()
        c, matrix = matrix[objective].sum(axis=0), matrix[kept]
        (rhs, places), (ranges, range_places) = self.rhs.by_row(0.0), self.ranges.by_row(np.nan)
        sides = row_bounds(types[kept], rhs[kept], ranges[kept])
        checks.require_reachable(places, kept, *sides)
        places.require(np.isfinite(rhs[objective]), objective, "the constant of {} is not finite")
        ignored = np.flatnonzero((types == FREE) & ~np.isnan(ranges))
        range_places.warn(ignored, "the range on the N row {} is ignored")
        offset = 0.0 - rhs[objective].sum()
        if offset and _GLPK_OPENING.match(self.file.opening.data):
            offset = -offset
            cause = "the constant of {} keeps its sign, since GLPK wrote this file; other solvers negate it"
            places.warn(objective, cause)
        limits = self.bounds.by_column(np.unique(self.columns.marked.take()[0]), relax)
        names = self.rows.strings(kept), self.columns.names.strings()
        return c, matrix, *sides, *limits, sense, offset, *names

    def _read_rows(self, lines: Records) -> None:
        tokens, known = lines.tokens, len(self.rows)
        types = tokens.match(lines.first, ROW_TYPES)
        lines.require((lines.count == 2) & (types >= 0), "a row's type (N, L, G or E) and its name")
        is_new = self.rows.add(tokens, lines.last) == known + np.arange(len(lines))
        tokens.require(is_new, lines.last, "row {} is declared twice")
        self.types.add(types)

    def _require_plain_names(self) -> None:
        """Where every $ begins a comment, entries for a name that begins with one would be lost unseen."""
        if self.dialect.dollar == Dollar.ALWAYS:
            for names in (self.rows, self.columns.names):
                plain = np.array([not name.startswith("$") for name in names.strings()], bool)
                names.require(plain, None, "{} begins with $, which in this file begins comments")

    def _sense(self) -> str:
        stated = None
        for lines in self.senses:
            senses = lines.tokens.match(lines.first, _SENSES)
            lines.require((senses >= 0) & (lines.count == 1), "MAX or MIN")
            maximise = senses >= _SENSES.index("max")
            stated = maximise[0] if stated is None else stated
            lines.tokens.require(maximise == stated, lines.first, "{} contradicts the sense given before")
        if stated is not None:
            return "max" if stated else "min"
        opening = self.file.opening
        comment = _SENSE_COMMENT.search(opening.data)
        if comment and len(self.rows) and opening.line(comment.start()) < self.rows.line(0):
            opening.warn(comment.start(), "maximising, as only this comment asks; other solvers may minimise")
            return "max"
        return "min"

    def _objective(self, types: NDArray[np.int8]) -> NDArray[np.intp]:
        """The objective's row, in an array that is empty if there is none."""
        free = np.flatnonzero(types == FREE)
        objective, alone = free[:1], sum(map(len, self.objective_names)) == 1
        for named in self.objective_names:
            objective = self.rows.find(named.tokens, named.first).astype(np.intp)
            named.require(np.isin(objective, free) & (named.count == 1) & alone, "the name of one N row")
        self.rows.warn(np.setdiff1d(free, objective), "the N row {} is not the objective, and is left out")
        return objective
