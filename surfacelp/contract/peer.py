"""What another solver hands back to `compare` and `bench`."""

from dataclasses import dataclass

from surfacelp.arrays import FloatArray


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
