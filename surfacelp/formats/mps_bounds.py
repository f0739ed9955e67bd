"""The RHS, RANGES and BOUNDS sections of an MPS file."""

import numpy as np
from numpy.typing import NDArray

from surfacelp.arrays import INFINITE_BOUND, FloatArray, IntArray
from surfacelp.formats.checks import NOT_LINEAR, apply_bounds, integers_refused, require_reachable
from surfacelp.formats.names import Names
from surfacelp.formats.piles import Mentions, Pile, mentions
from surfacelp.formats.records import Records
from surfacelp.formats.tokens import Tokens

ROW_TYPES = ("n", "l", "g", "e")
FREE, LESS, GREATER, EQUAL = range(4)
UNKNOWN_ROW = "row {} is not declared in ROWS"

# What each type of bound makes of the lower and upper bounds: the line's value, a constant, or nothing.
_VALUE, _KEEP = -1.0, np.nan
_BOUND_TYPES = {
    "up": (_KEEP, _VALUE),
    "lo": (_VALUE, _KEEP),
    "fx": (_VALUE, _VALUE),
    "fr": (-np.inf, np.inf),
    "mi": (-np.inf, _KEEP),
    "pl": (_KEEP, np.inf),
    # The types from here on make the column integer.
    "bv": (0.0, 1.0),
    "li": (_VALUE, _KEEP),
    "ui": (_KEEP, _VALUE),
}
_EFFECTS = np.array(list(_BOUND_TYPES.values()))


class RowValues:
    """Collects RHS or RANGES."""

    def __init__(self, rows: Names) -> None:
        self._rows, self._sets = rows, Names(rows.file)
        self._given = Pile(np.int32, float, np.int32, np.int32)

    def read(self, lines: Records) -> None:
        tokens = lines.tokens
        lines.require(lines.count >= 2, "a row and a value")
        at, pairs = lines.pairs()
        values, ids = tokens.numbers(at + 1, finite=False), self._rows.find(tokens, at)
        tokens.require(ids >= 0, at, UNKNOWN_ROW)
        sets = _sets(self._sets, tokens, lines.first, lines.count % 2 == 1)
        self._given.add(ids, values, np.repeat(sets, pairs), tokens.lines[at])

    def by_row(self, absent: float) -> tuple[FloatArray, Mentions]:
        """A value for each row, and where it is given."""
        rows, (ids, values, sets, lines) = self._rows, self._given.take()
        used = _in_use(self._sets, sets, [ids])
        ids, values, lines = ids[used], values[used], lines[used]
        by_row, row_lines = np.full(len(rows), absent), np.zeros(len(rows), np.int32)
        by_row[ids], row_lines[ids] = values, lines
        places = Mentions(rows.file, row_lines, rows.string)
        places.require(by_row[ids] == values, ids, "row {} is given a second, different value")
        return by_row, places


def row_bounds(types: NDArray[np.int8], rhs: FloatArray, ranges: FloatArray) -> tuple[FloatArray, FloatArray]:
    """L and G rows ignore the sign of a range; E rows follow it. NaN is no range."""
    width = np.where(np.isnan(ranges), np.where(types == EQUAL, 0.0, np.inf), abs(ranges))
    downward = (types == LESS) | ((types == EQUAL) & (ranges < 0))
    direction = np.where(downward, -1.0, 1.0)
    far, ranged = direction * np.inf, width < INFINITE_BOUND
    far[ranged] = rhs[ranged] + (direction * width)[ranged]
    return np.where(downward, far, rhs), np.where(downward, rhs, far)


class ColumnBounds:
    """Collects BOUNDS. With `declaring`, a name that is not in COLUMNS makes a new column."""

    def __init__(self, cols: Names, declaring: bool) -> None:
        self._cols, self._declaring, self._sets = cols, declaring, Names(cols.file)
        self._given = Pile(np.int32, float, float, bool, np.int32, np.int32)
        self._new_columns: list[int] = []

    def read(self, lines: Records) -> None:
        tokens, cols, known = lines.tokens, self._cols, len(self._cols)
        if self._declaring:
            cols.add(tokens, lines.first[lines.count >= 3] + 2)
            self._new_columns += range(known, len(cols))
        types, names = _bound_fields(lines, cols)
        ids = cols.find(tokens, names)
        tokens.require(ids >= 0, names, "column {} is not declared in COLUMNS")
        values, valued = np.zeros(len(lines)), names < lines.last
        values[valued] = tokens.numbers(names[valued] + 1, finite=False)
        sides = np.where(_EFFECTS[types] == _VALUE, values[:, None], _EFFECTS[types]).T
        require_reachable(tokens, names, *sides)
        sets = _sets(self._sets, tokens, lines.first + 1, names > lines.first + 1)
        self._given.add(ids, *sides, types >= list(_BOUND_TYPES).index("bv"), sets, tokens.lines[names])

    def by_column(self, marked: IntArray, relax: bool) -> tuple[FloatArray, FloatArray]:
        """Both bounds of each column. Those that are `marked` are integer."""
        cols, (ids, lows, highs, integer, sets, lines) = self._cols, self._given.take()
        cols.warn(self._new_columns, "column {} appears only in BOUNDS")
        used = _in_use(self._sets, sets, [np.where(np.isnan(side), -1, ids) for side in (lows, highs)])
        named, (lower, upper) = mentions(cols, ids, lines), np.full((2, len(cols)), np.nan)
        lows[~used] = highs[~used] = np.nan
        apply_bounds(named, ids, lows, lower)
        apply_bounds(named, ids, highs, upper)

        negative = np.isnan(lower) & (upper < 0)
        lower[negative] = -np.inf
        cause = "{} has a negative upper bound and no lower bound, which is taken as minus infinity and not 0"
        named.warn(np.flatnonzero(used & negative[ids]), cause)
        binary = marked[np.isnan(lower[marked]) & np.isnan(upper[marked])]
        upper[binary] = 1.0
        cols.warn(binary, "the integer variable {} has no bounds, so it is taken to lie in [0, 1]")
        integer &= used
        if not relax and (len(marked) or integer.any()):
            line = cols.line(marked[0]) if len(marked) else named.line(int(integer.argmax()))
            raise integers_refused(cols, np.append(marked, ids[integer]), line)
        lower[np.isnan(lower)], upper[np.isnan(upper)] = 0.0, np.inf
        return lower, upper


def _bound_fields(lines: Records, cols: Names) -> tuple[NDArray[np.int8], IntArray]:
    """Each line's type and the token of its column. A set's name and a needless value are optional."""
    tokens = lines.tokens
    lines.require((lines.count >= 2) & (lines.count <= 4), "a type of bound, a set, a column and a value")
    names = lines.first + np.minimum(2, lines.count - 1)
    semi = tokens.match(lines.first, ("sc", "si")) >= 0
    tokens.require(~semi, names, f"{{}} is semi-continuous, {NOT_LINEAR}")
    types = tokens.match(lines.first, tuple(_BOUND_TYPES))
    tokens.require(types >= 0, lines.first, "{} is not a type of bound, such as UP, LO, FX, FR, MI or PL")
    needs_value = (_EFFECTS[types] == _VALUE).any(axis=1)
    three = np.flatnonzero(lines.count == 3)
    second, third = (cols.find(tokens, lines.first[three] + field) >= 0 for field in (1, 2))
    names[three] -= np.where(needs_value[three], second | ~third, second & ~third)
    tokens.require(~needs_value | (names < lines.last), names, "the bound on {} has no value")
    return types, names


def _sets(names: Names, tokens: Tokens, at: IntArray, named: NDArray[np.bool_]) -> IntArray:
    """The number of each line's set. A line that names none belongs to the first."""
    sets = np.zeros(len(at), np.int32)
    sets[named] = names.add(tokens, at[named])
    return sets


def _in_use(names: Names, sets: IntArray, targets: list[IntArray]) -> NDArray[np.bool_]:
    """Choose the entries to use, given each one's set and what it gives a value to (-1 for none).

    Sets that give values to the same things are alternatives, of which the first counts.
    Otherwise their names are only labels.
    """
    first = sets == 0
    if len(names) <= 1:
        return first
    if any(np.isin(target[~first], target[first & (target >= 0)]).any() for target in targets):
        names.warn(range(1, len(names)), "only the first set of a section is used, so {} is ignored")
        return first
    names.warn(range(1, len(names)), "set {} is used together with the first set; some solvers ignore it")
    return np.ones(len(sets), bool)
