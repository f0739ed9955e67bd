"""Cut an LP file into its sections, whose keywords may also be the names of variables and rows."""

import re
from collections import defaultdict
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from surfacelp.formats.checks import NOT_LINEAR
from surfacelp.formats.lp_syntax import Kind
from surfacelp.formats.tokens import Tokens

_HEADINGS = {
    "min": "minimize|minimise|minimum|min",
    "max": "maximize|maximise|maximum|max",
    "rows": r"subject\s+to|such\s+that|s\.t\.|s\.t|st\.|st",
    "lazy": r"lazy\s+constraints",
    "cuts": r"user\s+cuts",
    "functions": r"general\s+constraints|pwlobj|pwl",
    "bounds": "bounds|bound",
    "integers": "generals|general|gen|integers|integer|int",
    "binaries": "binaries|binary|bin",
    "semis": "semi-continuous|semis|semi",
    "sos": "sos",
    "end": "end",
}
_REFUSED = {
    "cuts": "cuts for integer variables",
    "functions": "general or piecewise constraints",
    "semis": "semi-continuous variables",
    "sos": "special ordered sets (SOS)",
}
KEYWORDS = tuple(
    dict.fromkeys(
        re.split(r"\\s|-", spelling)[0].replace("\\", "")
        for spellings in _HEADINGS.values()
        for spelling in spellings.split("|")
    )
)
_HEADING = re.compile(
    "(?:{})(?![^\\s:\\\\])".format(
        "|".join(f"(?P<{name}>{words})" for name, words in _HEADINGS.items())
    ).encode(),
    re.IGNORECASE,
)
_SIGNS = (Kind.PLUS, Kind.MINUS)
_RELATIONS = (Kind.LESS, Kind.GREATER, Kind.EQUAL)

Spans = list[tuple[int, int]]


def split_sections(tokens: Tokens, kinds: NDArray[np.uint8], leading: NDArray[np.bool_]) -> dict[str, Spans]:
    """For each kind of section, the spans of tokens under its headings."""
    headings = list(_find_headings(tokens, kinds, leading))
    if not len(tokens):
        raise tokens.source.cut_short("Minimize or Maximize")
    if not headings or headings[0][1] != 0 or headings[0][0] not in ("min", "max", "rows"):
        raise tokens.error(0, "an LP file begins with Minimize or Maximize, but this one with {}")
    sections: dict[str, Spans] = defaultdict(list)
    stops = [head for _, head, _ in headings[1:]] + [len(tokens)]
    for (name, head, start), stop in zip(headings, stops, strict=True):
        if name in _REFUSED and stop > start:
            cause = f"this section, from {{}} on, holds {_REFUSED[name]}, {NOT_LINEAR}"
            raise tokens.error(start, cause)
        if "end" in sections:
            raise tokens.error(head, "{} begins another section after End")
        sections["rows" if name == "lazy" else name].append((start, stop))
    return sections


def _find_headings(
    tokens: Tokens, kinds: NDArray[np.uint8], leading: NDArray[np.bool_]
) -> Iterator[tuple[str, int, int]]:
    """Yield each heading's section, its first token, and the token after it."""

    def continues_line(token: int) -> int:
        return int(kinds[token]) if token < len(tokens) and not leading[token] else Kind.END

    candidates = np.flatnonzero(leading & (kinds == Kind.NAME))
    objective_start, has_rows = -1, False
    for head in candidates[tokens.match(candidates, KEYWORDS) >= 0].tolist():
        found = _HEADING.match(tokens.source.data, tokens.starts[head])
        if not found or (
            0 < head < len(tokens) - 1 and int(kinds[head - 1]) in (*_SIGNS, *_RELATIONS, Kind.TIMES)
        ):
            continue
        name, after = str(found.lastgroup), int(np.searchsorted(tokens.starts, np.int32(found.end())))
        following = continues_line(after)
        if head and (name in ("min", "max") or (name == "rows" and has_rows)):
            continue
        if following == Kind.COLON:
            is_label = continues_line(after + 1) != Kind.END or head == objective_start
            if head and after == head + 1 and is_label:
                continue
            after += 1
        elif head and name != "rows" and following != Kind.END and _uses_variable(tokens, after, following):
            continue
        objective_start = objective_start if head else after
        has_rows = has_rows or name == "rows"
        yield name, head, after


def _uses_variable(tokens: Tokens, token: int, kind: int) -> bool:
    """Whether this token shows that the word before it is a variable."""
    return kind in (*_SIGNS, *_RELATIONS) or tokens.string(token).lower() == "free"
