"""The caller's side of launched ranks. MPI never starts in this process."""

import math
import os
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from queue import Empty, Full, Queue, SimpleQueue
from typing import IO, Any, Self, cast

from surfacelp.parallel import keeper, wire
from surfacelp.parallel.command import rank_command
from surfacelp.parallel.environment import rank_environment
from surfacelp.parallel.errors import RankError, Transcript
from surfacelp.wording import counted

_POLL_SECONDS = 0.05
# How long the ranks get to end by themselves.
_GRACE_SECONDS = 2.0
# The default mpiexec starts its ranks at once, on this machine. A user's own launcher may sit in a queue.
_START_SECONDS, _START_SECONDS_PER_RANK = 30.0, 1.0
# A wait is logged when it has lasted this long, and again each time that it has doubled.
_NOTICE_SECONDS = 2.0
# Rank 0 may be this many messages ahead of a slow callback before it has to wait.
_BACKLOG = 256


class Launch:
    """Starts ranks at once, and leaves none behind when it is closed or its `with` block ends."""

    def __init__(self, ranks: int, launcher: list[str] | None, modules: list[str], threads: int = 1) -> None:
        self._ranks, self._command = ranks, rank_command(ranks, launcher, modules)
        self._patience = math.inf if launcher else _START_SECONDS + _START_SECONDS_PER_RANK * ranks
        self._owner = os.getpid()
        self._inbox: Queue[tuple[str, Any]] = Queue(_BACKLOG)
        self._outbox: SimpleQueue[list[memoryview] | None] = SimpleQueue()
        self._room: SimpleQueue[int] = SimpleQueue()
        self._output = Transcript()
        self._heard = threading.Event()
        self._released = self._closing = self.ready = False
        pipe = subprocess.PIPE
        try:
            # In a session of its own, the launcher does not get the terminal's Ctrl-C: the caller decides.
            self._process = subprocess.Popen(
                [sys.executable, "-I", "-S", keeper.__file__, str(self._owner), *self._command],
                stdin=pipe,
                stdout=pipe,
                stderr=pipe,
                env=rank_environment(launcher is None, threads),
                start_new_session=True,
            )
        except (OSError, ValueError) as error:
            raise RankError(f"The launcher {self._command[0]} did not start: {error}") from None
        self._threads = [
            threading.Thread(target=job, daemon=True) for job in (self._log, self._read, self._write)
        ]
        for thread in self._threads:
            thread.start()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @property
    def is_up(self) -> bool:
        """Whether the ranks have started and not ended. A forked child has no use of its parent's."""
        return (
            self.ready and self._owner == os.getpid() and self._inbox.empty() and self._process.poll() is None
        )

    def answers(self) -> bool:
        """Whether idle ranks are still there. A launcher outlives its ranks, so only they can tell."""
        if not self.is_up:
            return False
        self.ready = False
        self.send(wire.READY)
        with suppress(Empty):
            self.ready = self._inbox.get(timeout=_GRACE_SECONDS)[0] == wire.READY
        return self.ready

    def close(self) -> None:
        if self._closing or self._owner != os.getpid():
            return
        self._closing = True
        try:
            # MPI that is killed while it starts leaves its shared memory behind.
            self._heard.wait(_GRACE_SECONDS)
            if self._released:
                self._ends_within(_GRACE_SECONDS)
        finally:
            self._stop()

    def wait_until_ready(self, poll: Callable[[], object], note: Callable[[str], object]) -> None:
        """`poll` may raise to end the wait, and `note` takes lines for the log."""
        began, notice, launcher = time.monotonic(), _NOTICE_SECONDS, self._command[0]

        def look() -> None:
            nonlocal notice
            poll()
            waited = time.monotonic() - began
            if waited >= self._patience:
                raise self._output.error(
                    f"The ranks did not start: {launcher} had not started them after {waited:.0f} seconds. "
                    "It may belong to another MPI than the one that mpi4py uses. "
                    "To wait without a deadline, name it with launcher=."
                )
            if waited >= notice:
                note(f"Waiting for {launcher} to start {counted(self._ranks, 'rank')} ({waited:.0f} s)")
                notice *= 2

        if not self.ready:
            _, size = self.receive(look)
            if size != self._ranks:
                raise RankError(
                    f"{launcher} was asked for {self._ranks} ranks, but MPI found {size}. "
                    "The launcher may belong to another MPI than the one that mpi4py uses."
                )
            self.ready = True

    def send(self, message: Any) -> None:
        """Queue a message for rank 0. Its arrays must not change until it has arrived."""
        self._outbox.put(wire.pack(message))

    def receive(self, poll: Callable[[], object]) -> tuple[str, Any]:
        """The next message, as its kind and its content. `poll` may raise to end the wait."""
        while True:
            poll()
            with suppress(Empty):
                kind, content = self._inbox.get(timeout=_POLL_SECONDS)
                break
        if kind == wire.ENDED:
            raise self._death(content)
        if kind == wire.RAISED:
            raise content
        return kind, content

    def release(self) -> None:
        """Let idle ranks end in good order, while the caller goes on."""
        self._released = True
        self._outbox.put(None)

    def _death(self, cause: str) -> RankError:
        self._ends_within(_GRACE_SECONDS)
        self._threads[0].join(_GRACE_SECONDS)
        what = "A rank died" if self.ready else "The ranks did not start"
        cause = cause or f"{os.path.basename(self._command[0])} ended with code {self._process.returncode}"
        return self._output.error(f"{what}: {cause}.")

    def _ends_within(self, seconds: float) -> bool:
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(seconds)
        return self._process.returncode is not None

    def _stop(self) -> None:
        self._process.terminate()
        self._ends_within(2 * keeper.GRACE_SECONDS + _GRACE_SECONDS)
        self._outbox.put(None)
        self._room.put(0)
        for thread in self._threads:
            # The garbage collector may close a Solver's ranks from any thread.
            if thread is not threading.current_thread():
                thread.join(_GRACE_SECONDS)

    def _log(self) -> None:
        with cast(IO[bytes], self._process.stderr) as stream:
            for line in stream:
                self._output.add(line)

    def _read(self) -> None:
        cause = ""
        try:
            with cast(IO[bytes], self._process.stdout) as stream:
                for kind, content in wire.from_lines(stream, self._output.add):
                    self._heard.set()
                    if kind == wire.ROOM:
                        self._room.put(content)
                    else:
                        self._deliver(kind, content)
        except Exception as error:
            cause = f"the output of rank 0 could not be read ({type(error).__name__}: {error})"
        self._heard.set()
        self._deliver(wire.ENDED, cause)

    def _deliver(self, kind: str, content: Any) -> None:
        while not self._closing:
            with suppress(Full):
                return self._inbox.put((kind, content), timeout=_POLL_SECONDS)

    def _write(self) -> None:
        room = 0
        with suppress(OSError), cast(IO[bytes], self._process.stdin) as stream:
            for parts in iter(self._outbox.get, None):
                for part in parts:
                    while part.nbytes:
                        if not (room := room or self._room.get()):
                            return
                        written = stream.write(part[:room])
                        stream.flush()
                        part, room = part[written:], room - written
