"""Lines of words, as MPS and Matrix Market files have them."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from surfacelp.arrays import IntArray
from surfacelp.formats.source import Source
from surfacelp.formats.tokens import Dollar, Tokens, split_words


@dataclass(frozen=True)
class Records:
    """Some of a file's lines: each is `count` tokens from the token `first` on."""

    tokens: Tokens
    first: IntArray
    count: IntArray

    @classmethod
    def of(cls, source: Source, comment: bytes, dollar: Dollar = Dollar.NEVER) -> Self:
        """Every line but the blank ones and the comments."""
        tokens, firsts = split_words(source, comment, dollar)
        return cls(tokens, firsts[:-1], np.diff(firsts))

    def __len__(self) -> int:
        return len(self.first)

    def __getitem__(self, lines: Any) -> "Records":
        return Records(self.tokens, self.first[lines], self.count[lines])

    @property
    def last(self) -> IntArray:
        return self.first + self.count - 1

    def words(self, line: int) -> list[str]:
        return self.tokens.strings(self.first[line] + np.arange(self.count[line]))

    def require(self, holds: NDArray[np.bool_], expected: str) -> None:
        """Raise an error that shows the first line for which `holds` is false."""
        if not holds.all():
            line = int(holds.argmin())
            whole = self.tokens.spanning([self.first[line]], [self.last[line]])
            raise whole.error(0, f"expected {expected}, but found {{}}")

    def pairs(self) -> tuple[IntArray, IntArray]:
        """The first token of each pair that ends a line, and the number of pairs on each line."""
        pairs = self.count // 2
        before = np.cumsum(pairs, dtype=np.int32) - pairs
        tokens = np.repeat(self.first + self.count % 2 - 2 * before, pairs)
        tokens += np.arange(0, 2 * len(tokens), 2, dtype=np.int32)
        return tokens, pairs
