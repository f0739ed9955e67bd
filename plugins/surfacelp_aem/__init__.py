"""AEM, which the authors also write AlEM: HAlEM's forerunner.

At each vertex it looks along all the edges, not just those of one basis, and moves to the best neighbour.
"""

from dataclasses import dataclass
from typing import Literal

from surfacelp import InputError, plugin
from surfacelp_aem.allowance import MOST_SETS, Allowance

__all__ = ["Aem"]

# Either keeps a vertex to a few seconds at worst.
_BUDGETS = {"tuned": 10_000_000, "reference": 5_000}


class Aem(plugin.Method):
    description = "AEM: enumerate all the edges of the vertex, and move to the best neighbour"

    @dataclass(frozen=True)
    class Options(plugin.Options):
        engine: Literal["auto", "tuned", "reference"] = "auto"
        budget: int | None = None
        """The most sets of hyperplanes to enumerate at one degenerate vertex."""
        strict: bool = False
        """Whether to stop at a vertex that is past the budget, and not leave it by another rule."""

        def __post_init__(self) -> None:
            if self.budget is not None and not 0 <= self.budget <= MOST_SETS:
                raise InputError(f"Option budget is {self.budget}; it must be from 0 to {MOST_SETS:,}")

    @property
    def ignores_scale(self) -> bool:
        return True

    def solve(self, task: plugin.Task) -> plugin.Outcome:
        engine, budget = "reference" if self.options.engine == "reference" else "tuned", self.options.budget
        allowance = Allowance(_BUDGETS[engine] if budget is None else budget, self.options.strict)
        if engine == "reference":
            from surfacelp_aem import reference

            return reference.solve(task, allowance)
        from surfacelp_aem import tuned

        return tuned.solve(task, allowance)
