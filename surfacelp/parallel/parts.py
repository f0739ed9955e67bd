"""Parts over MPI: each rank gets its own, and they exchange arrays directly."""

from collections.abc import Callable, Mapping
from typing import Any

from surfacelp.arrays import FloatArray
from surfacelp.parallel.channel import Channel
from surfacelp.parallel.executor import Links, Part
from surfacelp.parallel.relay import Exchange
from surfacelp.parallel.tree_relay import Transfers

# These follow the executor's own tags.
_PART, _EXCHANGE = 100, 101


class Parts(Links):
    """The job that holds a rank's part. Its first round hands the parts out, and the others are theirs."""

    channel: Channel
    """Each rank puts its own here."""

    def __init__(self, part_for: Callable[[int], Part] | None = None) -> None:
        self._part_for = part_for
        self._part: Part | None = None
        self._exchanges: list[Transfers] = []

    def __reduce__(self) -> tuple[Any, ...]:
        return Parts, ()

    def map(self, state: FloatArray, items: range) -> FloatArray:
        if self._part is not None:
            return self._part.answer(state)
        if self._part_for is not None:
            self._part = self._hand_out(self._part_for)
        else:
            self.channel.next_tag(0)
            self._part = self.channel.receive_object()
        if self._part is not None:
            self._part.connect(self)
        return state

    def reduce(self, left: FloatArray, right: FloatArray) -> FloatArray:
        return self._part.reduce(left, right) if self._part is not None and left.size else left

    def exchange(self, sends: Mapping[int, FloatArray], receives: Mapping[int, FloatArray]) -> Exchange:
        requests = [self.channel.receiver(array, rank, _EXCHANGE) for rank, array in receives.items()]
        requests += [self.channel.sender(array, rank, _EXCHANGE) for rank, array in sends.items()]
        self._exchanges.append(Transfers(self.channel, requests))
        return self._exchanges[-1]

    def close(self) -> None:
        if self._part is not None:
            self._part.close()
        while self._exchanges:
            self._exchanges.pop().free()

    def _hand_out(self, part_for: Callable[[int], Part]) -> Part:
        """One at a time, so that rank 0 never holds more than one. After a failure the rest get none."""
        waiting = list(range(1, self.channel.size))
        try:
            while waiting:
                self.channel.send_object(part_for(waiting[-1]), waiting[-1:], _PART)
                waiting.pop()
        finally:
            self.channel.send_object(None, waiting, _PART)
        return part_for(0)
