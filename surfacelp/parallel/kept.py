"""Launched ranks that wait for their owner's next solve."""

import weakref
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from surfacelp.parallel.launch import Launch


class KeptRanks:
    """Holds at most one idle launch, and ends it when this object is dropped or the program exits."""

    def __init__(self) -> None:
        self._idle: list[tuple[object, Launch]] = []
        self._is_watched = False

    def take(self, wanted: object) -> "Launch | None":
        """The idle launch, if it was kept under an equal `wanted` and its ranks still answer."""
        if self._idle and self._idle[0][0] == wanted and self._idle[0][1].answers():
            return self._idle.pop()[1]
        _end(self._idle)
        return None

    def keep(self, wanted: object, launch: "Launch") -> None:
        _end(self._idle)
        self._idle.append((wanted, launch))
        if not self._is_watched:
            weakref.finalize(self, _end, self._idle)
            self._is_watched = True


def _end(idle: "list[tuple[object, Launch]]") -> None:
    while idle:
        with idle.pop()[1] as launch:
            launch.release()
