# cython: boundscheck=True, show_performance_hints=False
"""A hash table that numbers the distinct names among a file's tokens."""

cimport cython
from libc.stdint cimport uint64_t
from libc.string cimport memcmp

from surfacelp.formats.tokens cimport Tokens, heed_signals

import os

import numpy as np

cdef enum:
    # A slot's two cells. The second is the name's number plus one, so zero marks an empty slot.
    KEY = 0
    ENTRY = 1
    # A name this short is its own key, which saves looking at its text.
    SHORT = 7

cdef uint64_t HASHED = 1ULL << 63
# Unpredictable, so that no file can be built to make its names collide.
cdef uint64_t SEED = int.from_bytes(os.urandom(8), "little")


cdef inline uint64_t mix(uint64_t bits) noexcept nogil:
    bits = (bits ^ SEED ^ (bits >> 32)) * 0x9E3779B97F4A7C15ULL
    return bits ^ (bits >> 29)


@cython.final
cdef class Names:
    """Numbers the tokens `at` by first appearance.

    `ids` has the number of each token, and `firsts` the token at which each name first appears.
    """

    cdef readonly object ids, firsts
    cdef Tokens tokens
    cdef uint64_t[:, ::1] slots
    cdef int[::1] first
    cdef Py_ssize_t count

    def __cinit__(self, Tokens tokens not None, at):
        cdef const int[::1] given = np.ascontiguousarray(at, np.int32)
        self.ids, firsts = np.empty(given.shape[0], np.int32), np.empty(given.shape[0], np.int32)
        self.tokens, self.first, self.slots = tokens, firsts, np.zeros((64, 2), np.uint64)
        cdef int[::1] number = self.ids
        cdef Py_ssize_t k
        with nogil:
            for k in range(given.shape[0]):
                heed_signals(k)
                number[k] = self.add(given[k])
        self.first = self.firsts = firsts[:self.count].copy()
        self.firsts.flags.writeable = False

    def __len__(self):
        return self.count

    def strings(self):
        return self.tokens.strings(self.firsts)

    def find(self, at):
        """The number of each token's name, or -1."""
        cdef const int[::1] given = np.ascontiguousarray(at, np.int32)
        ids = np.empty(given.shape[0], np.int32)
        cdef int[::1] number = ids
        cdef Py_ssize_t k
        with nogil:
            for k in range(given.shape[0]):
                heed_signals(k)
                number[k] = <int>self.slots[self.slot_of(given[k], self.key_of(given[k])), ENTRY] - 1
        return ids

    cdef int add(self, int token) except -1 nogil:
        if 2 * self.count >= self.slots.shape[0]:
            with gil:
                self.grow()
        cdef uint64_t key = self.key_of(token)
        cdef Py_ssize_t slot = self.slot_of(token, key)
        if self.slots[slot, ENTRY] == 0:
            self.first[self.count] = token
            self.count += 1
            self.slots[slot, KEY], self.slots[slot, ENTRY] = key, self.count
        return self.slots[slot, ENTRY] - 1

    cdef int grow(self) except -1:
        cdef uint64_t[:, ::1] old = self.slots
        self.slots = np.zeros((2 * old.shape[0], 2), np.uint64)
        cdef Py_ssize_t k, slot, mask = self.slots.shape[0] - 1
        for k in range(old.shape[0]):
            heed_signals(k)
            if old[k, ENTRY]:
                slot = mix(mix(old[k, KEY])) & mask
                while self.slots[slot, ENTRY]:
                    slot = (slot + 1) & mask
                self.slots[slot, KEY], self.slots[slot, ENTRY] = old[k, KEY], old[k, ENTRY]
        return 0

    cdef uint64_t key_of(self, int token) except? 0 nogil:
        cdef Py_ssize_t at, start = self.tokens.start[token], end = self.tokens.end[token]
        cdef uint64_t key = 0
        for at in range(start, end):
            if (at - start) & 7 == SHORT:
                key = mix(key)
            key = (key << 8 | key >> 56) ^ self.tokens.text[at]
        return key if end - start <= SHORT else key | HASHED

    cdef Py_ssize_t slot_of(self, int token, uint64_t key) except -1 nogil:
        """The slot that holds the token's name, or the empty one where it belongs."""
        cdef Py_ssize_t mask = self.slots.shape[0] - 1, slot = mix(mix(key)) & mask
        while self.slots[slot, ENTRY]:
            if self.slots[slot, KEY] == key and (
                key < HASHED or self.same_text(token, self.first[self.slots[slot, ENTRY] - 1])
            ):
                break
            slot = (slot + 1) & mask
        return slot

    cdef bint same_text(self, int a, int b) except -1 nogil:
        cdef int here = self.tokens.start[a], there = self.tokens.start[b]
        cdef int length = self.tokens.end[a] - here
        if length != self.tokens.end[b] - there:
            return False
        return memcmp(&self.tokens.text[here], &self.tokens.text[there], length) == 0
