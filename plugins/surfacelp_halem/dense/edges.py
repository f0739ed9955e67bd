"""The job that spreads the tableau's edges over ranks and threads."""

import threading
import weakref

from surfacelp.arrays import FloatArray
from surfacelp.parallel.executor import share_of, usable_cores
from surfacelp.plugin import Model
from surfacelp_halem.dense.block import Block
from surfacelp_halem.dense.crew import Hand, best_offer, better_offer

# With fewer entries than this, a block's share of a round is shorter than the handing over.
_LEAST_ENTRIES = 50_000
_WIDEST_LANES = 8


class Edges:
    """The list is the tableau's slots. Each rank builds its own blocks when it first sees its share."""

    def __init__(self, model: Model, threads: int, depth: int) -> None:
        self._model, self._threads, self._depth = model, threads, depth
        self._first: Block | None = None
        self._hands: list[Hand] = []
        self._workers: list[threading.Thread] = []

    def map(self, state: FloatArray, items: range) -> FloatArray:
        if self._first is None:
            self._first = self._build(items)
        return best_offer(self._first, self._hands, state)

    def reduce(self, left: FloatArray, right: FloatArray) -> FloatArray:
        return better_offer(left, right)

    def close(self) -> None:
        """End the threads. A rank's copy does so when it is dropped."""
        _dismiss(self._hands)
        for worker in self._workers:
            worker.join()

    def _build(self, items: range) -> Block:
        parts = max(1, min(self._threads, usable_cores(), len(items) * self._model.n_rows // _LEAST_ENTRIES))
        first, *others = (
            Block(self._model, share_of(items, part, parts), self._depth, _WIDEST_LANES)
            for part in range(parts)
        )
        weakref.finalize(self, _dismiss, self._hands)
        for block in others:
            self._hands.append(Hand(block))
            self._workers.append(threading.Thread(target=self._hands[-1].work, daemon=True))
            self._workers[-1].start()
        return first


def _dismiss(hands: list[Hand]) -> None:
    while hands:
        hands.pop().dismiss()
