"""The RHS, RANGES and BOUNDS sections of an MPS file."""

import numpy as np
from numpy.typing import NDArray

from surfacelp.arrays import INFINITE_BOUND, FloatArray, IntArray
from surfacelp.formats.checks import NOT_LINEAR, apply_bounds, require_reachable
from surfacelp.formats.names import Names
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
    "bv": (0.0, 1.0),
    "li": (_VALUE, _KEEP),
    "ui": (_KEEP, _VALUE),
}
_EFFECTS = np.array(list(_BOUND_TYPES.values()))


def values_by_row(lines: Records, rows: Names, absent: float) -> tuple[FloatArray, IntArray]:
    """Read RHS or RANGES. Return a value for each row, and the token that names the row."""
    tokens = lines.tokens
    lines.require(lines.count >= 2, "a row and a value")
    at, pairs = lines.pairs()
    values, ids = tokens.numbers(at + 1, finite=False), rows.find(at)
    tokens.require(ids >= 0, at, UNKNOWN_ROW)
    used = _in_use(tokens, np.repeat(np.where(lines.count % 2, lines.first, -1), pairs), [ids])
    at, values, ids = at[used], values[used], ids[used]
    by_row, places = np.full(len(rows), absent), rows.firsts.copy()
    by_row[ids], places[ids] = values, at
    tokens.require(by_row[ids] == values, places[ids], "row {} is given a second, different value")
    return by_row, places


def row_bounds(types: NDArray[np.int8], rhs: FloatArray, ranges: FloatArray) -> tuple[FloatArray, FloatArray]:
    """L and G rows ignore the sign of a range; E rows follow it. NaN is no range."""
    width = np.where(np.isnan(ranges), np.where(types == EQUAL, 0.0, np.inf), abs(ranges))
    downward = (types == LESS) | ((types == EQUAL) & (ranges < 0))
    direction = np.where(downward, -1.0, 1.0)
    far, ranged = direction * np.inf, width < INFINITE_BOUND
    far[ranged] = rhs[ranged] + (direction * width)[ranged]
    return np.where(downward, far, rhs), np.where(downward, rhs, far)


def column_bounds(lines: Records, cols: Names, marked: IntArray) -> tuple[FloatArray, FloatArray, IntArray]:
    """Read BOUNDS. `marked` columns are integer already; also return the tokens that name other such."""
    tokens = lines.tokens
    types, names = bound_fields(lines, cols)
    ids = cols.find(names)
    tokens.require(ids >= 0, names, "column {} is not declared in COLUMNS")
    values, valued = np.zeros(len(lines)), names < lines.last
    values[valued] = tokens.numbers(names[valued] + 1, finite=False)
    sides = np.where(_EFFECTS[types] == _VALUE, values[:, None], _EFFECTS[types])
    require_reachable(tokens, names, *sides.T)
    sets = np.where(names > lines.first + 1, lines.first + 1, -1)
    used = _in_use(tokens, sets, [np.where(np.isnan(side), -1, ids) for side in sides.T])
    lower, upper = np.full((2, len(cols)), np.nan)
    apply_bounds(tokens, names[used], ids[used], sides[used, 0], lower)
    apply_bounds(tokens, names[used], ids[used], sides[used, 1], upper)

    negative = np.isnan(lower) & (upper < 0)
    lower[negative] = -np.inf
    cause = "{} has a negative upper bound and no lower bound, which is taken as minus infinity and not 0"
    tokens.warn(names[used & negative[ids]], cause)
    binary = marked[np.isnan(lower[marked]) & np.isnan(upper[marked])]
    upper[binary] = 1.0
    tokens.warn(cols.firsts[binary], "the integer variable {} has no bounds, so it is taken to lie in [0, 1]")
    integers = names[used & (tokens.match(lines.first, ("bv", "li", "ui")) >= 0)]
    return np.where(np.isnan(lower), 0.0, lower), np.where(np.isnan(upper), np.inf, upper), integers


def bound_fields(lines: Records, cols: Names) -> tuple[NDArray[np.int8], IntArray]:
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
    second, third = (cols.find(lines.first[three] + field) >= 0 for field in (1, 2))
    names[three] -= np.where(needs_value[three], second | ~third, second & ~third)
    tokens.require(~needs_value | (names < lines.last), names, "the bound on {} has no value")
    return types, names


def _in_use(tokens: Tokens, sets: IntArray, targets: list[IntArray]) -> NDArray[np.bool_]:
    """Choose the entries to use, given each one's set and what it gives a value to (-1 for none).

    Sets that give values to the same things are alternatives, of which the first counts.
    Otherwise their names are only labels.
    """
    named = np.flatnonzero(sets >= 0)
    names, first = Names(tokens, sets[named]), np.ones(len(sets), bool)
    if len(names) <= 1:
        return first
    first[named] = names.ids == 0
    if any(np.isin(target[~first], target[first & (target >= 0)]).any() for target in targets):
        tokens.warn(names.firsts[1:], "only the first set of a section is used, so {} is ignored")
        return first
    tokens.warn(names.firsts[1:], "set {} is used together with the first set; some solvers ignore it")
    return np.ones(len(sets), bool)
