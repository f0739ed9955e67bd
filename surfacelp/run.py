"""One solve, from the checked request to the result."""

import numpy as np

from surfacelp import __version__
from surfacelp.arrays import FloatArray
from surfacelp.budget import Budget
from surfacelp.finish import finish
from surfacelp.model import Model, checked_model, first_crossed, has_same_costs_and_bounds
from surfacelp.outcome import Outcome, Stopped, require_sound
from surfacelp.parallel.executor import Executor
from surfacelp.problem import Problem
from surfacelp.progress import Watcher
from surfacelp.report import audit_if_feasible, result_of
from surfacelp.request import Request, checked_start
from surfacelp.result import PROVEN, Basis, Result, Status
from surfacelp.space import Space
from surfacelp.task import Task
from surfacelp.verdict import Verdict
from surfacelp.wording import counted


class Run:
    def __init__(self, problem: Problem, request: Request) -> None:
        settings = request.settings
        self.budget = Budget(settings.time_limit, settings.iteration_limit)
        problem, self.given = checked_model(problem)
        self.problem, self.request = problem, request
        request.method.check(self.given.n_rows, self.given.n_cols)
        self.start = checked_start(problem, request.start)
        self.sign = -1.0 if problem.sense == "max" else 1.0
        self.watcher = Watcher(self.sign, request.callback, request.log, settings.record_path)
        self.space: Space | None = None
        """Where the walk is now."""
        self._as_given = self.start is not None or settings.record_path
        self._fallback: tuple[Space | None, FloatArray | None] = None, None

    def resume(self, space: Space | None, basis: Basis | None, point: FloatArray | None) -> None:
        """Go on from an earlier solve: in its space if that still serves, else from its basis or point."""
        self.start = point if basis is None else basis
        if space is None or space.given.data is not self.given.data or first_crossed(self.given) >= 0:
            return
        changed = not has_same_costs_and_bounds(space.given, self.given)
        if space.reduction is not None and (changed or self._as_given):
            return
        if (space.scaling is not None) != self._scales():
            return
        if changed:
            space.follow(self.given)
        if space.vertex is not None:
            space.vertex._resume(self.budget, changed)
        self.space = space

    def result(self, executor: Executor) -> Result:
        request = self.request
        if request.log is not None:
            self.watcher.note(
                f"surfacelp {__version__}, method {request.name}: {self.problem.sense}, {_size(self.given)}"
            )
        if request.log is not None or request.callback is not None or request.settings.record_path:
            self.budget._watch(self.watcher)
        try:
            # Overflow on extreme data is for the check of the proof to catch, not for NumPy to print.
            with np.errstate(all="ignore"):
                verdict = self._crossed_bounds() or self._walk(executor)
        except Stopped as stop:
            verdict = self._cut_short(stop.outcome)
        except KeyboardInterrupt:
            verdict = self._cut_short(Outcome(Status.INTERRUPTED))
        finally:
            self.budget._watch(None)
        return self._report(verdict)

    def _crossed_bounds(self) -> Verdict | None:
        at, n = first_crossed(self.given), self.given.n_cols
        if at < 0:
            return None
        place = self.problem._col(at) if at < n else self.problem._row(at - n)
        lower, upper = float(self.given.lower[at]), float(self.given.upper[at])
        message = f"The lower bound {lower!r} of {place} is above its upper bound {upper!r}."
        return Verdict(Status.INFEASIBLE, ray=np.zeros(self.given.n_rows), message=message)

    def _walk(self, executor: Executor) -> Verdict:
        task = self._task(executor)
        try:
            if callable(self.start):
                task.start = self.start(task)
            self.budget.poll()
            claim = self.request.method.solve(task)
        except Stopped as stop:
            claim = stop.outcome
        require_sound(claim, task.model.n_rows, task.model.n_cols, self.request.name)
        if claim.status not in PROVEN and claim.status != Status.NUMERICAL_TROUBLE:
            return self._cut_short(claim)
        return finish(task._space, claim, self.budget, self._enter)

    def _task(self, executor: Executor) -> Task:
        settings, method, space = self.request.settings, self.request.method, self.space
        may_presolve = settings.presolve and self.start is None and not self._as_given
        if space is None:
            space = Space(self.given, self.budget, may_presolve and method.wants_presolve, self._scales())
        self._enter(space)
        if space.reduction is not None and self.request.log is not None:
            self.watcher.note(f"Presolved: {_size(space.model)}")
        task = Task(space, self.budget, executor, settings.threads, self.watcher.note)
        task.as_given, task.may_presolve = self._as_given, may_presolve
        if space.vertex is not None:
            task.start, task._resumed = space.vertex.basis(), True
        elif space.basis is not None:
            task.start = space.basis
        elif isinstance(self.start, Basis):
            task.start = self.start
        elif isinstance(self.start, np.ndarray):
            task.start = space.scale_point(self.start)
            self._fallback = space, task.start
        space.basis = None
        return task

    def _scales(self) -> bool:
        method = self.request.method
        return (
            self.request.settings.scale
            and method.wants_presolve
            and (method.ignores_scale or not self._as_given)
        )

    def _enter(self, space: Space) -> None:
        if space is not self.space and self.space is not None and self.budget.point is not None:
            self._fallback = self.space, self.budget.point
            self.budget.stand_on(None)
        self.space = self.watcher.space = space

    def _cut_short(self, outcome: Outcome) -> Verdict:
        """Report a stop without a proof, with the last feasible point. Keep what a Solver can go on from."""
        verdict = Verdict(outcome.status, message=outcome.message)
        space = self.space
        if space is None:
            return verdict
        point, vertex = self.budget.point if outcome.x is None else outcome.x, space.vertex
        if vertex is None or not vertex._is_placed() or not (point is None or point is vertex.point):
            space.vertex = None
        elif point is None:
            point = vertex.point
        for owner, x in ((space, point), self._fallback):
            if verdict.audit is None and owner is not None and x is not None:
                verdict.audit = audit_if_feasible(owner, x)
        space.basis = outcome.basis or (None if space.vertex is None else space.vertex.basis())
        verdict.basis = space.basis if space.reduction is None else None
        return verdict

    def _report(self, verdict: Verdict) -> Result:
        result = result_of(verdict, self.sign)
        result.path = self.watcher.path(result.x, self.given.n_cols)
        result.stats = self.budget.stats
        if self.request.log is not None:
            self.watcher.write_line(result.stats, result.objective)
            self.watcher.note(f"{result.status}: {result.message}")
        return result


def _size(model: Model) -> str:
    parts = (model.n_rows, "row"), (model.n_cols, "column"), (model.data.size, "nonzero")
    return ", ".join(counted(*part) for part in parts)
