"""The barrier method: a primal-dual interior point method, which ends with the core's crossover."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Literal

import numpy as np

from surfacelp import InputError, Status, plugin
from surfacelp_barrier import ends
from surfacelp_barrier.form import Engine, Form
from surfacelp_barrier.reference import Reference
from surfacelp_barrier.tuned import Tuned
from surfacelp_barrier.verdicts import RaySearch

__all__ = ["Barrier"]

# The reference engine solves a dense system with an unknown for each row and column.
_MOST_FOR_REFERENCE = 3000


class Barrier(plugin.Method):
    description = "The barrier method: Newton steps through the interior, and then a crossover to a basis"

    @dataclass(frozen=True)
    class Options(plugin.Options):
        engine: Literal["tuned", "reference"] = "tuned"
        crossover: bool = True
        """Whether to end at a basis, or at the first interior point that passes the core's check."""
        correctors: int | None = None
        """The most centrality correctors in an iteration. By default, a dearer factor gets more."""
        memory_limit: float | None = None
        """The gigabytes that the factor may take. By default, what the machine has free."""
        barrier_tolerance: float | None = None
        """The relative residuals and gap that the iterations aim for. Without a crossover, they end there."""

        def __post_init__(self) -> None:
            if self.correctors is not None and self.correctors < 0:
                raise InputError(f"Option correctors is {self.correctors}; it must not be negative")
            if self.memory_limit is not None and not self.memory_limit > 0:
                raise InputError(f"Option memory_limit is {self.memory_limit!r}; it must be positive")
            if self.barrier_tolerance is not None and not 0 < self.barrier_tolerance < 1:
                raise InputError(
                    f"Option barrier_tolerance is {self.barrier_tolerance!r}; it must be between 0 and 1"
                )
            if self.engine == "reference" and (self.correctors or self.memory_limit):
                raise InputError("Options correctors and memory_limit are for engine='tuned'")

    @property
    def ignores_scale(self) -> bool:
        """Its points need not be feasible until the last, so there is no path for scaling to bend."""
        return True

    @property
    def starts_warm(self) -> bool:
        return False

    def check(self, n_rows: int, n_cols: int) -> None:
        if self.options.engine == "reference" and n_rows + n_cols > _MOST_FOR_REFERENCE:
            raise InputError(
                f"The reference engine takes up to {_MOST_FOR_REFERENCE:,} rows and columns together, and "
                f"this problem has {n_rows + n_cols:,}; use engine='tuned'"
            )

    def solve(self, task: plugin.Task) -> plugin.Outcome:
        task.budget.check()
        if np.any(task.model.lower > task.model.upper):
            return task.finish()
        form = Form(task.model)
        if not (form.model.data.size and form.bounds.size):  # there is no system, or nothing to be inside of
            return task.finish()
        try:
            # On a model without an optimum the iterates may overflow, which ends the iterations.
            with np.errstate(all="ignore"):
                end = self._iterate(task, form)
        finally:
            task.budget.remark = ""
        return end()

    def _iterate(self, task: plugin.Task, form: Form) -> Callable[[], plugin.Outcome]:
        try:
            engine = self._engine(task, form)
        except MemoryError as error:
            message = f"The barrier method is short of memory: {error}. The method 'apex' needs no factor."
            return partial(plugin.Outcome, Status.WORK_LIMIT, message=message)
        search = RaySearch(task, partial(self._engine, task))
        if task.leader and "barrier" in task.kept:  # a limit ended the last solve of this very model
            for part, reached in zip(engine.iterate, task.kept["barrier"], strict=True):
                part[:] = reached
        try:
            return ends.iterate(
                task, form, engine, search, self.options.crossover, self.options.barrier_tolerance
            )
        finally:
            search.close()
            task.kept["barrier"] = engine.iterate

    def _engine(self, task: plugin.Task, form: Form) -> Engine:
        options = self.options
        if options.engine == "reference":
            return Reference(form)
        precise = not (options.crossover or options.barrier_tolerance)
        return Tuned(task, form, options.correctors, options.memory_limit, precise)
