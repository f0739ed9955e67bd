"""The job that spreads the tableau's edges over ranks and threads."""

import threading
import weakref
from typing import Any

from surfacelp.plugin import FloatArray, Model, share_of, usable_cores
from surfacelp_halem.dense.block import Block
from surfacelp_halem.dense.workers import Blocks, Worker, state_size

# With fewer entries than this, a block's share of a round is shorter than the handing over.
_LEAST_ENTRIES = 50_000
_WIDEST_LANES = 8


class Edges:
    """The list is the tableau's slots. Each rank builds its own blocks when it first sees its share."""

    def __init__(self, model: Model, threads: int, depth: int) -> None:
        self._model, self._threads, self._depth = model, threads, depth
        self.state_size = state_size(model.n_rows)
        self._blocks: Any = None
        self._workers: list[Worker] = []
        self._running: list[threading.Thread] = []

    def compiled(self, items: range) -> Any:
        if self._blocks is None:
            self._blocks = self._build(items)
        return self._blocks

    def map(self, state: FloatArray, items: range) -> FloatArray:
        blocks: Blocks = self.compiled(items)
        return blocks.answer(state)

    def reduce(self, left: FloatArray, right: FloatArray) -> FloatArray:
        blocks: Blocks = self._blocks
        return blocks.better(left, right)

    def close(self) -> None:
        """End the threads. A rank's copy does so when it is dropped."""
        _dismiss(self._workers)
        for worker in self._running:
            worker.join()

    def _build(self, items: range) -> Blocks:
        parts = max(1, min(self._threads, usable_cores(), len(items) * self._model.n_rows // _LEAST_ENTRIES))
        first, *others = (
            Block(self._model, share_of(items, part, parts), self._depth, _WIDEST_LANES)
            for part in range(parts)
        )
        weakref.finalize(self, _dismiss, self._workers)
        worker = None
        for block in reversed(others):
            self._workers.append(worker := Worker(block, worker))
            self._running.append(threading.Thread(target=worker.work, daemon=True))
            self._running[-1].start()
        return Blocks(first, worker)


def _dismiss(workers: list[Worker]) -> None:
    while workers:
        workers.pop().dismiss()
