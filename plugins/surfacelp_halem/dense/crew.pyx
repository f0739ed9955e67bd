"""One rank's blocks, each with a thread. A round is too short for a lock, so the threads watch counters."""

cimport cython
from libc.string cimport memcpy

from surfacelp.linalg.memory cimport doubles_of
from surfacelp_halem.dense.block cimport Block
from surfacelp_halem.dense.messages cimport Offer, Order, beats

import numpy as np

cdef extern from "waiting.h" nogil:
    void publish(long* counter, long value)
    void await_count(const long* counter, long value)


@cython.final
cdef class Hand:
    """A block that a thread of its own works on."""

    cdef Block block
    cdef const Order* order  # NULL to end the thread
    cdef long given, done

    def __init__(self, Block block not None):
        self.block = block

    def work(self):
        with nogil:
            await_count(&self.given, 1)
            while self.order != NULL:
                self.block.obey(self.order)
                publish(&self.done, self.done + 1)
                await_count(&self.given, self.done + 1)

    def dismiss(self):
        self.give(NULL)

    cdef void give(self, const Order* order) noexcept nogil:
        self.order = order
        publish(&self.given, self.given + 1)


def best_offer(Block first not None, list hands not None, const double[::1] order):
    """Have every block obey the order, and return a copy of the best offer."""
    cdef Hand hand
    cdef const Order* given = <const Order*>&order[0]
    cdef const Offer* best = first.offer
    for hand in hands:
        hand.give(given)
    with nogil:
        first.obey(given)
    for hand in hands:
        with nogil:
            await_count(&hand.done, hand.given)
        if beats(hand.block.offer, best):
            best = hand.block.offer
    cdef Py_ssize_t size = sizeof(Offer) // sizeof(double) + (first.tableau.p.height if best.tier else 0)
    offer = np.empty(size)
    memcpy(doubles_of(offer, size), best, size * sizeof(double))
    return offer


def better_offer(left, right):
    cdef const Offer* later = <const Offer*>doubles_of(right, len(right))
    return right if beats(later, <const Offer*>doubles_of(left, len(left))) else left
