"""The Newton system [-Θ⁻¹ Aᵀ; A Θ], reduced on its cheaper side and solved by the core's sparse LDLᵀ."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from surfacelp.plugin import FloatArray, IntArray, SparseLdl, Task, tolerances
from surfacelp_barrier.form import Form
from surfacelp_barrier.memory import Memory
from surfacelp_barrier.reduction import Reduction

Flags = NDArray[np.bool_]

# Eliminating a line joins all that it touches. So it stays if it has more entries than the first number and
# is the second times as long as the mean, or has more than the third.
_LONG, _UNUSUAL, _VERY_LONG = 40, 5, 2000
# Eliminating the rows is tried if it leaves less than the first share of the unknowns that eliminating the
# columns does, and is taken without a comparison below the second.
_WORTH_TRYING, _CLEARLY_SMALLER = 0.7, 0.25
# Beyond this many flops for each entry of the model, a border of all but the short lines is tried too. Its
# pivots are less stable, so it must cut the flops to this share.
_DEAR, _SHORT, _MUCH_CHEAPER = 15_000, 10, 0.7
_MOST_REFINEMENTS = 4
# With fewer nonzeros, the assembly takes less time than starting a thread.
_LEAST_FOR_THREADS = 1e5
# The regularisation grows by this factor.
_MORE = 30
# It suits duals and slacks whose sizes are within this factor of each other.
_BALANCED = 1e3


class Side(NamedTuple):
    name: str
    reduction: Reduction
    ldl: SparseLdl
    is_border: Flags
    """For the columns and then the rows."""
    regularization: float = tolerances.BORDER_REGULARIZATION


class NewtonSystem:
    def __init__(self, task: Task, form: Form, memory_limit: float | None) -> None:
        model, memory = form.model, Memory(memory_limit)
        name, self._reduction, self.ldl, is_border, regularization = _cheaper_side(task, form, memory)
        task.note(
            f"Barrier eliminates the {name} but for {is_border.sum():,}. Its factor has {self.ldl.entries:,} "
            f"entries, and takes {self.ldl.flops:.1e} flops and {self.ldl.memory / 1e6:,.0f} MB"
        )
        memory.require(self.ldl.memory)
        self._signs = self._diagonal = np.repeat([-1.0, 1.0], (model.n_cols, model.n_rows))
        self._is_line = self._signs > 0 if name == "rows" else self._signs < 0
        # Beside a border, a line of the other side may have no entry in an eliminated one.
        is_weak = is_border | (~self._is_line & is_border.any())
        self._least = tolerances.REGULARIZATION
        self._shift = np.where(is_weak, regularization, self._least)
        self._units, self._threads = self._signs, task.threads if model.data.size > _LEAST_FOR_THREADS else 1

    def balance(self, ratio: float) -> None:
        """Regularise as if the costs were divided by this ratio of the duals' size to the slacks'."""
        excess = ratio / np.clip(ratio, 1 / _BALANCED, _BALANCED)
        self._units = np.where(self._signs < 0, -excess, 1 / excess)

    def factorize(self, diagonal: FloatArray) -> None:
        """A dropped pivot would spoil the direction, so it is answered by more regularisation."""
        self._diagonal = diagonal
        while True:
            values = self._reduction.assemble(diagonal + self._units * self._shift, self._threads)
            values[self._reduction.indptr[:-1]] *= 1 + tolerances.DIAGONAL_LIFT
            if not self.ldl.factorize(values) or self._least * _MORE > tolerances.MOST_REGULARIZATION:
                return
            self._least = max(self._least * _MORE, tolerances.BORDER_REGULARIZATION)
            self._shift = np.maximum(self._shift, self._least * self._is_line)

    def solve(self, right_side: FloatArray) -> FloatArray:
        """The solution of the regularised system."""
        return self._reduction.expand(right_side, self.ldl.solve(self._reduction.reduce(right_side)))

    def solve_refined(self, right_side: FloatArray, weights: FloatArray) -> FloatArray:
        """Refine toward the system without regularisation, until no weighted residual is above 1."""
        solution = self.solve(right_side)
        residual, size = self._reduction.residual(self._diagonal, right_side, solution, weights)
        for _ in range(_MOST_REFINEMENTS):
            if not size > 1:
                break
            refined, before = solution + self.solve(residual), size
            residual, size = self._reduction.residual(self._diagonal, right_side, refined, weights)
            solution = refined if size < before else solution
            if not size < before / 2:
                break
        return solution


def _cheaper_side(task: Task, form: Form, memory: Memory) -> Side:
    model, n, m = form.model, form.model.n_cols, form.model.n_rows
    col_lengths, row_lengths = np.diff(model.indptr), np.bincount(model.indices, minlength=m)
    # A free column and an equation have nothing on the diagonal by which to eliminate them.
    kept_columns, kept_rows = (
        form.is_free[:n] | _is_long(col_lengths),
        form.is_equation | _is_long(row_lengths),
    )
    refusals: list[str] = []

    def fitting(by_rows: bool, kept: Flags) -> list[Side]:
        try:
            return [_side(task, form, memory, by_rows, kept)]
        except MemoryError as error:
            refusals.append(f"{error}, and {memory}")
            return []

    share = float((n + kept_rows.sum()) / (m + kept_columns.sum()))
    is_tall = share < _WORTH_TRYING
    sides = fitting(False, kept_columns) if share > _CLEARLY_SMALLER else []
    sides += fitting(True, kept_rows) if is_tall else []
    least = min((side.ldl.flops for side in sides), default=np.inf)
    kept, lengths = (kept_rows, row_lengths) if is_tall else (kept_columns, col_lengths)
    if least > _DEAR * (model.data.size + n + m) and np.any(lengths[~kept] > _SHORT):
        for wide in fitting(is_tall, kept | (lengths > _SHORT)):
            if wide.ldl.flops < _MUCH_CHEAPER * least:
                return wide._replace(regularization=tolerances.WIDE_BORDER_REGULARIZATION)
    if not sides:
        raise MemoryError(refusals[-1])
    return min(sides, key=lambda side: side.ldl.flops)


def _side(task: Task, form: Form, memory: Memory, by_rows: bool, kept: Flags) -> Side:
    model = form.model
    lines, others = (model.A.tocsr(), model.n_cols) if by_rows else (model, model.n_rows)
    indptr, indices = np.asarray(lines.indptr, np.int32), np.asarray(lines.indices, np.int32)
    most = memory.most_entries(np.square(np.diff(indptr), dtype=float).sum() + model.lower.size)
    reduction = Reduction(indptr, indices, lines.data, kept.view(np.int8), others, by_rows, task.budget, most)
    ldl = SparseLdl(reduction.indptr, reduction.indices, task.budget, task.threads)
    none = np.zeros(others, bool)
    is_border = np.concatenate((none, kept) if by_rows else (kept, none))
    return Side("rows" if by_rows else "columns", reduction, ldl, is_border)


def _is_long(lengths: IntArray | NDArray[np.intp]) -> Flags:
    return lengths > min(max(_LONG, _UNUSUAL * lengths.sum() / lengths.size), _VERY_LONG)
