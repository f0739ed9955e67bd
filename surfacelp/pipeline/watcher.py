"""Watches a solve step by step, for the callback, the log and the path."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext

import numpy as np

from surfacelp import __version__
from surfacelp.arrays import FloatArray
from surfacelp.contract.progress import Progress
from surfacelp.engine import Engine
from surfacelp.kernel.budget import Budget, Step
from surfacelp.kernel.model import Model
from surfacelp.kernel.outcome import Outcome, Stopped
from surfacelp.kernel.tolerances import LEAST_PROGRESS, UNREFINED
from surfacelp.pipeline.request import Request
from surfacelp.problem import Problem
from surfacelp.result import Result, Stats, Status
from surfacelp.system.heartbeat import Heartbeat
from surfacelp.wording import counted, number, small

_LOG_SECONDS, _SILENT_SECONDS = 1.0, 2.0
_STAGES = {Step.START: "start", Step.MOVE: "walk", Step.SCROLL: "walk", Step.FINISH: "finish"}
_HEADER = f"{'seconds':>9} {'start':>9} {'moves':>9} {'scrolls':>9} {'finish':>9}  objective"


class Watcher:
    def __init__(self, engine: Engine, problem: Problem, request: Request) -> None:
        self._engine, self._request, self._sense = engine, request, problem.sense
        self.sign = -1.0 if problem.sense == "max" else 1.0
        self._points: list[FloatArray] | None = [] if request.settings.record_path else None
        self._next_line: float | None = None
        self._heartbeat = Heartbeat(_SILENT_SECONDS)

    @contextmanager
    def watching(self, ranks: int) -> Iterator[None]:
        engine, request = self._engine, self._request
        if request.log is not None:
            size = _size(engine.stated) + f", on {ranks} ranks" * (ranks > 1)
            self.note(f"surfacelp {__version__}, method {request.name}: {self._sense}, {size}")
        is_watched = request.log is not None or request.callback is not None or self._points is not None
        engine.budget.watch(self if is_watched else None)
        engine.budget.report_to(engine)
        try:
            with self._following():
                yield
        finally:
            engine.budget.watch(None)
            engine.budget.report_to(None)

    def _following(self) -> AbstractContextManager[None]:
        if self._request.log is not None:
            return self._heartbeat.beating(lambda: self.note(self._describe()))
        return self._request.live.following(self._describe) if self._request.live else nullcontext()

    def note(self, line: str) -> None:
        if (log := self._request.log) is not None:
            self._heartbeat.postpone()
            log.write(line + "\n")
            getattr(log, "flush", lambda: None)()

    def _describe(self) -> str:
        budget, stats = self._engine.budget, self._engine.budget.stats
        if remark := budget.remark:
            return f"{remark}   {stats.seconds:.1f} s"
        stage = _STAGES[Step(budget.last_step)] if stats.steps else "setting up"
        parts = [stage, counted(stats.steps, "step")]
        if (objective := self._objective()) is not None:
            parts.append(f"objective {number(objective, 10)}")
        elif not np.isnan(budget.infeasibility):
            parts.append(f"infeasibility {small(budget.infeasibility)}")
        return "   ".join([*parts, f"{stats.seconds:.1f} s"])

    def prepared(self) -> None:
        if self._request.log is not None and self._engine.working.reduction is not None:
            self.note(f"Presolved: {_size(self._engine.working.model)}")

    def arrived(self, budget: Budget) -> None:
        self._record(always=False)

    def stepped(self, budget: Budget, step: int) -> None:
        engine, callback = self._engine, self._request.callback
        if step in (Step.MOVE, Step.FINISH):
            self._record(always=step == Step.MOVE)
        if self._request.log is not None and budget.stats.seconds >= (self._next_line or 0):
            self._write_line(budget.stats, self._objective())
        if callback is not None:
            point = None if engine.point is None else engine.point.copy()
            answer = callback(
                Progress(Step(step).name.lower(), budget.stats, self._objective(), point, engine.working)
            )
            if answer is True or answer is np.True_:
                raise Stopped(Outcome(Status.INTERRUPTED, message="The callback stopped the solve."))

    def ended(self, result: Result) -> Result:
        """Give the result its path, which ends exactly at the answer, and close the log."""
        if self._points is not None:
            points = self._points[:-1] if result.x is not None and self._is_last(result.x) else self._points
            points = points if result.x is None else [*points, result.x]
            result.path = np.array(points).reshape(len(points), self._engine.stated.n_cols)
        if self._request.log is not None:
            self._write_line(result.stats, result.objective)
            self.note(f"{result.status}: {result.message}")
        return result

    def _write_line(self, stats: Stats, objective: float | None) -> None:
        if self._next_line is None:
            self.note(_HEADER)
        self._next_line = stats.seconds + _LOG_SECONDS
        counts = f"{stats.start_steps:9} {stats.moves:9} {stats.scrolls:9} {stats.finish_steps:9}"
        self.note(f"{stats.seconds:9.2f} {counts}  {'-' if objective is None else f'{objective:.12g}'}")

    def _record(self, always: bool) -> None:
        if self._points is not None and self._engine.point is not None:
            x = self._engine.working.restore_point(self._engine.point)
            if always or not self._is_last(x):
                self._points.append(x)

    def _is_last(self, x: FloatArray) -> bool:
        """Whether x differs from the path's last point only by the finish's refinement."""
        if not self._points:
            return False
        distance = np.abs(x - self._points[-1]).max(initial=0)
        return bool(distance <= UNREFINED * np.abs(x).max(initial=LEAST_PROGRESS))

    def _objective(self) -> float | None:
        """None while the walk has no feasible point. The live line's thread may ask in mid-change."""
        point, working = self._engine.point, self._engine.working
        if point is None or working is None or point.size != working.model.n_cols:
            return None
        return self.sign * working.cost_factor * float(working.model.c @ point + working.model.offset) + 0.0


def _size(model: Model) -> str:
    parts = (model.n_rows, "row"), (model.n_cols, "column"), (model.data.size, "nonzero")
    return ", ".join(counted(*part) for part in parts)
