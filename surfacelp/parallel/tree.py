"""The executor over MPI. Orders go down a binomial tree and answers are reduced on the way up.

Each subtree holds consecutive ranks, so answers combine in the order of the list.
"""

import os
import pickle
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from functools import partial
from itertools import count
from typing import Any

import numpy as np

from surfacelp.arrays import FloatArray
from surfacelp.parallel.channel import Channel
from surfacelp.parallel.errors import portable
from surfacelp.parallel.executor import CompiledJob, Executor, Job, Part, Round, share_of, usable_cores
from surfacelp.parallel.parts import Parts
from surfacelp.parallel.relay import CompiledMap, Relay
from surfacelp.parallel.signals import ctrl_c_deferred
from surfacelp.parallel.tree_relay import TreeRelay
from surfacelp.wording import counted

OPEN, ROUND, CLOSE, END, ANSWER, FAILURE, CLOSED, REPEAT, STATE, BEST = range(10)
# A round's message begins with the job's number and the range's start, stop and step.
_HEADER = 4
# About what it takes to start ranks, and to pass one round's messages.
_LAUNCH_SECONDS = 0.3
_ROUND_SECONDS = 2e-5


class _Node:
    def __init__(self, channel: Channel) -> None:
        self.channel = channel
        reach = channel.rank & -channel.rank or channel.size
        steps = (1 << level for level in range(channel.size.bit_length()))
        self.children = [
            channel.rank + step for step in steps if step < reach and channel.rank + step < channel.size
        ]
        self.parents = [channel.rank & (channel.rank - 1)] if channel.rank else []
        self.largest_first = self.children[::-1]
        self.map_seconds = 0.0

    def round(self, job: Job, message: FloatArray, items: range) -> FloatArray | Exception:
        """Return this subtree's answer, or its first error. Either way, every child has been heard."""
        channel = self.channel
        channel.send(message, self.largest_first, ROUND)
        began = time.perf_counter()
        answer = self._attempt(job.map, message[_HEADER:], share_of(items, channel.rank, channel.size))
        self.map_seconds += time.perf_counter() - began
        for child in self.children:
            theirs = self._take(channel.next_tag(child))
            if not isinstance(answer, Exception):
                answer = (
                    theirs if isinstance(theirs, Exception) else self._attempt(job.reduce, answer, theirs)
                )
        return answer

    def relay(self, share: CompiledMap) -> TreeRelay:
        return TreeRelay(share, self.channel, self.parents, self.children, STATE, BEST)

    def close(self, number: int) -> None:
        """Close a job below this rank, discarding any answers to a round that Ctrl-C cut short."""
        self.channel.send_object(number, self.largest_first, CLOSE)
        for child in self.children:
            tag = ANSWER
            while tag != CLOSED:
                tag = self.channel.next_tag(child)
                self._take(tag)

    def _take(self, tag: int) -> Any:
        return self.channel.receive() if tag == ANSWER else self.channel.receive_object()

    def _attempt(self, step: Any, *arguments: Any) -> FloatArray | Exception:
        try:
            return np.ascontiguousarray(step(*arguments), np.float64)
        except Exception as error:
            return error if self.channel.rank == 0 else portable(error, self.channel.rank)


class _Compiling:
    """A job whose one round builds each rank's share of a compiled job, so that a failure is reported."""

    share: CompiledMap

    def __init__(self, job: CompiledJob) -> None:
        self._job = job

    def map(self, state: FloatArray, items: range) -> FloatArray:
        self.share = self._job.compiled(items)
        return state

    def reduce(self, left: FloatArray, right: FloatArray) -> FloatArray:
        return left


class MpiExecutor(Executor):
    """Rank 0's side. The other ranks are in `serve`."""

    def __init__(self, channel: Channel) -> None:
        self.ranks = channel.size
        self._node = _Node(channel)
        self._numbers = count()
        self._rounds = 0

    @contextmanager
    def open(self, job: Job) -> Iterator[Round]:
        node, number = self._node, next(self._numbers)
        arrays: list[pickle.PickleBuffer] = []
        packed = pickle.dumps(job, 5, buffer_callback=arrays.append)
        try:
            node.channel.send_object((number, packed, arrays), node.largest_first, OPEN)
            yield partial(self._round, number, job)
        finally:
            node.close(number)

    @contextmanager
    def repeat(self, job: CompiledJob, items: range) -> Iterator[Relay]:
        node, compiling = self._node, _Compiling(job)
        if not (node.channel.start_address and node.channel.test_address):
            with super().repeat(job, items) as plain:
                yield plain
            return
        with self.open(compiling) as run:
            run(np.zeros(0), items)
            relay = node.relay(compiling.share)
            try:
                node.channel.send_object(None, node.largest_first, REPEAT)
                yield relay
            finally:
                relay.end()
                self._rounds += relay.rounds
                node.map_seconds += relay.map_seconds

    @contextmanager
    def spread(self, part_for: Callable[[int], Part]) -> Iterator[Callable[[FloatArray], FloatArray]]:
        with closing(Parts(part_for)) as parts, self.open(parts) as run:
            parts.channel = self._node.channel

            def whole_round(state: FloatArray) -> FloatArray:
                # The parts wait for each other, so rank 0 may not leave in the middle.
                with ctrl_c_deferred():
                    return run(state, range(self.ranks))

            whole_round(np.zeros(0))
            yield whole_round

    def end(self, parting: Any = None) -> None:
        """Release the other ranks. Their `serve` returns `parting`."""
        self._node.channel.send_object(parting, self._node.largest_first, END)

    def advice(self, threads: int) -> str | None:
        """A line for the log, if the ranks or their threads cannot have paid their way."""
        if usable_cores() < min(threads, os.cpu_count() or 1):
            return (
                f"threads={threads} cannot help here: the launcher has bound rank 0 to "
                f"{counted(usable_cores(), 'core')}. Give mpiexec --bind-to none, or srun --cpus-per-task."
            )
        saved = (self.ranks - 1) * self._node.map_seconds
        if self.ranks == 1 or saved > _LAUNCH_SECONDS + self._rounds * _ROUND_SECONDS:
            return None
        cause = "there was too little work to share" if self._rounds else "this engine gave them no work"
        return f"More ranks cannot help here: {cause}. Use ranks=1, or solve_many for many problems."

    def _round(self, number: int, job: Job, state: FloatArray, items: range) -> FloatArray:
        message = np.empty(_HEADER + len(state))
        message[:_HEADER].view(np.int64)[:] = number, items.start, items.stop, items.step
        message[_HEADER:] = state
        self._rounds += 1
        answer = self._node.round(job, message, items)
        if isinstance(answer, Exception):
            raise answer
        return answer


def serve(channel: Channel) -> Any:
    """Work for rank 0 until it ends, and return what it parts with."""
    node = _Node(channel)
    parent, number = node.parents, 0
    jobs: dict[int, Any] = {}
    while True:
        tag = channel.next_tag(parent[0])
        if tag == ROUND:
            message = channel.receive()
            number, *bounds = message[:_HEADER].view(np.int64).tolist()
            answer = node.round(jobs[number], message, range(*bounds))
            if isinstance(answer, Exception):
                channel.send_object(answer, parent, FAILURE)
            else:
                channel.send(answer, parent, ANSWER)
            continue
        if tag == STATE:
            channel.receive()  # the end of compiled rounds that Ctrl-C kept from beginning
            continue
        order = channel.receive_object()
        if tag == REPEAT:
            channel.send_object(None, node.largest_first, REPEAT)
            node.relay(jobs[number].share).follow()  # the job is that of the round just before
            continue
        if tag == CLOSE:
            if isinstance(jobs.get(order), Parts):
                jobs[order].close()
            jobs.pop(order, None)
            node.close(order)
            channel.send_object(None, parent, CLOSED)
            continue
        if tag == END:
            channel.send_object(order, node.largest_first, END)
            return order
        number, packed, arrays = order
        channel.send_object(
            (number, packed, list(map(pickle.PickleBuffer, arrays))), node.largest_first, OPEN
        )
        jobs[number] = _unpacked(packed, arrays)
        if isinstance(jobs[number], Parts):
            jobs[number].channel = channel


class _Broken:
    """Stands in for a job that this rank could not unpickle, so that its first round says why."""

    def __init__(self, error: Exception) -> None:
        self._error = error

    def map(self, *_: Any) -> FloatArray:
        raise self._error

    reduce = map


def _unpacked(packed: bytes, arrays: list[Any]) -> Any:
    try:
        return pickle.loads(packed, buffers=arrays)
    except Exception as error:
        return _Broken(error)
