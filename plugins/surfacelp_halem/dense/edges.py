"""The job that spreads the tableau's edges over ranks and threads."""

import threading
import weakref

from surfacelp.plugin import FloatArray, Model, share_of, usable_cores
from surfacelp_halem.dense.block import Block
from surfacelp_halem.dense.workers import Worker, best_candidate, better_candidate

# With fewer entries than this, a block's share of a round is shorter than the handing over.
_LEAST_ENTRIES = 50_000
_WIDEST_LANES = 8


class Edges:
    """The list is the tableau's slots. Each rank builds its own blocks when it first sees its share."""

    def __init__(self, model: Model, threads: int, depth: int) -> None:
        self._model, self._threads, self._depth = model, threads, depth
        self._first: Block | None = None
        self._workers: list[Worker] = []
        self._running: list[threading.Thread] = []

    def map(self, state: FloatArray, items: range) -> FloatArray:
        if self._first is None:
            self._first = self._build(items)
        return best_candidate(self._first, self._workers, state)

    def reduce(self, left: FloatArray, right: FloatArray) -> FloatArray:
        return better_candidate(left, right)

    def close(self) -> None:
        """End the threads. A rank's copy does so when it is dropped."""
        _dismiss(self._workers)
        for worker in self._running:
            worker.join()

    def _build(self, items: range) -> Block:
        parts = max(1, min(self._threads, usable_cores(), len(items) * self._model.n_rows // _LEAST_ENTRIES))
        first, *others = (
            Block(self._model, share_of(items, part, parts), self._depth, _WIDEST_LANES)
            for part in range(parts)
        )
        weakref.finalize(self, _dismiss, self._workers)
        for block in others:
            self._workers.append(Worker(block))
            self._running.append(threading.Thread(target=self._workers[-1].work, daemon=True))
            self._running[-1].start()
        return first


def _dismiss(workers: list[Worker]) -> None:
    while workers:
        workers.pop().dismiss()
