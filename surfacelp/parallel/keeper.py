"""Runs the launcher as its child, and ends all that the launcher started, even if the caller is killed.

    python keeper.py CALLER'S_PID LAUNCHER ARGUMENT ...

SIGTERM asks it to do so now. It imports nothing of surfacelp, so that it starts in a few milliseconds.
"""

import os
import signal
import sys
import threading
import time
from contextlib import suppress

# How long the launcher gets to end its ranks and remove its files, before all are killed.
GRACE_SECONDS = 4.0
_LOOK_SECONDS = 0.2
# Ranks end by themselves when the caller's pipe closes. MPI that is stopped while it starts leaves files.
_ORPHAN_SECONDS = 2.0
_PR_SET_CHILD_SUBREAPER = 36
_CANNOT_RUN, _SIGNALLED = 127, 128


def main(caller: int, command: list[str]) -> int:
    _adopt_orphans()
    stop = {signal.SIGTERM}
    signal.pthread_sigmask(signal.SIG_BLOCK, stop)
    try:
        launcher = os.posix_spawn(
            command[0], command, os.environ, setpgroup=0, setsigmask=(), setsigdef=(signal.SIGPIPE, *stop)
        )
    except OSError as error:
        print(f"{command[0]} cannot be run: {error.strerror}", file=sys.stderr)
        return _CANNOT_RUN
    # The caller must see these close when the launcher closes them.
    os.close(0)
    os.close(1)
    threading.Thread(target=_watch_caller, args=[caller], daemon=True).start()
    threading.Thread(target=_stop_when_asked, args=[launcher], daemon=True).start()
    while (ended := os.wait())[0] != launcher:
        pass
    _kill_the_rest(launcher)
    code = os.waitstatus_to_exitcode(ended[1])
    return code if code >= 0 else _SIGNALLED - code


def _adopt_orphans() -> None:
    """Ranks may leave the launcher's group and session. On Linux they come to this process when it ends."""
    if sys.platform == "linux":
        with suppress(ImportError, OSError, AttributeError):
            import ctypes

            ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, *map(ctypes.c_ulong, (1, 0, 0, 0)))


def _watch_caller(caller: int) -> None:
    while os.getppid() == caller:
        time.sleep(_LOOK_SECONDS)
    time.sleep(_ORPHAN_SECONDS)
    os.kill(os.getpid(), signal.SIGTERM)


def _stop_when_asked(launcher: int) -> None:
    signal.sigwait({signal.SIGTERM})
    for stop in (signal.SIGTERM, signal.SIGKILL):
        with suppress(OSError):
            os.killpg(launcher, stop)
        time.sleep(GRACE_SECONDS)


def _kill_the_rest(launcher: int) -> None:
    """A wrapper may end before the mpiexec that it ran, so the launcher's group first gets time to end."""
    deadline = time.monotonic() + GRACE_SECONDS
    with suppress(OSError):
        os.killpg(launcher, signal.SIGTERM)
        while time.monotonic() < deadline:
            time.sleep(_LOOK_SECONDS / 10)
            with suppress(ChildProcessError):
                os.waitpid(-launcher, os.WNOHANG)
            os.killpg(launcher, 0)
        os.killpg(launcher, signal.SIGKILL)
    with suppress(OSError):
        while True:
            if not os.waitpid(-1, os.WNOHANG)[0]:
                for child in _children():
                    os.kill(child, signal.SIGKILL)
                time.sleep(_LOOK_SECONDS / 100)


def _children() -> list[int]:
    found = []
    for pid in filter(str.isdigit, os.listdir("/proc")):
        with suppress(OSError, IndexError), open(f"/proc/{pid}/stat", "rb") as stat:
            if int(stat.read().rpartition(b")")[2].split()[1]) == os.getpid():
                found.append(int(pid))
    return found


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]), sys.argv[2:]))
