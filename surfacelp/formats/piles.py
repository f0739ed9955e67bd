"""What a reader keeps of a file's blocks, each of which is dropped once it has been read."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from surfacelp.arrays import IntArray
from surfacelp.formats.names import Names
from surfacelp.formats.source import TextFile
from surfacelp.formats.tokens import Placed


class Pile:
    """Arrays that grow at their ends. They grow in place, so joining the pieces takes no second copy."""

    def __init__(self, *types: DTypeLike) -> None:
        self._types, self._buffers = types, [bytearray() for _ in types]

    def add(self, *pieces: ArrayLike) -> None:
        for buffer, kind, piece in zip(self._buffers, self._types, pieces, strict=True):
            buffer.extend(np.ascontiguousarray(piece, kind).data)

    def take(self) -> list[NDArray[Any]]:
        """Hand the arrays over, and forget them."""
        buffers, self._buffers = self._buffers, [bytearray() for _ in self._types]
        return [np.frombuffer(buffer, kind) for buffer, kind in zip(buffers, self._types, strict=True)]


class Mentions(Placed):
    """Words of a file, known by their lines and by a function that spells them."""

    def __init__(self, file: TextFile, lines: IntArray, spell: Callable[[int], str]) -> None:
        self.file, self._lines, self._spell = file, lines, spell

    def string(self, word: int) -> str:
        return self._spell(word)

    def line(self, word: int) -> int:
        return int(self._lines[word])


def mentions(names: Names, ids: IntArray, lines: IntArray) -> Mentions:
    """The places at which some of the `names` are used."""
    return Mentions(names.file, lines, lambda word: names.string(ids[word]))
