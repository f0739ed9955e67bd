"""Watches a solve step by step, for the callback, the log and the path."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TextIO

import numpy as np

from surfacelp.arrays import FloatArray
from surfacelp.budget import Budget, Step
from surfacelp.outcome import Outcome, Stopped
from surfacelp.result import Stats, Status
from surfacelp.space import Space

_LOG_SECONDS = 1.0
_HEADER = f"{'seconds':>9} {'start':>9} {'moves':>9} {'scrolls':>9} {'finish':>9}  objective"
# Points of a path this near, relative to their size, differ only by the finish's refinement.
_SAME_POINT = 1e-7


@dataclass(frozen=True, eq=False)
class Progress:
    """What a callback gets after each step. The callback returns True to stop the solve."""

    step: str
    """Which counter the step went to: start, move, scroll or finish."""
    stats: Stats
    objective: float | None
    """None until the surface is reached."""
    _point: FloatArray | None = field(repr=False)
    _space: Space = field(repr=False)

    @property
    def x(self) -> FloatArray | None:
        """The current point in the user's variables, or None until the surface is reached."""
        return None if self._point is None else self._space.restore_point(self._point)


class Watcher:
    space: Space
    """Where the budget's point lies. The pipeline keeps it current."""

    def __init__(
        self,
        sign: float,
        callback: Callable[[Progress], object] | None,
        log: TextIO | None,
        record_path: bool,
    ) -> None:
        self._sign, self._callback, self._log = sign, callback, log
        self._points: list[FloatArray] | None = [] if record_path else None
        self._next_line = 0.0
        self._has_header = False

    def note(self, line: str) -> None:
        if self._log is not None:
            self._log.write(line + "\n")
            getattr(self._log, "flush", lambda: None)()

    def arrived(self, budget: Budget) -> None:
        self._record(budget.point, always=False)

    def stepped(self, budget: Budget, step: int) -> None:
        if step in (Step.MOVE, Step.FINISH):
            self._record(budget.point, always=step == Step.MOVE)
        if self._log is not None and budget.stats.seconds >= self._next_line:
            self.write_line(budget.stats, self._objective(budget))
        if self._callback is not None:
            point = None if budget.point is None else budget.point.copy()
            progress = Progress(
                Step(step).name.lower(), budget.stats, self._objective(budget), point, self.space
            )
            verdict = self._callback(progress)
            if verdict is True or verdict is np.True_:
                raise Stopped(Outcome(Status.INTERRUPTED, message="The callback stopped the solve."))

    def write_line(self, stats: Stats, objective: float | None) -> None:
        if not self._has_header:
            self.note(_HEADER)
        self._has_header, self._next_line = True, stats.seconds + _LOG_SECONDS
        counts = f"{stats.start_steps:9} {stats.moves:9} {stats.scrolls:9} {stats.finish_steps:9}"
        self.note(f"{stats.seconds:9.2f} {counts}  {'-' if objective is None else f'{objective:.12g}'}")

    def path(self, end: FloatArray | None, n_cols: int) -> FloatArray | None:
        """The recorded points, ending exactly at the answer if there is one."""
        if self._points is None:
            return None
        if end is not None:
            if self._is_last(end):
                self._points.pop()
            self._points.append(end)
        return np.array(self._points).reshape(len(self._points), n_cols)

    def _record(self, point: FloatArray | None, always: bool) -> None:
        if self._points is not None and point is not None:
            x = self.space.restore_point(point)
            if always or not self._is_last(x):
                self._points.append(x)

    def _is_last(self, x: FloatArray) -> bool:
        if not self._points:
            return False
        return bool(np.abs(x - self._points[-1]).max(initial=0) <= _SAME_POINT * np.abs(x).max(initial=1e-6))

    def _objective(self, budget: Budget) -> float | None:
        if budget.point is None:
            return None
        factor = 1.0 if self.space.scaling is None else self.space.scaling.cost_factor
        return self._sign * factor * float(self.space.model.c @ budget.point + self.space.model.offset) + 0.0
