"""The COLUMNS section of an MPS file."""

import numpy as np
import scipy.sparse as sp

from surfacelp.arrays import IntArray
from surfacelp.formats import checks
from surfacelp.formats.mps_bounds import UNKNOWN_ROW
from surfacelp.formats.names import Names
from surfacelp.formats.piles import Pile, mentions
from surfacelp.formats.records import Records

_MARKERS = ("'intorg'", "intorg", "'intend'", "intend", "'sosorg'", "'sosend'")
# Where a line of the fixed format starts if it leaves the column's name blank.
_SECOND_NAME_FIELD = 14


class Columns:
    """Collects the columns and their entries in all rows."""

    def __init__(self, rows: Names, fixed: bool) -> None:
        self.names, self.marked = Names(rows.file), Pile(np.int32)
        """`marked` has the columns that markers make integer."""
        self._rows, self._fixed = rows, fixed
        self._entries = Pile(float, np.int32, np.int32, np.int32)
        # What the lines before leave in force.
        self._column, self._integer = -1, False

    def read(self, lines: Records) -> None:
        tokens = lines.tokens
        markers = tokens.match(lines.last, _MARKERS)
        cause = f"{{}} marks a special ordered set (SOS), {checks.NOT_LINEAR}"
        tokens.require(markers < _MARKERS.index("'sosorg'"), lines.last, cause)
        is_marker = markers >= 0
        states = np.append(self._integer, markers[is_marker] < _MARKERS.index("'intend'"))
        cols = self._read_entries(lines[~is_marker] if is_marker.any() else lines)
        if states.any():
            self.marked.add(np.unique(cols[states[np.cumsum(is_marker)][~is_marker]]))
        self._integer = states[-1]

    def matrix(self) -> sp.csc_array:
        values, rows, cols, lines = self._entries.take()
        shape = len(self._rows), len(self.names)
        return checks.matrix_without_repeats(mentions(self._rows, rows, lines), values, rows, cols, shape)

    def _read_entries(self, lines: Records) -> IntArray:
        """Return each line's column."""
        tokens, named = lines.tokens, lines.count % 2 == 1
        continued = tokens.columns(tokens.starts[lines.first]) == _SECOND_NAME_FIELD if self._fixed else False
        latest = np.append(np.int32(self._column), self.names.add(tokens, lines.first[named]))
        cols, self._column = latest[np.cumsum(named)], latest[-1]
        complete = (lines.count >= 2) & (named | continued) & (cols >= 0)
        lines.require(complete, "a column's name, then pairs of a row and a value")
        at, pairs = lines.pairs()
        rows = self._rows.find(tokens, at)
        tokens.require(rows >= 0, at, UNKNOWN_ROW)
        self._entries.add(tokens.numbers(at + 1), rows, np.repeat(cols, pairs), tokens.lines[at])
        return cols
