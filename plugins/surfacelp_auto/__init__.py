"""`auto`: chooses among the other methods by the presolved model's shape, and lets rivals overtake it."""

from dataclasses import dataclass, replace
from typing import Any, Literal

from surfacelp import Basis, InputError, Status, plugin
from surfacelp.plugin import Entrant, Method, Model, Outcome, Task, race

__all__ = ["Auto"]

_PRIMAL, _DUAL = Entrant("halem", {"rule": "steepest"}), Entrant("dual_simplex")
# Head starts are counted in apex's sweeps, and have a least work below which nobody would notice a gain.
# The barrier's analysis begins after the head start that the thinnest factor would give.
_SWEEPS_BEFORE_ANALYSIS, _LEAST_BEFORE_ANALYSIS = 800, 2.5e8
_ANALYSIS_SHARE = 0.5
# The barrier runs once the dual simplex method has done this share of the work that it forecasts.
_BARRIER_HEAD_START = 0.2
# Where the barrier's head start is longer than this, its factor has filled, and apex is usually the cheaper.
# So apex runs first, for as long as it keeps to its forecast, and then has a small share.
_SWEEPS_BEFORE_APEX, _LEAST_BEFORE_APEX, _APEX_SHARE = 5000, 4e8, 0.5
# HAlEM seldom wins, but where a feasible vertex is near it wins by far.
_HALEM_SHARE = 0.15
# A matrix this full, and with at least this many lines each way, is best kept as a tableau.
_FULL, _LEAST_LINES = 0.25, 50


class Auto(Method):
    description = "The choice for speed: HAlEM, dual simplex, barrier or apex, by the model and by a race"
    solves_blocks_apart = True

    @dataclass(frozen=True)
    class Options(plugin.Options):
        algorithm: Literal["choose", "barrier"] = "choose"
        """With "barrier", the others run only if its factor does not fit. The options below are its own."""
        crossover: bool = True
        barrier_tolerance: float | None = None
        memory_limit: float | None = None

        def __post_init__(self) -> None:
            # The barrier may never start, so a bad value is not left for it to find.
            if not (self.barrier_tolerance is None or 0 < self.barrier_tolerance < 1):
                raise InputError(
                    f"Option barrier_tolerance is {self.barrier_tolerance!r}; it must be between 0 and 1"
                )
            if not (self.memory_limit is None or self.memory_limit > 0):
                raise InputError(f"Option memory_limit is {self.memory_limit!r}; it must be positive")

    @property
    def ignores_scale(self) -> bool:
        """A walk that the user starts or records is HAlEM's."""
        return True

    @property
    def starts_warm(self) -> bool:
        return bool(self.options.algorithm == "choose")

    def solve(self, task: Task) -> Outcome:
        if self.options.algorithm == "choose":
            return self._choose(task, may_factorize=True)
        outcome = task.run("barrier", **self._barrier_options)
        if outcome.status != Status.WORK_LIMIT:
            return outcome
        task.note(f"{outcome.message} Another method takes over.")
        return self._choose(task, may_factorize=False)

    def _choose(self, task: Task, may_factorize: bool) -> Outcome:
        model = task.model
        if task.as_given or _is_dense(model):
            return task.run("halem")
        first = _DUAL
        if isinstance(task.start, Basis):
            # New costs or columns leave the basis feasible, and new bounds or rows do not.
            first = _PRIMAL if task.first_basis().is_feasible() else _DUAL
            if task.cold_work is not None:
                return task.run(first.method, **first.options)
        sweep = model.data.size + 3 * model.lower.size
        early = max(_SWEEPS_BEFORE_ANALYSIS * sweep, _LEAST_BEFORE_ANALYSIS)
        late = max(_SWEEPS_BEFORE_APEX * sweep, _LEAST_BEFORE_APEX)
        barrier = Entrant("barrier", self._barrier_options, _ANALYSIS_SHARE, early, _BARRIER_HEAD_START)
        last = replace(_DUAL if first is _PRIMAL else _PRIMAL, share=_HALEM_SHARE, delay=late)
        entrants = [first, *[barrier] * may_factorize, Entrant("apex", {}, _APEX_SHARE, late, 0.0), last]
        return race(task, [_at_once(each) if each.method == task.leader else each for each in entrants])

    @property
    def _barrier_options(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self.options).items() if name != "algorithm"}


def _at_once(entrant: Entrant) -> Entrant:
    """The method that was ahead, or won before, waits for no other's head start."""
    return replace(entrant, share=max(entrant.share, 1.0), delay=0.0, head_start=entrant.head_start and 0.0)


def _is_dense(model: Model) -> bool:
    m, n = model.n_rows, model.n_cols
    return bool(min(m, n) >= _LEAST_LINES and model.data.size >= _FULL * m * n)
