"""AlFaMove, from Olkhovsky and Sokolinsky, "AlFaMove: Scalable Implementation of Surface Movement Method for
Cluster Computing Systems" (2024).

From any feasible point it moves in the steepest feasible direction, across a face of any dimension.
"""

from dataclasses import dataclass
from typing import Literal

from surfacelp import InputError, plugin

__all__ = ["AlFaMove"]


class AlFaMove(plugin.Method):
    description = "AlFaMove: move along the faces, always in the steepest feasible direction"

    @dataclass(frozen=True)
    class Options(plugin.Options):
        engine: Literal["auto", "tuned", "reference"] = "auto"
        projection: Literal["exact", "fejer"] = "exact"
        max_subsets: int = 100_000
        """The most subsets of hyperplanes that the reference engine may try at one point."""

        def __post_init__(self) -> None:
            if self.projection == "fejer" and self.engine != "reference":
                raise InputError("Option projection is 'fejer', which needs engine='reference'")
            if self.max_subsets < 1:
                raise InputError(f"Option max_subsets is {self.max_subsets}; it must be at least 1")

    def solve(self, task: plugin.Task) -> plugin.Outcome:
        if self.options.engine == "reference":
            from surfacelp_alfamove import reference

            return reference.solve(task, self.options.projection, self.options.max_subsets)
        from surfacelp_alfamove import tuned

        return tuned.solve(task)
