"""Other solvers, measured as they are: nothing of ours is added to their time or their answers."""

from collections.abc import Callable
from dataclasses import dataclass

from surfacelp.arrays import FloatArray
from surfacelp.problem import Problem

PEERS = "surfacelp.peers"


@dataclass(frozen=True, eq=False)
class PeerAnswer:
    software: str
    """The solver's name and version."""
    status: str
    """A value of `Status` where one fits, and else the solver's own word."""
    seconds: float
    """The solve alone, on one thread, with the problem already loaded."""
    steps: int
    objective: float | None = None
    x: FloatArray | None = None
    row_duals: FloatArray | None = None
    """d(objective)/d(bound), in the problem's own sense."""


# What the entry-point group names: a function of the problem, the time limit, and whether to presolve.
Peer = Callable[[Problem, float, bool], PeerAnswer]
