"""One solve, from the checked request to the result."""

import numpy as np

from surfacelp import __version__
from surfacelp.arrays import FloatArray
from surfacelp.budget import Budget
from surfacelp.errors import InputError
from surfacelp.finish import finish
from surfacelp.model import first_crossed, model_of
from surfacelp.outcome import Outcome, Stopped
from surfacelp.parallel.executor import Executor
from surfacelp.problem import Problem
from surfacelp.progress import Watcher
from surfacelp.request import Request, checked_start
from surfacelp.result import PROVEN, Basis, Residuals, Result, Status
from surfacelp.space import Space
from surfacelp.task import Task
from surfacelp.verdict import Verdict
from surfacelp.verify import ACCEPTED_ERROR, Audit

_MESSAGES = {
    Status.OPTIMAL: "The point is optimal, as its duals prove.",
    Status.INFEASIBLE: "No point meets all the constraints, as the ray over the rows proves.",
    Status.UNBOUNDED: "The objective improves without end along the ray.",
    Status.TIME_LIMIT: "The time limit was reached.",
    Status.ITERATION_LIMIT: "The iteration limit was reached.",
    Status.WORK_LIMIT: "The method would need more work than it is allowed.",
    Status.INTERRUPTED: "The solve was interrupted.",
    Status.NUMERICAL_TROUBLE: "The method ran into numerical trouble.",
}
# A walk that is cut short is not refined. Its point counts as feasible within this, as in other solvers.
_UNREFINED = 1e-7


class Run:
    def __init__(self, problem: Problem, request: Request) -> None:
        settings = request.settings
        self.budget = Budget(settings.time_limit, settings.iteration_limit)
        self.problem, self.request = problem, request
        self.given = model_of(problem)
        request.method.check(self.given.n_rows, self.given.n_cols)
        self.start = checked_start(problem, request.start)
        self.sign = -1.0 if problem.sense == "max" else 1.0
        self.watcher = Watcher(self.sign, request.callback, request.log, settings.record_path)
        self.space: Space | None = None
        """Where the walk is now."""
        self._as_given = self.start is not None or settings.record_path
        self._fallback: tuple[Space | None, FloatArray | None] = None, None

    def resume(
        self, space: Space | None, changed: bool, basis: Basis | None, point: FloatArray | None
    ) -> None:
        """Go on from an earlier solve: in its space if that still serves, else from its basis or point."""
        self.start = point if basis is None else basis
        if space is None or (space.reduction is not None and (changed or self._as_given)):
            return
        if (space.scaling is not None) != self._scales() or first_crossed(self.given) >= 0:
            return
        if changed:
            space.follow(self.given)
        if space.vertex is not None:
            space.vertex._resume(self.budget, changed)
        self.space = space

    def result(self, executor: Executor) -> Result:
        request = self.request
        if request.log is not None:
            self.watcher.note(f"surfacelp {__version__}, method {request.name}: {repr(self.problem)[10:-1]}")
        if request.log is not None or request.callback is not None or request.settings.record_path:
            self.budget._watch(self.watcher)
        try:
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
        _require_sound(claim, task, self.request.name)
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
            model = space.model
            self.watcher.note(
                f"Presolved: {model.n_rows} rows, {model.n_cols} columns, {model.data.size} nonzeros"
            )
        task = Task(space, self.budget, executor, settings.threads, self.watcher.note)
        task.as_given, task.may_presolve = self._as_given, may_presolve
        if space.vertex is not None:
            task.start, task._resumed = space.vertex.basis(), True
        elif isinstance(self.start, Basis):
            task.start = self.start
        elif isinstance(self.start, np.ndarray):
            task.start = space.scale_point(self.start)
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
        """Report a stop without a proof, with the point reached if it is feasible."""
        verdict = Verdict(outcome.status, message=outcome.message)
        space = self.space
        if space is None:
            return verdict
        point = self.budget.point if outcome.x is None else outcome.x
        for owner, x in ((space, point), self._fallback):
            if verdict.audit is None and owner is not None and x is not None:
                verdict.audit = self._audit_unrefined(owner, x)
        vertex = space.vertex
        if space.reduction is None:
            verdict.basis = outcome.basis
        if vertex is None or not vertex._is_placed() or not (point is None or point is vertex.point):
            space.vertex = None
        elif space.reduction is None:
            verdict.basis = outcome.basis or vertex.basis()
        return verdict

    def _audit_unrefined(self, space: Space, point: FloatArray) -> Audit | None:
        audit = Audit(self.given, space.restore_point(np.asarray(point, np.float64)))
        largest = np.abs(audit.x).max(initial=0.0)
        usable = audit.error <= _UNREFINED or audit.primal <= _UNREFINED + ACCEPTED_ERROR * 1e-3 * largest
        return audit if usable and np.isfinite(largest) else None

    def _report(self, verdict: Verdict) -> Result:
        status, audit = Status(verdict.status), verdict.audit
        result = Result(status, verdict.message or _MESSAGES[status], ray=verdict.ray, basis=verdict.basis)
        if audit is not None:
            result.x, result.residuals = audit.x, Residuals(audit.primal, audit.dual, audit.gap)
            result.objective = None if status == Status.UNBOUNDED else self.sign * audit.objective + 0.0
            result.row_duals, result.reduced_costs = audit.row_duals, audit.reduced_costs
            if self.sign < 0 and audit.row_duals is not None and audit.reduced_costs is not None:
                result.row_duals, result.reduced_costs = 0.0 - audit.row_duals, 0.0 - audit.reduced_costs
        result.path = self.watcher.path(result.x, self.given.n_cols)
        result.stats = self.budget.stats
        if self.request.log is not None:
            self.watcher.write_line(result.stats, result.objective)
            self.watcher.note(f"{status}: {result.message}")
        return result


def _require_sound(claim: Outcome, task: Task, name: str) -> None:
    """Make a stranger's outcome safe to hand to the kernels."""
    if not isinstance(claim, Outcome) or claim.status not in _MESSAGES:
        raise InputError(f"The method {name!r} returned {claim!r}, which is not an Outcome with a Status")
    m, n = task.model.n_rows, task.model.n_cols
    for field, size in (("x", n), ("row_duals", m), ("ray", m if claim.status == Status.INFEASIBLE else n)):
        value = getattr(claim, field)
        if value is not None:
            value = np.ascontiguousarray(value, np.float64)
            if value.shape != (size,):
                raise InputError(
                    f"The method {name!r} returned {field} of shape {value.shape}, not ({size},)"
                )
            setattr(claim, field, value if np.isfinite(value).all() else None)
    if claim.basis is not None and (len(claim.basis.cols), len(claim.basis.rows)) != (n, m):
        raise InputError(f"The method {name!r} returned a basis that does not fit {m} rows and {n} columns")
