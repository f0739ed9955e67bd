"""The apex method, from Sokolinsky and Sokolinskaya, "Scalable Method for Linear Optimization of Industrial
Processes" (2020).

Quest finds a feasible point. Target projects a far apex point onto the polytope, and then repeats: step along
c, project back, and follow that direction to the boundary. Both need only products with A.
"""

from dataclasses import dataclass
from math import inf
from typing import Literal

from surfacelp import InputError, plugin
from surfacelp_apex import reference, tuned
from surfacelp_apex.tuned import quest

__all__ = ["Apex", "quest"]


class Apex(plugin.Method):
    description = (
        "Apex: step along the objective and project back onto the polytope, by products with A alone"
    )

    @dataclass(frozen=True)
    class Options(plugin.Options):
        engine: Literal["auto", "tuned", "reference"] = "auto"
        sigma: float | None = None
        """The distance to the apex point."""
        delta: float | None = None
        """The length of Target's steps along c."""
        sweeps: int | None = None
        """The most sweeps over the rows, before the exact finish takes over."""

        def __post_init__(self) -> None:
            for name in ("sigma", "delta", "sweeps"):
                value = getattr(self, name)
                if value is not None and not 0 < value < inf:
                    raise InputError(f"Option {name} is {value!r}; it must be positive and finite")

    def solve(self, task: plugin.Task) -> plugin.Outcome:
        engine = reference if self.options.engine == "reference" else tuned
        return engine.solve(task, self.options.sigma, self.options.delta, self.options.sweeps)
