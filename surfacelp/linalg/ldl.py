"""The sparse LDLᵀ of a quasi-definite matrix, after Vanderbei, "Symmetric Quasidefinite Matrices"."""

from concurrent.futures import ThreadPoolExecutor
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from surfacelp.arrays import FloatArray, IntArray
from surfacelp.errors import InputError
from surfacelp.kernel import tolerances
from surfacelp.kernel.budget import Budget
from surfacelp.linalg.ordering import cheapest_ordering
from surfacelp.linalg.schedule import share_out, split_tree
from surfacelp.linalg.symbolic import graph_of, is_lower_triangle, supernodes_of
from surfacelp.system.blas import load_scipy_blas
from surfacelp.system.threads import side_by_side

if TYPE_CHECKING:
    from surfacelp.linalg.supernodal import Supernodal

# With fewer flops than this for each, threads would spend the time starting and waiting.
_FLOPS_A_THREAD = 1e7
# A solve with so many entries goes by so many sets of subtrees. Their number is fixed, so that their sums,
# and with them the digits, do not depend on the threads.
_LEAST_TO_SPLIT, _PARTS = 1e6, 4
# The budget's work for a flop, and for each entry of the factor in a factorisation and in a solve.
_WORK_A_FLOP, _WORK_AN_ENTRY, _WORK_IN_A_SOLVE = 0.05, 15.0, 2.5


class SparseLdl:
    """Factorises matrices of one pattern: that of a lower triangle, by columns, as in SciPy's CSC format.

    Making one only orders the matrix and measures its factor. The first `factorize` takes the memory.
    """

    def __init__(
        self, indptr: ArrayLike, indices: ArrayLike, budget: Budget | None = None, threads: int = 1
    ) -> None:
        self._lower = _as_indices(indptr), _as_indices(indices)
        if not is_lower_triangle(*self._lower):
            raise InputError("indptr and indices must give a lower triangle by columns, with no entry twice")
        self._budget = Budget() if budget is None else budget
        self._size, self._given_entries = self._lower[0].size - 1, self._lower[1].size
        self._ordering = cheapest_ordering(graph_of(*self._lower), self._budget)
        self._firsts = supernodes_of(self._ordering.parents, self._ordering.counts)
        self._factor: Supernodal | None = None
        self._shares: list[IntArray] = []
        self._parts: list[IntArray] = []
        self._works: list[FloatArray] = []
        self._top_columns = np.zeros(0, np.intp)
        self._is_factorized = False
        self.entries = int(self._ordering.counts.sum(dtype=np.int64))
        """The nonzeros of L, with its diagonal."""
        self.flops = self._ordering.flops
        """The multiplications and additions of one factorisation."""
        self._threads = max(1, min(threads, int(self.flops / _FLOPS_A_THREAD)))
        self.memory = self._bytes_needed()
        """About how many bytes `factorize` will take."""
        self.factorize_work = _WORK_A_FLOP * self.flops + _WORK_AN_ENTRY * self.entries
        self.solve_work = _WORK_IN_A_SOLVE * self.entries

    def factorize(self, values: ArrayLike) -> int:
        """Take the entries in the order of `indices`, and return how many pivots were dropped.

        A pivot is dropped if it has cancelled, or has lost the sign of its diagonal entry.
        """
        entries = _as_vector(values, self._given_entries, "values")
        self._is_factorized = False
        # Charged beforehand, so that in a race a dear factor waits for its turn before it takes any memory.
        self._budget.work += self.factorize_work
        self._budget.poll()
        factor = self._factor = self._factor or self._allocate()
        factor.load(entries)
        if self._threads == 1:
            dropped = factor.eliminate(self._shares[0], 0, False, self._budget)
        else:
            dropped = self._eliminate_on_threads(factor)
        self._is_factorized = True
        return dropped

    def solve(self, right_side: ArrayLike) -> FloatArray:
        """The solution for the latest values. The unknown of a dropped pivot is zero."""
        if self._factor is None or not self._is_factorized:
            raise InputError("There is no factor to solve with: call factorize first")
        self._budget.work += self.solve_work
        self._budget.poll()
        factor, given = self._factor, _as_vector(right_side, self._size, "right_side")
        solution = np.empty(self._size)
        if len(self._parts) > 1:
            self._solve_by_subtrees(factor, given, solution)
        else:
            factor.forward(self._parts[0], given, self._works[0], False)
            factor.backward(self._parts[0], self._works[0], solution)
        return solution

    def _solve_by_subtrees(self, factor: "Supernodal", given: FloatArray, solution: FloatArray) -> None:
        """Each set of subtrees has a vector of its own, in which it gathers what it sends to the top."""
        (*forests, top), (*works, shared), columns = self._parts, self._works, self._top_columns
        for work in works:
            work[columns] = 0
        side_by_side(lambda k: factor.forward(forests[k], given, works[k], False), _PARTS, self._threads)
        shared[columns] = sum(work[columns] for work in works)
        factor.forward(top, given, shared, True)
        factor.backward(top, shared, solution)
        for work in works:
            work[columns] = shared[columns]
        side_by_side(lambda k: factor.backward(forests[k], works[k], solution), _PARTS, self._threads)

    def _allocate(self) -> "Supernodal":
        load_scipy_blas()
        from surfacelp.linalg.supernodal import Supernodal

        self._shares = share_out(self._ordering, self._firsts, self._threads)
        self._parts = share_out(self._ordering, self._firsts, 1)
        if self.entries >= _LEAST_TO_SPLIT:
            self._parts = split_tree(self._ordering, self._firsts, _PARTS, for_solves=True)
            is_top = np.isin(np.arange(self._firsts.size - 1), self._parts[-1])
            self._top_columns = np.flatnonzero(np.repeat(is_top, np.diff(self._firsts)))
        factor = Supernodal(
            self._lower, *self._ordering, self._firsts, self._threads, tolerances.CANCELLED_PIVOT
        )
        self._works = [factor.work_vector() for _ in self._parts]
        del self._lower, self._ordering, self._firsts  # the factor has all that it needs of them
        return factor

    def _eliminate_on_threads(self, factor: "Supernodal") -> int:
        with ThreadPoolExecutor(self._threads - 1) as pool:
            try:
                others = [
                    pool.submit(factor.eliminate, self._shares[k], k, True, None)
                    for k in range(1, self._threads)
                ]
                own = factor.eliminate(self._shares[0], 0, True, self._budget)
                return own + sum(other.result() for other in others)
            except BaseException:
                factor.abandon()
                raise

    def _bytes_needed(self) -> int:
        n, widths = self._size, np.diff(self._firsts).astype(np.int64)
        heights = widths + self._ordering.counts[self._firsts[1:] - 1] - 1
        blocks = 8 * (heights @ widths) + 8 * heights.sum() + 56 * widths.size
        scratch = 4 * n + 16 * heights.max(initial=0) * widths.max(initial=0)
        return int(blocks + 8 * self._given_entries + (44 + 8 * _PARTS) * n + self._threads * scratch)


def _as_indices(values: ArrayLike) -> IntArray:
    given = np.asarray(values)
    indices = given.astype(np.int32)
    if given.ndim != 1 or (given.dtype != np.int32 and not np.array_equal(given, indices)):
        raise InputError("indptr and indices must be vectors of whole numbers that fit in 32 bits")
    return indices


def _as_vector(values: ArrayLike, size: int, name: str) -> FloatArray:
    vector = np.ascontiguousarray(values, np.float64)
    if vector.shape != (size,):
        raise InputError(f"{name} has shape {vector.shape}, not ({size},)")
    return vector
