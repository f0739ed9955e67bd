"""Runs the parts of a kernel that releases the GIL side by side."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor


def side_by_side(work: Callable[[int], object], parts: int, threads: int) -> None:
    """Call `work` once for each part. The caller's thread takes its share, and no thread is left."""

    def take_share(thread: int) -> None:
        for part in range(thread, parts, threads):
            work(part)

    if min(parts, threads) == 1:
        return take_share(0)
    with ThreadPoolExecutor(threads - 1) as pool:
        others = pool.map(take_share, range(1, threads))
        take_share(0)
        list(others)
