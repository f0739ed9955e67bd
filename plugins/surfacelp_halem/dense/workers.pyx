"""One rank's blocks, each with a thread. A round is too short for a lock, so the threads watch counters."""

cimport cython
from libc.string cimport memcpy

from surfacelp.plugin cimport doubles_of
from surfacelp_halem.dense.block cimport Block
from surfacelp_halem.dense.messages cimport Candidate, Command, beats

import numpy as np

cdef extern from "waiting.h" nogil:
    void publish(long* counter, long value)
    void await_count(const long* counter, long value)


@cython.final
cdef class Worker:
    """A block that a thread of its own works on."""

    cdef Block block
    cdef const Command* command  # NULL to end the thread
    cdef long given, done

    def __init__(self, Block block not None):
        self.block = block

    def work(self):
        with nogil:
            await_count(&self.given, 1)
            while self.command != NULL:
                self.block.obey(self.command)
                publish(&self.done, self.done + 1)
                await_count(&self.given, self.done + 1)

    def dismiss(self):
        self.give(NULL)

    cdef void give(self, const Command* command) noexcept nogil:
        self.command = command
        publish(&self.given, self.given + 1)


def best_candidate(Block first not None, list workers not None, const double[::1] command):
    """Have every block obey the command, and return a copy of the best candidate."""
    cdef Worker worker
    cdef const Command* given = <const Command*>&command[0]
    cdef const Candidate* best = first.candidate
    for worker in workers:
        worker.give(given)
    with nogil:
        first.obey(given)
    for worker in workers:
        with nogil:
            await_count(&worker.done, worker.given)
        if beats(worker.block.candidate, best):
            best = worker.block.candidate
    cdef Py_ssize_t size = sizeof(Candidate) // sizeof(double) + (first.tableau.p.height if best.tier else 0)
    candidate = np.empty(size)
    memcpy(doubles_of(candidate, size), best, size * sizeof(double))
    return candidate


def better_candidate(left, right):
    cdef const Candidate* later = <const Candidate*>doubles_of(right, len(right))
    return right if beats(later, <const Candidate*>doubles_of(left, len(left))) else left
