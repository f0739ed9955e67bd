"""Cut an MPS file into its sections, with fields separated by white space or in fixed columns."""

import numpy as np

from surfacelp.formats.checks import NOT_LINEAR
from surfacelp.formats.records import Records
from surfacelp.formats.tokens import Tokens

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
# The columns, counted from zero, of the three fields that hold names in the fixed format.
_NAME_FIELDS = ((4, 12), (14, 22), (39, 47))

Sections = dict[str, Records]


def split_sections(lines: Records) -> Sections:
    """The lines under each heading. What follows a heading on its own line counts as a line too."""
    tokens = lines.tokens
    heads, headings = _find_headings(lines)
    first, count = lines.first.copy(), lines.count.copy()
    first[heads] += 1
    count[heads] -= 1
    body = Records(tokens, first, count)
    spans: dict[str, list[slice]] = {name: [] for name in _READ}
    for head, end, heading in zip(heads, [*heads[1:], len(lines)], headings, strict=True):
        if heading in _REFUSED and end > head + 1:
            raise tokens.error(lines.first[head], f"section {{}} holds {_REFUSED[heading]}, {NOT_LINEAR}")
        spans.setdefault(_SYNONYMS.get(heading, heading), []).append(slice(head + (count[head] == 0), end))
    if "endata" not in headings:
        raise tokens.source.cut_short("ENDATA")
    _check_outline(lines, heads, headings)
    return {name: _joined(body, spans[name]) for name in _READ}


def _find_headings(lines: Records) -> tuple[list[int], list[str]]:
    """Data lines need no indent and may begin with a word such as RHS, so a heading must stand alone."""
    tokens = lines.tokens
    starts = tokens.starts[lines.first]
    flush = (starts == 0) | np.isin(np.frombuffer(tokens.source.data, np.uint8)[starts - 1], (10, 13))
    suspects = flush | (lines.count == 1)
    suspects[: len(_OPENING) * 2] = True
    candidates = np.flatnonzero(suspects)
    words = tokens.match(lines.first[candidates], _HEADINGS)
    heads, headings, opening = [], [], True
    for line, word in zip(candidates[words >= 0].tolist(), words[words >= 0].tolist(), strict=True):
        heading = _HEADINGS[word]
        takes_arguments = (opening and heading in _OPENING) or (flush[line] and heading in _WITH_ARGUMENTS)
        if lines.count[line] == 1 or takes_arguments:
            heads.append(line)
            headings.append(heading)
            opening = opening and heading in _OPENING
    if not heads:
        raise tokens.source.error(0, "this is not an MPS file: it has no NAME, ROWS or COLUMNS")
    return heads, headings


def _check_outline(lines: Records, heads: list[int], headings: list[str]) -> None:
    tokens, end = lines.tokens, heads[headings.index("endata")]
    if heads[-1] > end:
        raise tokens.error(lines.first[end + 1], "{} begins more sections after ENDATA")
    if end + 1 < len(lines):
        tokens.warn([lines.first[end + 1]], "the text after ENDATA, from {} on, is ignored")
    if heads[0] > 0:
        tokens.warn([lines.first[0]], "the text before the first section, from {} on, is ignored")
    for required in ("rows", "columns"):
        if required not in headings:
            raise tokens.error(lines.first[end], f"there is no {required.upper()} section before {{}}")
    if "name" in headings:
        place = headings.index("name")
        stray = lines[heads[place] + 1 : heads[place + 1]]
        is_the_name = len(stray) == 1 and lines.count[heads[place]] == 1
        stray.require((stray.count == 1) & is_the_name, "a section such as OBJSENSE or ROWS")


def _joined(lines: Records, spans: list[slice]) -> Records:
    if len(spans) == 1:
        return lines[spans[0]]
    return lines[np.concatenate([np.arange(0), *(np.arange(span.start, span.stop) for span in spans)])]


def join_fixed_fields(lines: Records) -> Records:
    """Make one token of the words that share a name field, where names may hold spaces."""
    tokens = lines.tokens
    left = tokens.columns(tokens.starts)[:-1]
    right = tokens.columns(tokens.ends)[1:]
    begins = np.ones(len(tokens), bool)
    for low, high in _NAME_FIELDS:
        begins[1:] &= (left < low) | (right > high)
    begins[lines.first] = True
    joined = Tokens(tokens.source, tokens.starts[begins], tokens.ends[np.roll(begins, -1)])
    first = np.cumsum(begins, dtype=np.int32)[lines.first] - 1
    return Records(joined, first, np.diff(first, append=np.int32(len(joined))))
