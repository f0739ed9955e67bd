"""One solve, from the checked request to the result."""

from contextlib import nullcontext
from functools import partial

import numpy as np

from surfacelp import __version__
from surfacelp.arrays import FloatArray
from surfacelp.contract.task import Task, outcome_of
from surfacelp.contract.working_model import WorkingModel
from surfacelp.kernel.budget import Budget
from surfacelp.kernel.model import Model, checked_model, first_crossed, has_same_costs_and_bounds
from surfacelp.kernel.outcome import Outcome, Stopped
from surfacelp.parallel.executor import Executor
from surfacelp.pipeline.apart import groups_of, solve_apart
from surfacelp.pipeline.report import check_if_feasible, result_of
from surfacelp.pipeline.request import Request, checked_start
from surfacelp.pipeline.watcher import Watcher
from surfacelp.problem import Problem, col_place, row_place
from surfacelp.proof.allowances import Tolerances
from surfacelp.proof.case import Means
from surfacelp.proof.finish import finish
from surfacelp.proof.judge import checker
from surfacelp.proof.meaning import as_meant
from surfacelp.proof.verdict import Verdict
from surfacelp.result import PROVEN, Basis, Result, Status
from surfacelp.wording import counted


class Run:
    def __init__(self, problem: Problem, request: Request) -> None:
        settings = request.settings
        self.budget = Budget(settings.time_limit, settings.iteration_limit)
        problem, self.stated = checked_model(problem)
        self.tolerances = Tolerances(settings.feasibility_tolerance, settings.optimality_tolerance)
        self.given = as_meant(self.stated, self.tolerances)
        self.problem, self.request = problem, request
        request.method.check(self.given.n_rows, self.given.n_cols)
        self.start = checked_start(problem, request.start)
        self.sign = -1.0 if problem.sense == "max" else 1.0
        self.watcher = Watcher(self.sign, request.callback, request.log, settings.record_path)
        self.working: WorkingModel | None = None
        """Where the walk is now."""
        self.patience: int | None = None
        """The steps after which a warm start is given up for a cold one."""
        self.cold_from: int | None = None
        """The steps that had been taken when a cold start began, if one did."""
        self._answered = ""
        self._as_given = self.start is not None or settings.record_path
        self._fallback: tuple[WorkingModel | None, FloatArray | None] = None, None

    def resume(self, working: WorkingModel | None, basis: Basis | None, point: FloatArray | None) -> None:
        """Go on from an earlier solve: in its working model if that serves, else from its basis or point."""
        self.start = point if basis is None else basis
        if working is None or not working.is_resumable or working.given.data is not self.given.data:
            return
        if first_crossed(self.given) >= 0:
            return
        changed = not has_same_costs_and_bounds(working.given, self.given)
        if working.reduction is not None and (changed or self._as_given):
            return
        if (working.scaling is not None) != self._scales():
            return
        if changed:
            working.follow(self.given)
        working.given = self.given
        if working.vertex is not None:
            working.vertex.resume(self.budget, changed)
        self.working = working

    def result(self, executor: Executor) -> Result:
        request = self.request
        if request.log is not None:
            self.watcher.note(
                f"surfacelp {__version__}, method {request.name}: {self.problem.sense}, {_size(self.stated)}"
            )
        if request.log is not None or request.callback is not None or request.settings.record_path:
            self.budget.watch(self.watcher)
        live = request.live and request.live.following(
            self.budget, partial(self.watcher.objective, self.budget)
        )
        try:
            # Overflow on extreme data is for the check of the proof to catch, not for NumPy to print.
            with np.errstate(all="ignore"), live or nullcontext():
                verdict = self._crossed_bounds() or self._walk(executor)
        except Stopped as stop:
            verdict = self._cut_short(stop.outcome)
        except KeyboardInterrupt:
            verdict = self._cut_short(Outcome(Status.INTERRUPTED))
        finally:
            self.budget.watch(None)
        return self._report(verdict)

    def _crossed_bounds(self) -> Verdict | None:
        at, n = first_crossed(self.given), self.given.n_cols
        if at < 0:
            return None
        place = col_place(self.problem, at) if at < n else row_place(self.problem, at - n)
        lower, upper = float(self.given.lower[at]), float(self.given.upper[at])
        message = f"The lower bound {lower!r} of {place} is above its upper bound {upper!r}."
        return Verdict(
            Status.INFEASIBLE, ray=np.zeros(self.given.n_rows), message=message, infeasibility=lower - upper
        )

    def _walk(self, executor: Executor) -> Verdict:
        task = self._task(executor)
        self.cold_from = 0 if task.start is None and self.start is None else None
        claim = self._claim_or_none(task)
        if claim is None:
            self.watcher.note("The warm start has taken as many steps as a cold one, which now takes over.")
            self.budget.stand_on(None)
            self.working, self.start, self.cold_from = None, None, self.budget.stats.steps
            task = self._task(executor)
            claim = self._claim(task)
        self._answered = claim.method
        if claim.status not in PROVEN and claim.status != Status.NUMERICAL_TROUBLE:
            return self._cut_short(claim)
        return finish(self.stated, task.working, claim, Means(self.tolerances, self.budget, self._enter))

    def _claim_or_none(self, task: Task) -> Outcome | None:
        """None if a warm start has used up its patience."""
        is_warm = self.cold_from is None and not self._as_given
        if not is_warm or self.patience is None or self.patience >= self.budget.steps_left:
            return self._claim(task)
        limit = self.budget.cap_steps(self.patience)
        try:
            claim = self._claim(task)
        finally:
            self.budget.cap_steps(limit)
        return None if claim.status == Status.ITERATION_LIMIT else claim

    def _claim(self, task: Task) -> Outcome:
        return outcome_of(self._solve, task, self.request.name)

    def _solve(self, task: Task) -> Outcome:
        method, name = self.request.method, self.request.name
        if callable(self.start):
            task.start = self.start(task)
        self.budget.poll()
        # A callback is promised points of the whole model.
        may_split = method.solves_blocks_apart and task.may_presolve and self.request.callback is None
        if may_split and task.start is None and (groups := groups_of(task.model)):
            task.note(f"Solving {counted(len(groups), 'independent block')} apart")
            return solve_apart(method, name, task, groups, partial(checker, tolerances=self.tolerances))
        return method.solve(task)

    def _task(self, executor: Executor) -> Task:
        settings, method, working = self.request.settings, self.request.method, self.working
        may_presolve = settings.presolve and self.start is None and not self._as_given
        if working is None:
            working = WorkingModel(
                self.given, self.budget, may_presolve and method.wants_presolve, self._scales()
            )
        self._enter(working)
        if working.reduction is not None and self.request.log is not None:
            self.watcher.note(f"Presolved: {_size(working.model)}")
        is_proof = checker(working, self.tolerances)
        task = Task(working, self.budget, executor, settings.threads, self.watcher.note, is_proof)
        task.as_given, task.may_presolve = self._as_given, may_presolve
        if working.vertex is not None:
            task.start, task.resumed = working.vertex.basis(), True
        elif working.basis is not None:
            task.start = working.basis
        elif isinstance(self.start, Basis):
            task.start = self.start
        elif isinstance(self.start, np.ndarray):
            task.start = working.scale_point(self.start)
            self._fallback = working, task.start
        working.basis = None
        return task

    def _scales(self) -> bool:
        method = self.request.method
        return (
            self.request.settings.scale
            and method.wants_presolve
            and (method.ignores_scale or not self._as_given)
        )

    def _enter(self, working: WorkingModel) -> None:
        if working is not self.working and self.working is not None and self.budget.point is not None:
            self._fallback = self.working, self.budget.point
            self.budget.stand_on(None)
        self.working = self.watcher.working = working

    def _cut_short(self, outcome: Outcome) -> Verdict:
        """Report a stop without a proof, with the last feasible point. Keep what a Solver can go on from."""
        verdict = Verdict(outcome.status, message=outcome.message)
        working = self.working
        if working is None:
            return verdict
        point = self.budget.point if outcome.x is None else outcome.x
        vertex = working.vertex = working.vertex_at(point)
        if vertex is not None:
            point = vertex.point
        for owner, x in ((working, point), self._fallback):
            if verdict.check is None and owner is not None and x is not None:
                verdict.check = check_if_feasible(owner, x)
        working.basis = outcome.basis or working.basis_reached()
        verdict.basis = working.basis if working.reduction is None and working.is_resumable else None
        return verdict

    def _report(self, verdict: Verdict) -> Result:
        result = result_of(verdict, self.problem)
        result.path = self.watcher.path(result.x, self.given.n_cols)
        result.stats, result.method = self.budget.stats, self._answered or self.request.name
        if self.request.log is not None:
            self.watcher.write_line(result.stats, result.objective)
            self.watcher.note(f"{result.status}: {result.message}")
        return result


def _size(model: Model) -> str:
    parts = (model.n_rows, "row"), (model.n_cols, "column"), (model.data.size, "nonzero")
    return ", ".join(counted(*part) for part in parts)
