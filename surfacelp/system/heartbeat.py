"""A call that is made whenever nothing else has happened for a while."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress


class Heartbeat:
    def __init__(self, seconds: float) -> None:
        self._seconds, self._due = seconds, 0.0

    def postpone(self) -> None:
        self._due = time.monotonic() + self._seconds

    @contextmanager
    def beating(self, beat: Callable[[], None], first_in: float | None = None) -> Iterator[None]:
        """A thread of its own calls `beat`, so that even one long call into a kernel is covered."""
        ended = threading.Event()

        def wait_and_beat() -> None:
            while not ended.wait(max(self._due - time.monotonic(), 0.0)):
                if time.monotonic() >= self._due:
                    self.postpone()
                    beat()

        self._due = time.monotonic() + (self._seconds if first_in is None else first_in)
        thread = threading.Thread(target=wait_and_beat, daemon=True)
        with suppress(RuntimeError):  # the system has no thread to spare
            thread.start()
        try:
            yield
        finally:
            ended.set()
            if thread.is_alive():
                thread.join()
