"""How a failure on one rank reaches the user."""

import traceback
from collections import deque

from surfacelp.errors import InputError

_FIRST_LINES, _LAST_LINES = 10, 12


class RankError(RuntimeError):
    """A rank raised or died, or the ranks did not start."""


class Transcript:
    """What a launcher has printed. Open MPI states a cause first, and a traceback states it last."""

    def __init__(self) -> None:
        self._first: list[str] = []
        self._last: deque[str] = deque(maxlen=_LAST_LINES)
        self._count = 0

    def add(self, line: bytes) -> None:
        text = line.decode(errors="replace").strip("= \r\n")
        if text.strip("-*"):
            self._count += 1
            (self._first if len(self._first) < _FIRST_LINES else self._last).append(text)

    def error(self, summary: str) -> RankError:
        first, last = list(self._first), list(self._last)
        gap = ["..."] if self._count > len(first) + len(last) else []
        return RankError("\n  ".join([summary, *first, *gap, *last]))


def portable(error: BaseException, rank: int) -> Exception:
    """Restate an error so that any process can unpickle it. Bad input stays bad input."""
    if isinstance(error, RankError):
        return error
    if isinstance(error, InputError):
        return InputError(str(error))
    restated = RankError(f"Rank {rank} raised {type(error).__name__}: {error}")
    restated.add_note("".join(traceback.format_exception(error)).rstrip())
    return restated
