"""Cut an MPS file into its sections, with fields separated by white space or in fixed columns."""

from collections.abc import Iterable, Iterator

import numpy as np

from surfacelp.formats.checks import NOT_LINEAR
from surfacelp.formats.records import Records
from surfacelp.formats.source import TextFile

_READ = ("name", "objsense", "objname", "rows", "columns", "rhs", "ranges", "bounds")
_SYNONYMS = {"objsence": "objsense", "lazycons": "rows"}
_REFUSED = {
    **dict.fromkeys(("quadobj", "qmatrix", "qsection", "qcmatrix"), "quadratic terms"),
    **dict.fromkeys(("sos", "sets"), "special ordered sets (SOS)"),
    "csection": "cones",
    "indicators": "indicator constraints",
    "gencons": "general constraints",
    "pwlobj": "a piecewise objective",
    "usercuts": "cuts for integer variables",
}
_HEADINGS = (*_READ, *_SYNONYMS, *_REFUSED, "endata")
_OPENING = ("name", "objsense", "objsence", "objname")
_WITH_ARGUMENTS = ("objsense", "objname", "qsection", "qcmatrix", "csection")
# A section uses the names that those of a lower stage declare.
_STAGES = {"rows": 0, "columns": 1, "rhs": 2, "ranges": 2, "bounds": 2}
# The columns, counted from zero, of the three fields that hold names in the fixed format.
_NAME_FIELDS = ((4, 12), (14, 22), (39, 47))

# A section's name, and some of its lines.
Piece = tuple[str, Records]


def stage(piece: Piece) -> int:
    return _STAGES.get(piece[0], 0)


class Outline:
    """Follows the headings of a file through its blocks."""

    def __init__(self, file: TextFile) -> None:
        self.in_order = True
        """Whether every name has been declared by the time that a section uses it."""
        self._file, self._seen, self._heading = file, set[str](), ""
        self._head: Records | None = None
        self._first_under: Records | None = None
        self._lines_before = 0

    def pieces(self, blocks: Iterable[Records]) -> Iterator[Piece]:
        """The lines under each heading. What follows a heading on its own line counts as a line too."""
        for lines in blocks:
            start = 0
            for line, heading in self._headings(lines):
                yield from self._body(lines[start:line])
                yield from self._enter(heading, lines[line : line + 1])
                start = line + 1
            yield from self._body(lines[start:])
            self._lines_before += len(lines)
        if self._head is None:
            raise self._file.error(1, "this is not an MPS file: it has no NAME, ROWS or COLUMNS")
        if self._heading != "endata":
            raise self._file.cut_short("ENDATA")
        for required in ("rows", "columns"):
            if required not in self._seen:
                cause = f"there is no {required.upper()} section before {{}}"
                raise self._head.tokens.error(self._head.first[0], cause)

    def _headings(self, lines: Records) -> Iterator[tuple[int, str]]:
        """Data lines need no indent and may begin with a word such as RHS, so a heading must stand alone."""
        tokens = lines.tokens
        starts = tokens.starts[lines.first]
        before = np.frombuffer(tokens.source.data, np.uint8)[starts - 1]
        flush = (starts == 0) | (before == ord("\n")) | (before == ord("\r"))
        suspects = flush | (lines.count == 1)
        suspects[: max(0, 2 * len(_OPENING) - self._lines_before)] = True
        candidates = np.flatnonzero(suspects)
        words = tokens.match(lines.first[candidates], _HEADINGS)
        for line, word in zip(candidates[words >= 0].tolist(), words[words >= 0].tolist(), strict=True):
            heading = _HEADINGS[word]
            opening = heading in _OPENING and self._seen.issubset(_OPENING)
            if lines.count[line] == 1 or opening or (flush[line] and heading in _WITH_ARGUMENTS):
                yield line, _SYNONYMS.get(heading, heading)

    def _enter(self, heading: str, head: Records) -> Iterator[Piece]:
        if self._heading == "endata":
            after = self._first_under or head
            raise after.tokens.error(after.first[0], "{} begins more sections after ENDATA")
        if heading in _STAGES and any(_STAGES.get(seen, 0) > _STAGES[heading] for seen in self._seen):
            self.in_order = False
        self._seen.add(heading)
        self._heading, self._head, self._first_under = heading, head, None
        if head.count[0] > 1 and heading in ("objsense", "objname"):
            yield heading, Records(head.tokens, head.first + 1, head.count - 1)

    def _body(self, lines: Records) -> Iterator[Piece]:
        if not len(lines):
            return
        heading, head, is_start = self._heading, self._head, self._first_under is None
        self._first_under = self._first_under or lines[:1]
        if head is None or heading == "endata":
            where = "after ENDATA" if heading else "before the first section"
            lines.tokens.warn(lines.first[: int(is_start)], f"the text {where}, from {{}} on, is ignored")
        elif heading in _REFUSED:
            raise head.tokens.error(head.first[0], f"section {{}} holds {_REFUSED[heading]}, {NOT_LINEAR}")
        elif heading == "name":
            is_the_name = is_start and len(lines) == 1 and head.count[0] == 1
            lines.require((lines.count == 1) & is_the_name, "a section such as OBJSENSE or ROWS")
        else:
            yield heading, lines


def join_fixed_fields(lines: Records) -> Records:
    """Make one token of the words that share a name field, where names may hold spaces."""
    tokens = lines.tokens
    left = tokens.columns(tokens.starts)[:-1]
    right = tokens.columns(tokens.ends)[1:]
    begins = np.ones(len(tokens), bool)
    for low, high in _NAME_FIELDS:
        begins[1:] &= (left < low) | (right > high)
    begins[lines.first] = True
    joined = tokens.spanning(begins, np.roll(begins, -1))
    first = np.cumsum(begins, dtype=np.int32)[lines.first] - 1
    return Records(joined, first, np.diff(first, append=np.int32(len(joined))))
