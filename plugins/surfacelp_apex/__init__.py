"""The apex method, from Sokolinsky and Sokolinskaya, "Scalable Method for Linear Optimization of Industrial
Processes" (2020).

Quest finds a feasible point. Target projects a far apex point onto the polytope, and then repeats: step along
c, project back, and follow that direction to the boundary. Both need only products with A.
"""

from dataclasses import dataclass
from math import inf
from typing import Literal

from surfacelp import InputError, plugin
from surfacelp_apex import interleaved, reference, tuned
from surfacelp_apex.interleaved import near_optimum
from surfacelp_apex.tuned import quest

__all__ = ["Apex", "near_optimum", "quest"]


class Apex(plugin.Method):
    description = (
        "Apex: step along the objective and project back onto the polytope, by products with A alone"
    )

    @dataclass(frozen=True)
    class Options(plugin.Options):
        engine: Literal["auto", "interleaved", "tuned", "reference"] = "auto"
        sigma: float | None = None
        """The distance to the apex point."""
        delta: float | None = None
        """The length of Target's steps along c."""
        sweeps: int | None = None
        """The most sweeps over the rows, before the exact finish takes over."""
        crossover: bool = True
        """Whether the interleaved engine ends at a basis. Without one it factorises nothing."""

        def __post_init__(self) -> None:
            for name in ("sigma", "delta", "sweeps"):
                value = getattr(self, name)
                if value is not None and not 0 < value < inf:
                    raise InputError(f"Option {name} is {value!r}; it must be positive and finite")
            if self.engine == "interleaved" and self.shape_the_path:
                raise InputError(
                    "Options sigma and delta shape the paper's path, which engine='interleaved' does not walk"
                )
            if not self.crossover and (self.shape_the_path or self.engine in ("tuned", "reference")):
                raise InputError(
                    "Option crossover=False needs the interleaved engine, and so no sigma or delta"
                )

        @property
        def shape_the_path(self) -> bool:
            return self.sigma is not None or self.delta is not None

    def solve(self, task: plugin.Task) -> plugin.Outcome:
        options = self.options
        asks_for_path = task.as_given or options.shape_the_path
        is_chosen = options.engine == "auto" and not (asks_for_path and options.crossover)
        if options.engine == "interleaved" or is_chosen:
            return interleaved.solve(task, options.crossover, options.sweeps)
        engine = reference if options.engine == "reference" else tuned
        return engine.solve(task, options.sigma, options.delta, options.sweeps)
