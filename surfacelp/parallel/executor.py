"""The map-and-reduce skeleton of the BSF model, and the executor that runs it in one process."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Protocol

from surfacelp.arrays import FloatArray
from surfacelp.parallel.relay import CompiledMap, PythonRelay, Relay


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


Round = Callable[[FloatArray, range], FloatArray]
"""One round: broadcast the state, map each rank's share of the range, and reduce the answers in order."""


class Executor:
    """Runs jobs. The method itself runs on rank 0 alone, which also maps the first share."""

    ranks = 1

    @contextmanager
    def open(self, job: Job) -> Iterator[Round]:
        """Give every rank its own copy of `job`. Equal ranges split alike, so a copy may keep state."""
        yield job.map

    @contextmanager
    def repeat(self, job: CompiledJob, items: range) -> Iterator[Relay]:
        """`open` for compiled code, whose rounds are all over `items`. No other job may run meanwhile."""
        with self.open(job) as run:
            yield PythonRelay(job.state_size, run, items)


def share_of(items: range, part: int, parts: int) -> range:
    """One of `parts` consecutive pieces of `items`, as near to equal as can be."""
    return items[-(-len(items) * part // parts) : -(-len(items) * (part + 1) // parts)]


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
