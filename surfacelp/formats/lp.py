"""Read the CPLEX LP format, a block at a time."""

import re
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp

from surfacelp.arrays import FloatArray, IntArray
from surfacelp.formats import checks
from surfacelp.formats.lp_blocks import Block, statement_blocks
from surfacelp.formats.lp_dialects import is_gurobis, warn_of_unspaced_terms
from surfacelp.formats.lp_names import column_names, row_names
from surfacelp.formats.lp_sections import SEVERAL_OBJECTIVES, Outline, Span
from surfacelp.formats.lp_syntax import Kind, Statements
from surfacelp.formats.names import Names
from surfacelp.formats.notes import Notes, noting
from surfacelp.formats.piles import Pile, mentions
from surfacelp.formats.portable import restore
from surfacelp.formats.source import FileError, Source, TextFile
from surfacelp.problem import Problem

_GLPK_CONSTANT = re.compile(rb"\\\* *constant term *= *([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?) *\*\\", re.I)
_SENSE_WORD = re.compile(r"(?:min|max)(?:imi[sz]e|imum)?", re.IGNORECASE)


class Parsed(NamedTuple):
    """Statements. Each has a first token, two sides (NaN if not stated), and a run of the terms."""

    firsts: IntArray
    lower: FloatArray
    upper: FloatArray
    indptr: IntArray
    variables: IntArray
    values: FloatArray
    constant: float


def read_lp(file: TextFile, relax: bool) -> Problem:
    notes = Notes()
    # The reader's tables are freed before the problem makes its copies.
    problem = Problem(*_Reader(file, noting(file, "\\", notes)).arguments(relax))
    return restore(problem, notes)


class _Reader:
    """Collects the sections of a file."""

    def __init__(self, file: TextFile, sources: Iterable[Source]) -> None:
        self.file, self.cols, self.labels = file, Names(file), Names(file)
        self.sense, self.offset = "min", 0.0
        self.spaced = is_gurobis(file)
        self.commented_constant: tuple[int, float] | None = None
        self.costs, self.terms = Pile(np.int32, float), Pile(np.int32, float)
        self.rows = Pile(np.int32, float, float, np.int32, np.int32)
        self.bounds, self.integers = Pile(np.int32, float, float, np.int32), Pile(np.int32, bool, np.int32)
        readers = {
            **dict.fromkeys(("min", "max"), self._read_objective),
            "rows": self._read_rows,
            "bounds": self._read_bounds,
            **dict.fromkeys(("integers", "binaries"), self._read_integers),
        }
        spans = Outline(file, self.spaced).spans(
            statement_blocks(self._finding_constant(sources), self.spaced)
        )
        try:
            for span in spans:
                readers[span.section](span)
        except FileError:
            # A fault of the outline, such as a file cut short, is the cause of others, so it is looked for.
            for _ in spans:
                pass
            raise

    def arguments(self, relax: bool) -> tuple[Any, ...]:
        """Those of `Problem`."""
        n, (costly, costs) = len(self.cols), self.costs.take()
        counts, lower, upper, labels, lines = self.rows.take()
        lower[np.isnan(lower)], upper[np.isnan(upper)] = -np.inf, np.inf
        A = self._matrix(counts)
        used = np.diff(A.indptr) > 0
        used[costly] = True
        cols, rows = column_names(self.cols, used), row_names(self.labels, labels, lines)
        if self.spaced:
            warn_of_unspaced_terms(self.cols, cols)
        integers, binary, integer_lines = self.integers.take()
        if len(integers) and not relax:
            raise checks.integers_refused(self.cols, integers, integer_lines[0])
        limits = self._column_bounds(integers[binary])
        c = np.bincount(costly, costs, n)
        return c, A, lower, upper, *limits, self.sense, self._constant(), rows, cols

    def _finding_constant(self, sources: Iterable[Source]) -> Iterator[Source]:
        for source in sources:
            if b"\\" in source.data and (found := _GLPK_CONSTANT.search(source.data)):
                self.commented_constant = self.commented_constant or (
                    source.line(found.start()),
                    float(found[1]),
                )
            yield source

    def _read_objective(self, span: Span) -> None:
        block, statements = span.block, Statements(*span.block, span.start, span.stop, self.spaced)
        end = statements.read_objective()
        if end < span.stop and _is_objective(block, end, span.stop):
            raise block.tokens.error(end, f"{{}} begins another objective: {SEVERAL_OBJECTIVES}")
        statements.require_end(b"+, - or Subject To")
        parsed = Parsed(*statements.arrays())
        self.costs.add(self.cols.add(block.tokens, parsed.variables), parsed.values)
        self.sense, self.offset = span.section, parsed.constant

    def _read_rows(self, span: Span) -> None:
        tokens, rows = span.block.tokens, _statements(span, self.spaced)
        self.terms.add(self.cols.add(tokens, rows.variables), rows.values)
        labelled, labels = span.block.kinds[rows.firsts + 1] == Kind.COLON, np.full(len(rows.firsts), -1)
        labels[labelled] = self.labels.add(tokens, rows.firsts[labelled])
        self.rows.add(np.diff(rows.indptr), rows.lower, rows.upper, labels, tokens.lines[rows.firsts])

    def _read_bounds(self, span: Span) -> None:
        tokens, bounds = span.block.tokens, _statements(span, self.spaced)
        ids = self.cols.add(tokens, bounds.variables)
        self.bounds.add(ids, bounds.lower, bounds.upper, tokens.lines[bounds.variables])

    def _read_integers(self, span: Span) -> None:
        tokens, at = span.block.tokens, np.arange(span.start, span.stop)
        tokens.require(span.block.kinds[at] == Kind.NAME, at, "expected a variable, but found {}")
        binary = np.full(len(at), span.section == "binaries")
        self.integers.add(self.cols.add(tokens, at), binary, tokens.lines[at])

    def _matrix(self, counts: IntArray) -> sp.csc_array:
        variables, values = self.terms.take()
        indptr = np.append(np.int32(0), np.cumsum(counts, dtype=np.int32))
        return sp.csr_array((values, variables, indptr), shape=(len(counts), len(self.cols))).tocsc()

    def _constant(self) -> float:
        """GLPK's reader takes no constant, so its writer states the objective's only in a comment."""
        line, constant = self.commented_constant or (0, 0.0)
        if self.offset or not constant:
            return self.offset
        cause = (
            f"the objective gets the constant {constant:g}, as only this comment says; other solvers skip it"
        )
        self.file.warn(line, cause)
        return constant

    def _column_bounds(self, binary: IntArray) -> tuple[FloatArray, FloatArray]:
        ids, lows, highs, lines = self.bounds.take()
        named = mentions(self.cols, ids, lines)
        lower, upper = np.full(len(self.cols), np.nan), np.full(len(self.cols), np.inf)
        checks.apply_bounds(named, ids, lows, lower)
        checks.apply_bounds(named, ids, highs, upper)
        crossed = np.isnan(lower) & (upper < 0)
        cause = (
            "{} has a negative upper bound but keeps its lower bound of 0; write -inf <= before it to free it"
        )
        named.warn(np.flatnonzero(crossed[ids]), cause)
        lower[np.isnan(lower)] = 0.0
        lower[binary], upper[binary] = np.maximum(lower[binary], 0.0), np.minimum(upper[binary], 1.0)
        return lower, upper


def _is_objective(block: Block, start: int, stop: int) -> bool:
    """With a relation, these tokens are rather a row that lacks its heading."""
    begins = block.has_label(start) or _SENSE_WORD.fullmatch(block.tokens.string(start))
    return bool(begins) and not np.isin(block.kinds[start:stop], (Kind.LESS, Kind.GREATER, Kind.EQUAL)).any()


def _statements(span: Span, spaced: bool) -> Parsed:
    statements = Statements(*span.block, span.start, span.stop, spaced)
    statements.read_rows(bounds=span.section == "bounds")
    parsed = Parsed(*statements.arrays())
    checks.require_reachable(span.block.tokens, parsed.firsts, parsed.lower, parsed.upper)
    return parsed
