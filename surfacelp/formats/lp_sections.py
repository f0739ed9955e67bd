"""Cut an LP file into its sections, whose keywords may also be the names of variables and rows."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from surfacelp.formats.checks import NOT_LINEAR
from surfacelp.formats.lp_blocks import Block, check_tokens, refuse_lp_solve
from surfacelp.formats.lp_dialects import refuse_leading_digits
from surfacelp.formats.lp_syntax import Kind
from surfacelp.formats.source import TextFile

SEVERAL_OBJECTIVES = "the file has several objectives, and surfacelp solves for one; keep one, or add them up"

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
        spelling.split(r"\s")[0].replace("\\", "")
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
_MULTIPLE = re.compile(rb"multi-objectives?\b", re.IGNORECASE)


class Span(NamedTuple):
    """Tokens of a block that lie under one heading."""

    section: str
    block: Block
    start: int
    stop: int


class Outline:
    """Follows the headings of a file through its blocks.

    Gurobi indents every statement and no heading. With `by_indent`, that tells a lone `gen` from a heading,
    unless the first heading is indented too.
    """

    def __init__(self, file: TextFile, by_indent: bool) -> None:
        self._by_indent = by_indent
        self._file, self._section, self._has_rows, self._warned = file, "", False, False

    def spans(self, blocks: Iterable[Block]) -> Iterator[Span]:
        """The spans that hold statements or lists of variables. An objective is always one span."""
        for block in blocks:
            spans = list(self._split(block))
            for span in spans:
                self._check(span)
            yield from (span for span in spans if span.section not in ("end", *_REFUSED))
        if self._section != "end":
            raise self._file.cut_short("End" if self._section else "Minimize or Maximize")

    def _split(self, block: Block) -> Iterator[Span]:
        tokens, start = block.tokens, 0
        for name, head, after in self._headings(block):
            if self._section == "end":
                raise tokens.error(head, "{} begins another section after End")
            if self._section:
                yield Span(self._section, block, start, head)
            elif head or name not in ("min", "max", "rows"):
                break
            self._section, start = "rows" if name == "lazy" else name, after
        if not self._section:
            refuse_lp_solve(block, 0, len(tokens))
            raise tokens.error(0, "an LP file begins with Minimize or Maximize, but this one with {}")
        yield Span(self._section, block, start, len(tokens))

    def _check(self, span: Span) -> None:
        section, block, start, stop = span
        if start == stop:
            return
        if section in _REFUSED:
            cause = f"this section, from {{}} on, holds {_REFUSED[section]}, {NOT_LINEAR}"
            raise block.tokens.error(start, cause)
        if section in ("min", "max") and _MULTIPLE.match(
            block.tokens.source.data, block.tokens.starts[start]
        ):
            raise self._file.error(block.tokens.line(start), SEVERAL_OBJECTIVES)
        if section != "end":
            check_tokens(block, start, stop)
            refuse_leading_digits(block, start, stop, section in ("bounds", "integers", "binaries"))
        elif not self._warned:
            block.tokens.warn([start], "the text after End, from {} on, is ignored")
            self._warned = True

    def _headings(self, block: Block) -> Iterator[tuple[str, int, int]]:
        """Yield each heading's section, its first token, and the token after it."""
        tokens, kinds, leading = block

        def continues_line(token: int) -> int:
            return int(kinds[token]) if token < len(tokens) and not leading[token] else Kind.END

        candidates, objective_start = np.flatnonzero(leading & (kinds == Kind.NAME)), -1
        for head in candidates[tokens.match(candidates, KEYWORDS) >= 0].tolist():
            found = _HEADING.match(tokens.source.data, tokens.starts[head])
            if not found or (
                0 < head < len(tokens) - 1 and int(kinds[head - 1]) in (*_SIGNS, *_RELATIONS, Kind.TIMES)
            ):
                continue
            is_indented = tokens.source.data.endswith((b" ", b"\t"), 0, found.start())
            if is_indented and not self._section:
                self._by_indent = False
            elif is_indented and self._by_indent:
                continue
            name, after = str(found.lastgroup), int(np.searchsorted(tokens.starts, np.int32(found.end())))
            following, later = continues_line(after), bool(self._section)
            if later and name in ("min", "max"):
                if self._section != "end" and block.has_label(after) and int(kinds[head - 1]) != Kind.COLON:
                    raise tokens.error(head, f"{{}} begins another objective: {SEVERAL_OBJECTIVES}")
                continue
            if name == "rows" and self._has_rows:
                continue
            if following == Kind.COLON:
                is_label = continues_line(after + 1) != Kind.END or head == objective_start
                if later and after == head + 1 and is_label:
                    continue
                after += 1
            elif (
                later and name != "rows" and following != Kind.END and _uses_variable(block, after, following)
            ):
                continue
            objective_start = objective_start if later else after
            self._has_rows = self._has_rows or name == "rows"
            yield name, head, after


def _uses_variable(block: Block, token: int, kind: int) -> bool:
    """Whether this token shows that the word before it is a variable."""
    return kind in (*_SIGNS, *_RELATIONS) or block.tokens.string(token).lower() == "free"
