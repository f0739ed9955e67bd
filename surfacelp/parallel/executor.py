"""The map-and-reduce skeleton of the BSF model, and the executor that runs it in one process."""

import os
import platform
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing, contextmanager
from typing import Protocol

import numpy as np

from surfacelp.arrays import FloatArray
from surfacelp.parallel.relay import CompiledMap, Exchange, PythonRelay, Relay


class Job(Protocol):
    """Work over a list whose items are numbers. The job is pickled and sent to each rank once."""

    def map(self, state: FloatArray, items: range) -> FloatArray:
        """Map `items`, which may be empty, and reduce them to one vector of doubles."""

    def reduce(self, left: FloatArray, right: FloatArray) -> FloatArray:
        """Combine the answers for two neighbouring ranges, `left` being the earlier."""


class CompiledJob(Job, Protocol):
    """A job whose rounds can also run without Python. Its states all have `state_size` entries."""

    state_size: int

    def compiled(self, items: range) -> CompiledMap:
        """This rank's share, which does what `map` and `reduce` do."""


class Links:
    """What one rank's part reaches the others by. With one rank there are none."""

    def exchange(self, sends: Mapping[int, FloatArray], receives: Mapping[int, FloatArray]) -> Exchange:
        """Each run sends these arrays to the ranks that key them, and fills those from theirs."""
        return Exchange()


class Part(Protocol):
    """One rank's own piece of some work. Unlike a job's copy, it may talk to other parts within a round."""

    def connect(self, links: Links) -> None:
        """Get ready, on the rank where it will work. No exchange may run yet."""

    def answer(self, state: FloatArray) -> FloatArray:
        """Do a round. It must not raise between exchanges, or the other ranks would wait for ever."""

    def reduce(self, left: FloatArray, right: FloatArray) -> FloatArray:
        """Combine the answers of neighbouring ranks, `left` being the earlier."""

    def close(self) -> None:
        """Let go of threads and the like."""


Round = Callable[[FloatArray, range], FloatArray]
"""One round: broadcast the state, map each rank's share of the range, and reduce the answers in order."""


class _Neighbours:
    """Counts the ranks on the machine where it was made."""

    def __init__(self) -> None:
        self._machine = platform.node()

    def map(self, state: FloatArray, items: range) -> FloatArray:
        return state + len(items) * (platform.node() == self._machine)

    def reduce(self, left: FloatArray, right: FloatArray) -> FloatArray:
        return left + right


class Executor:
    """Runs jobs. The method itself runs on rank 0 alone, which also maps the first share."""

    ranks = 1

    def local_ranks(self) -> int:
        """How many ranks share rank 0's machine, and so its memory."""
        with self.open(_Neighbours()) as run:
            return int(run(np.zeros(1), range(self.ranks))[0])

    @contextmanager
    def open(self, job: Job) -> Iterator[Round]:
        """Give every rank its own copy of `job`. Equal ranges split alike, so a copy may keep state."""
        yield job.map

    @contextmanager
    def repeat(self, job: CompiledJob, items: range) -> Iterator[Relay]:
        """`open` for compiled code, whose rounds are all over `items`. No other job may run meanwhile."""
        with self.open(job) as run:
            yield PythonRelay(job.state_size, run, items)

    @contextmanager
    def spread(self, part_for: Callable[[int], Part]) -> Iterator[Callable[[FloatArray], FloatArray]]:
        """Give each rank the part made for its number, rank 0 last. What is yielded runs a round on a
        state."""
        with closing(part_for(0)) as part:
            part.connect(Links())
            yield part.answer


def share_of(items: range, part: int, parts: int) -> range:
    """One of `parts` consecutive pieces of `items`, as near to equal as can be."""
    return items[-(-len(items) * part // parts) : -(-len(items) * (part + 1) // parts)]


def usable_cores() -> int:
    """The number of cores that this process may run on."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
