"""The program that the launcher starts on each rank."""

import os
import sys
import threading
import time
import traceback
from collections.abc import Iterator
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from queue import SimpleQueue
from typing import Any

from surfacelp.parallel import wire
from surfacelp.parallel.world import BLAS_THREADS

_PIPE_BYTES = 1 << 20
# What may be under way to an input that cannot be widened, and the share of one that can. Pipes count whole
# pages, so they fill early.
_NARROW_WINDOW = 1 << 14
_WINDOW_SHARE = 2
# After the caller has gone, idle ranks get this long to end in good order.
_ORPHAN_SECONDS = 1.5


class Uplink:
    """Rank 0's line to the caller."""

    def __init__(self, world: Any, output: int) -> None:
        self._world, self._output, self._lock = world, open(output, "wb"), threading.Lock()  # noqa: SIM115
        self._input = open(0, "rb", buffering=0, closefd=False)  # noqa: SIM115
        self._inbox: SimpleQueue[list[Any] | None] = SimpleQueue()
        self._window, self._taken, self._asking = _window(), 0, threading.Lock()
        self.send(wire.READY, world.size)
        self.send(wire.ROOM, self._window)
        threading.Thread(target=self._listen, daemon=True).start()

    def send(self, kind: str, content: Any = None) -> None:
        lines = wire.to_lines((kind, content))
        with self._lock:
            self._output.write(lines)
            self._output.flush()

    def ask(self, kind: str, content: Any) -> list[Any]:
        """Send a message and wait for its answer. Threads ask one at a time, so that each gets its own."""
        with self._asking:
            self.send(kind, content)
            return next(self.packed())

    def packed(self) -> Iterator[list[Any]]:
        """The caller's messages, for `wire.unpack`, until it lets go."""
        return iter(self._inbox.get, None)

    def _listen(self) -> None:
        with suppress(EOFError, OSError):
            while True:
                self._inbox.put(wire.read_parts(self._read))
        self._inbox.put(None)
        time.sleep(_ORPHAN_SECONDS)
        self._world.Abort(1)

    def _read(self, size: int) -> bytearray:
        data = bytearray(size)
        rest = memoryview(data)
        while rest.nbytes:
            got = self._input.readinto(rest)
            if not got:
                raise EOFError
            rest, self._taken = rest[got:], self._taken + got
            if 4 * self._taken >= self._window:
                self.send(wire.ROOM, self._taken)
                self._taken = 0
        return data


def _window() -> int:
    import fcntl

    try:
        return int(fcntl.fcntl(0, fcntl.F_SETPIPE_SZ, _PIPE_BYTES)) // _WINDOW_SHARE
    except (AttributeError, OSError):
        return _NARROW_WINDOW


def _unlink_shared_memory() -> None:
    """MPICH removes its segment only on a clean end. Once all have it mapped, it needs no name."""
    with suppress(OSError):
        for line in Path("/proc/self/maps").read_text().splitlines():
            path = line.split(maxsplit=5)[-1]
            if path.startswith("/dev/shm/mpich_"):
                Path(path).unlink(missing_ok=True)


def main(modules: list[str]) -> None:
    # Not every launcher passes the environment on.
    os.environ.update(dict.fromkeys(BLAS_THREADS, "1"))
    output = os.dup(1)
    os.dup2(2, 1)  # whatever a method prints must not mix with the messages
    from mpi4py import MPI

    try:
        from surfacelp.parallel.channel import Channel

        channel = Channel(MPI.COMM_WORLD)
        _unlink_shared_memory()
        role, *_ = (import_module(name) for name in modules)
        role.main(channel, Uplink(MPI.COMM_WORLD, output) if channel.rank == 0 else None)
    except BaseException:
        traceback.print_exc()
        sys.stderr.flush()
        MPI.COMM_WORLD.Abort(1)
    MPI.Finalize()
    sys.stdout.flush()
    os._exit(0)  # the caller is waiting, and the interpreter's own teardown would keep it so


if __name__ == "__main__":
    main(sys.argv[1:])
