"""What a solve returns."""

from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from surfacelp.arrays import FloatArray
from surfacelp.migrations import result_fields


class Status(StrEnum):
    """How a solve ended. The first three come with a checked proof, and so does `cutoff`."""

    OPTIMAL = "optimal"
    INFEASIBLE = "infeasible"
    UNBOUNDED = "unbounded"
    TIME_LIMIT = "time_limit"
    ITERATION_LIMIT = "iteration_limit"
    WORK_LIMIT = "work_limit"
    CUTOFF = "cutoff"
    INTERRUPTED = "interrupted"
    NUMERICAL_TROUBLE = "numerical_trouble"


PROVEN = frozenset({Status.OPTIMAL, Status.INFEASIBLE, Status.UNBOUNDED})


@dataclass(slots=True)
class Stats:
    """The work done. Every step is in exactly one of the four counters."""

    start_steps: int = 0
    """Steps to reach the surface."""
    moves: int = 0
    """The method's own steps of positive length."""
    scrolls: int = 0
    """The method's basis changes in place."""
    finish_steps: int = 0
    """Steps by any other rule."""
    seconds: float = 0.0

    @property
    def steps(self) -> int:
        """All four counters together, which is what `iteration_limit` limits."""
        return self.start_steps + self.moves + self.scrolls + self.finish_steps


@dataclass(slots=True)
class Residuals:
    """How far an answer is from exact, on the problem as given. Without duals, the last two are NaN."""

    primal: float
    """The greatest violation of a row or a bound."""
    dual: float
    """The greatest dual or reduced cost whose sign calls for a bound that does not exist."""
    gap: float
    """The difference of the primal and dual objectives, over 1 + |objective|."""


@dataclass(frozen=True, slots=True)
class GaveWay:
    """Of the numbers that a tolerance let give way, the one that did so most."""

    kind: str
    """One of "row", "cost", and "bound" (of a column whose bounds cross)."""
    index: int
    """The number of that row or column."""
    amount: float
    """By how much, in its own units."""
    share: float
    """The same as a share of its measure, which is what the tolerance limits."""
    name: str = ""
    """The name of that row or column."""


@dataclass(slots=True, eq=False)
class Basis:
    """For each column and row: basic, held at its lower or upper bound, or free and held at zero."""

    BASIC: ClassVar[int] = 0
    LOWER: ClassVar[int] = 1
    UPPER: ClassVar[int] = 2
    FREE: ClassVar[int] = 3

    cols: NDArray[np.int8]
    rows: NDArray[np.int8]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Basis):
            return NotImplemented
        return np.array_equal(self.cols, other.cols) and np.array_equal(self.rows, other.rows)


@dataclass(slots=True, eq=False)
class Result:
    """The answer to a solve, in the problem's own variables and sense."""

    status: Status
    message: str
    objective: float | None = None
    x: FloatArray | None = field(default=None, repr=False)
    """The optimum; after a limit, the feasible point reached; if unbounded, where the ray starts."""
    row_duals: FloatArray | None = field(default=None, repr=False)
    """d(objective)/d(bound) for each row."""
    reduced_costs: FloatArray | None = field(default=None, repr=False)
    """``c - A.T @ row_duals``."""
    ray: FloatArray | None = field(default=None, repr=False)
    """If unbounded, an improving direction. If infeasible, row weights y (positive on a lower bound,
    negative on an upper one) such that no x within its bounds lifts ``y @ A @ x`` to the weighted bounds."""
    residuals: Residuals | None = field(default=None, repr=False)
    basis: Basis | None = field(default=None, repr=False)
    path: FloatArray | None = field(default=None, repr=False)
    stats: Stats = field(default_factory=Stats)
    gave_way: GaveWay | None = field(default=None, repr=False)
    """None if the answer is that of the data as they are. Else a tolerance was used, and this says where."""
    infeasibility: float | None = field(default=None, repr=False)
    """If infeasible: every point within the columns' bounds misses some row by at least this much."""
    method: str = field(default="", repr=False)
    """The method that answered, which is not the one asked for if that one ran another."""
    overruled: float | None = field(default=None, repr=False)
    """The exact optimum, if that is an accident of rounding and the answer is another vertex."""
    bound: float | None = field(default=None, repr=False)
    """No feasible point has a better objective. After a limit it is None unless the duals prove one."""

    def __setstate__(self, state: tuple[None, dict[str, Any]]) -> None:
        for name, value in result_fields(state[1]).items():
            setattr(self, name, value)
