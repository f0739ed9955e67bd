"""Holds the BLAS of NumPy and SciPy to one thread during a solve, which starts its own where they pay.

So `threads` means what it says, and no rounding depends on the machine's cores. The limit is the whole
process's, and the last solve to end lifts it.
"""

import sys
import threading
from functools import cache
from importlib import import_module
from typing import Any

_lock, _solves = threading.RLock(), 0
_limited: list[tuple[Any, int]] = []  # each library that is held, with the threads that it had


class OneBlasThread:
    def __enter__(self) -> None:
        global _solves
        with _lock:
            if not _solves:
                _limit()
            _solves += 1

    def __exit__(self, *error: object) -> None:
        global _solves
        with _lock:
            _solves -= 1
            while _limited and not _solves:
                _set(*_limited.pop())


@cache
def load_scipy_blas() -> None:
    """`scipy.linalg` is slow to import, and brings a BLAS of its own. Call this before importing it late."""
    import_module("scipy.linalg")
    with _lock:
        if _solves:
            _limit()


def _limit() -> None:
    """threadpoolctl's own `limit` would be a fifth of a small re-solve."""
    for library in _libraries("scipy.linalg" in sys.modules):
        if (threads := library.get_num_threads()) != 1:
            _limited.append((library, threads))
            _set(library, 1)


def _set(library: Any, threads: int) -> None:
    library.set_num_threads(threads)
    # For OpenBLAS, threadpoolctl would heed this thread alone, but another may end the last solve.
    if hasattr(library, "clear_controlling_thread"):
        library.clear_controlling_thread()


@cache
def _libraries(has_scipy: bool) -> Any:
    """To find them takes longer than a small solve, so it is done once before SciPy's and once after."""
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController().select(user_api="blas").lib_controllers
