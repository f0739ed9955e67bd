"""HAlEM, from Sokolinsky, Zhulev and Sokolinskaya, "On a Projection Method of Linear Programming" (2026).

At each vertex it looks along every edge of the basis and moves to the neighbour with the best objective.
"""

from dataclasses import dataclass
from typing import Literal

from surfacelp import Basis, plugin
from surfacelp_halem import dense
from surfacelp_halem.greatest import GreatestGain

__all__ = ["Halem"]


class Halem(plugin.Method):
    description = "HAlEM: move to the best neighbouring vertex, and scroll the basis where none is better"
    solves_blocks_apart = True

    @dataclass(frozen=True)
    class Options(plugin.Options):
        engine: Literal["auto", "sparse", "dense", "reference"] = "auto"
        rule: Literal["greatest", "steepest"] = "greatest"

    @property
    def ignores_scale(self) -> bool:
        return bool(self.options.rule == "greatest")

    def solve(self, task: plugin.Task) -> plugin.Outcome:
        if self.options.engine == "reference":
            from surfacelp_halem import reference

            return reference.solve(task, self.options.rule)
        if self._is_dense(task):
            reached = dense.solve(task, self.options.rule)
            if not isinstance(reached, Basis):
                return reached
            task.note("The tableau kept losing accuracy, so the sparse engine walks on.")
            task.start = reached
        vertex = task.first_vertex()
        if self.options.rule == "steepest":
            return vertex.walk(exact_lengths=task.as_given)
        return vertex.walk(GreatestGain)

    def _is_dense(self, task: plugin.Task) -> bool:
        if self.options.engine != "auto":
            return bool(self.options.engine == "dense")
        # From a basis few steps are likely left, and they would not repay building the tableau.
        return not isinstance(task.start, Basis) and dense.suits(task.model)
