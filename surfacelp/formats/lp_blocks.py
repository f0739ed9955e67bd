"""The tokens of an LP file, in blocks that each end where a statement does."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from surfacelp.formats.checks import NOT_LINEAR
from surfacelp.formats.lp_syntax import Kind, split_tokens, whole_statements
from surfacelp.formats.source import Source, joined
from surfacelp.formats.tokens import Tokens

_LP_SOLVE = "as in lp_solve's format; surfacelp reads the CPLEX LP format, and MPS, which lp_solve can write"
# After a number, these begin no name but the rest of a mistyped number.
_NUMBER_MARKS = np.isin(np.arange(256), list(b",./'"))


class Block(NamedTuple):
    """Tokens, the kind of each, and whether each is the first on its line."""

    tokens: Tokens
    kinds: NDArray[np.uint8]
    leading: NDArray[np.bool_]

    def has_label(self, token: int) -> bool:
        return token + 1 < len(self.kinds) and int(self.kinds[token + 1]) == Kind.COLON


def statement_blocks(sources: Iterable[Source], spaced: bool) -> Iterator[Block]:
    pending: list[Source] = []
    for source in sources:
        pending.append(source)
        # A long statement is not split into tokens again and again while its end is looked for.
        if len(pending) > 2 and not whole_statements(*split_tokens(source, spaced)[1:]):
            continue
        tokens, kinds, leading = split_tokens(text := joined(pending), spaced)
        if count := whole_statements(kinds, leading):
            pending = [Source(text.file, text.data[tokens.ends[count - 1] :], tokens.line(count - 1))]
            yield Block(tokens.spanning(slice(count), slice(count)), kinds[:count], leading[:count])
    last = Block(*split_tokens(joined(pending), spaced))
    if len(last.tokens):
        yield last


def refuse_lp_solve(block: Block, start: int, stop: int) -> None:
    tokens, text = block.tokens, np.frombuffer(block.tokens.source.data, np.uint8)
    names = start + np.flatnonzero(block.kinds[start:stop] == Kind.NAME)
    slashes = names[text[tokens.starts[names]] == ord("/")]
    comments = slashes[np.isin(text.take(tokens.starts[slashes] + 1, mode="clip"), list(b"*/"))]
    if len(comments):
        raise tokens.file.error(tokens.line(comments[0]), f"a comment begins with /* or //, {_LP_SOLVE}")
    tokens.require(text[tokens.ends[names] - 1] != ord(";"), names, f"{{}} ends in a semicolon, {_LP_SOLVE}")


def check_tokens(block: Block, start: int, stop: int) -> None:
    """Refuse what the grammar would misread, or report by a symptom and not by its cause."""
    refuse_lp_solve(block, start, stop)
    tokens, kinds = block.tokens, block.kinds
    for kind, what in ((Kind.QUADRATIC, "a quadratic term"), (Kind.ARROW, "an indicator constraint")):
        if (found := kinds[start:stop] == kind).any():
            raise tokens.error(start + int(found.argmax()), f"{{}} belongs to {what}, {NOT_LINEAR}")
    names = start + np.flatnonzero(kinds[start:stop] == Kind.NAME)
    initials = np.frombuffer(tokens.source.data, np.uint8)[tokens.starts[names]]
    suspects = names[_NUMBER_MARKS[initials] & (names > 0)]
    touching = (kinds[suspects - 1] == Kind.NUMBER) & (tokens.ends[suspects - 1] == tokens.starts[suspects])
    if touching.any():
        tokens.spanning(suspects[touching] - 1, suspects[touching]).numbers([0])
    tokens.require(initials != ord(","), names, "{} begins with a comma, which separates nothing here")
