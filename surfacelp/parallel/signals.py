"""SIGTERM as Ctrl-C. Open MPI hands Ctrl-C on to its ranks as SIGTERM, and Slurm ends a job with it."""

import signal
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from types import FrameType


@contextmanager
def interruptible(leading: bool) -> Iterator[None]:
    """While inside, the first SIGTERM acts as Ctrl-C, which a rank that is not `leading` leaves to rank 0.

    A handler that the program has set for SIGTERM stays.
    """

    def as_ctrl_c(_: int, frame: FrameType | None) -> None:
        # The scheduler and the launcher may each send one, and a second would cut the saving short.
        signal.signal(signal.SIGTERM, lambda *_: None)
        if callable(handler := signal.getsignal(signal.SIGINT)):
            handler(signal.SIGINT, frame)
        elif leading:
            raise KeyboardInterrupt

    with ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():
            if not leading:
                stack.callback(signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, signal.SIG_IGN))
            if signal.getsignal(signal.SIGTERM) == signal.SIG_DFL:
                stack.callback(signal.signal, signal.SIGTERM, signal.signal(signal.SIGTERM, as_ctrl_c))
        yield


@contextmanager
def ctrl_c_deferred() -> Iterator[None]:
    """Answer Ctrl-C, and a SIGTERM that acts as one, only on leaving."""
    handler = signal.getsignal(signal.SIGINT)
    if threading.current_thread() is not threading.main_thread() or not callable(handler):
        yield
        return
    frames: list[FrameType | None] = []
    signal.signal(signal.SIGINT, lambda _, frame: frames.append(frame))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
        if frames:
            handler(signal.SIGINT, frames[0])
