"""Which thread factorises or solves which supernodes.

Each takes whole subtrees, which need nothing from the others. The supernodes above those are dealt out in
turn, and each takes its updates as their sources are finished.
"""

import numpy as np

from surfacelp.arrays import IntArray
from surfacelp.linalg.ordering import Ordering

# A column costs this many flops for each entry, beside its arithmetic.
_FLOPS_AN_ENTRY = 50
# In a solve it costs as much as this many entries more.
_ENTRIES_A_COLUMN = 8
# Subtrees are small enough to balance the threads if there are this many for each.
_SUBTREES_A_THREAD = 8


def share_out(ordering: Ordering, firsts: IntArray, threads: int) -> list[IntArray]:
    """For each thread, its supernodes in the order in which it takes them."""
    if threads == 1:
        return [np.arange(firsts.size - 1, dtype=np.int32)]
    *forests, top = split_tree(ordering, firsts, threads, for_solves=False)
    return [np.r_[forest, top[k::threads]] for k, forest in enumerate(forests)]


def split_tree(ordering: Ordering, firsts: IntArray, parts: int, for_solves: bool) -> list[IntArray]:
    """So many sets of whole subtrees with about equal work, and last the supernodes above them."""
    parents = np.searchsorted(firsts, ordering.parents[firsts[1:] - 1], side="right") - 1
    counts = ordering.counts.astype(float)
    work = np.add.reduceat(
        counts + _ENTRIES_A_COLUMN if for_solves else counts * (counts + _FLOPS_AN_ENTRY), firsts[:-1]
    )
    sums = [*work.tolist(), 0.0]
    for child, parent in enumerate(parents.tolist()):
        sums[parent] += sums[child]
    below = np.array(sums)
    is_top = below > below[-1] / (_SUBTREES_A_THREAD * parts)
    top, rest = np.flatnonzero(is_top[:-1]), np.flatnonzero(~is_top[:-1])
    roots = rest[is_top[parents[rest]]]
    loads, owners = [0.0] * parts, np.empty(roots.size, int)
    for k in np.argsort(-below[roots], kind="stable").tolist():
        owners[k] = lightest = loads.index(min(loads))
        loads[lightest] += sums[roots[k]]
    # In a postorder, a subtree is the run that ends at its root.
    owners = owners[np.searchsorted(roots, rest)]
    return [each.astype(np.int32) for each in (*(rest[owners == k] for k in range(parts)), top)]
