"""Holds the BLAS of NumPy and SciPy to one thread during a solve, which starts its own where they pay.

So `threads` means what it says, and no rounding depends on the machine's cores. The limit is the whole
process's, and the last solve to end lifts it.
"""

import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from importlib import import_module
from typing import Any

_lock, _limits, _solves = threading.RLock(), ExitStack(), 0


@contextmanager
def one_blas_thread() -> Iterator[None]:
    global _solves
    with _lock:
        if not _solves:
            _limit()
        _solves += 1
    try:
        yield
    finally:
        with _lock:
            _solves -= 1
            if not _solves:
                _limits.close()


@cache
def load_scipy_blas() -> None:
    """`scipy.linalg` is slow to import, and brings a BLAS of its own. Call this before importing it late."""
    import_module("scipy.linalg")
    with _lock:
        if _solves:
            _limit()


def _limit() -> None:
    _limits.enter_context(_libraries("scipy.linalg" in sys.modules).limit(limits=1))


@cache
def _libraries(has_scipy: bool) -> Any:
    """To find them takes longer than a small solve, so it is done once before SciPy's and once after."""
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController().select(user_api="blas")
