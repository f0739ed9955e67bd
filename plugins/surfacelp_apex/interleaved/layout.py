"""Where one rank keeps its lines, and which entries of a vector it trades with which rank."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from surfacelp.plugin import FloatArray, IntArray
from surfacelp_apex.interleaved.matrix import lay_out

Indices = NDArray[np.intp]
Stripe = tuple[IntArray, IntArray, FloatArray]

LANES = 8  # as in loops.h
_LONG = 128
# Lines are sorted by length within this many, so that neighbours in the model stay near in memory.
_WINDOW = 8192
# What a line costs in a sweep, counted in nonzeros.
LINE_COST = 3


def balanced_cuts(costs: Indices, parts: int) -> Indices:
    """Where to cut a list into consecutive parts of about equal cost."""
    total = np.r_[0, np.cumsum(costs)]
    return np.r_[np.searchsorted(total, total[-1] * np.arange(parts) / parts), costs.size]


class Slots:
    """The order of a rank's lines: the long ones first, and each kind filled up to whole slices."""

    def __init__(self, stripe: Stripe) -> None:
        lengths = np.diff(stripe[0]).astype(np.intp)
        self.is_long = lengths > _LONG
        keys = np.where(self.is_long, -1, np.arange(lengths.size) // _WINDOW * (_LONG + 1) + lengths)
        long = int(self.is_long.sum())
        self.long_slices = -(-long // LANES)
        self.of_line = np.empty(lengths.size, np.intp)
        self.of_line[np.argsort(keys, kind="stable")] = np.arange(lengths.size)
        self.of_line[~self.is_long] += -long % LANES
        self.size = LANES * (self.long_slices - (long - lengths.size) // LANES)
        widths = self.spread(lengths).astype(np.intp)
        # A long line is padded to whole lanes, and a slice of short ones to its longest.
        head = LANES * self.long_slices
        sizes = np.r_[-(-widths[:head] // LANES), widths[head:].reshape(-1, LANES).max(axis=1)] * LANES
        self.start = np.r_[0, np.cumsum(sizes)].astype(np.intp)
        self.costs = np.r_[sizes[:head].reshape(-1, LANES).sum(axis=1), sizes[head:]] + LANES * LINE_COST

    def spread(self, values: FloatArray | Indices) -> FloatArray:
        """By slot, with zeros between."""
        spread = np.zeros(self.size)
        spread[self.of_line] = values
        return spread

    def sliced(self, stripe: Stripe, slot_of_index: IntArray) -> tuple[IntArray, FloatArray]:
        first = np.where(self.is_long, self.of_line, self.of_line // LANES + (LANES - 1) * self.long_slices)
        places = self.start[first] + np.where(self.is_long, 0, self.of_line % LANES)
        strides = np.where(self.is_long, 1, LANES).astype(np.int32)
        return lay_out(stripe, places, strides, slot_of_index, int(self.start[-1]))


@dataclass
class Halo:
    """For the vector over the columns, or over the rows: a rank's own slots, and then others' entries.

    The two ranks of a pair read the same entries of the matrix, one by rows and one by columns. So they agree
    on the list without a word.
    """

    slot_of_index: IntArray
    size: int
    receives: dict[int, slice]
    sends: dict[int, Indices]

    @classmethod
    def of(
        cls, rank: int, slots: Slots, own: Stripe, across: Stripe, cuts: tuple[Indices, Indices]
    ) -> "Halo":
        """`own` holds this side's lines and `across` the other's. `cuts` has the ranks' ranges of each."""
        first, last = cuts[0][rank : rank + 2]
        slot_of_index = np.zeros(cuts[0][-1], np.int32)
        slot_of_index[first:last] = slots.of_line
        if cuts[0].size == 2:
            return cls(slot_of_index, slots.size, {}, {})
        is_needed = np.zeros(slot_of_index.size, bool)
        is_needed[across[1]] = True
        is_needed[first:last] = False
        needed = np.flatnonzero(is_needed)
        slot_of_index[needed] = slots.size + np.arange(needed.size)
        ends = (slots.size + np.searchsorted(needed, cuts[0])).tolist()
        receives = {q: slice(*ends[q : q + 2]) for q in range(len(ends) - 1) if ends[q] < ends[q + 1]}
        readers = np.repeat(np.arange(cuts[1].size - 1, dtype=np.uint16), np.diff(cuts[1]))[own[1]]
        is_reader = np.zeros(cuts[1].size, bool)
        is_reader[readers] = True
        filled, sends = np.flatnonzero(np.diff(own[0])), {}
        for q in np.flatnonzero(is_reader).tolist():
            if q != rank:
                sends[q] = slots.of_line[filled[np.logical_or.reduceat(readers == q, own[0][filled])]]
        return cls(slot_of_index, slots.size + needed.size, receives, sends)
