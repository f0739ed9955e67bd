"""One line on a terminal, redrawn while a long solve lasts. A thread of its own looks, so no step pays."""

import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TextIO

from surfacelp.system.heartbeat import Heartbeat

_QUIET_SECONDS, _REDRAW_SECONDS = 1.0, 0.2


class LiveLine:
    """Given as `log`, it shows this line in place of the log's."""

    def __init__(self, stream: TextIO) -> None:
        self._stream, self._width = stream, 0

    @contextmanager
    def following(self, describe: Callable[[], str]) -> Iterator[None]:
        try:
            with Heartbeat(_REDRAW_SECONDS).beating(lambda: self._show(describe()), _QUIET_SECONDS):
                yield
        finally:
            if self._width:
                self._show("")

    def _show(self, line: str) -> None:
        line = line[: shutil.get_terminal_size().columns - 1]
        self._stream.write(f"{line:{self._width}}\r")
        self._stream.flush()
        self._width = len(line)
