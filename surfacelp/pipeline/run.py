"""One solve: validate, presolve and scale, run the method, postsolve, mend, and leave through the gate."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from math import inf

import numpy as np

from surfacelp.contract.task import Task, Terms, outcome_of
from surfacelp.engine import Engine
from surfacelp.geometry.sharpening import sharpened
from surfacelp.kernel.budget import Budget
from surfacelp.kernel.model import first_crossed
from surfacelp.kernel.outcome import Outcome, Stopped
from surfacelp.kernel.position import NOWHERE, Position
from surfacelp.kernel.tolerances import LAST_BITS, NOISES, SUGGESTED
from surfacelp.parallel.executor import Executor
from surfacelp.pipeline.apart import solve_whole_or_apart
from surfacelp.pipeline.finish import finish
from surfacelp.pipeline.report import crossing, result_of
from surfacelp.pipeline.request import Request, checked_start
from surfacelp.pipeline.watcher import Watcher
from surfacelp.presolve.working_model import WorkingModel
from surfacelp.problem import Problem
from surfacelp.proof.allowances import Allowances, uncrossed
from surfacelp.proof.gate import gate, is_proof
from surfacelp.proof.verdict import Grade, Verdict
from surfacelp.repair.far_bounds import with_far_bounds_last
from surfacelp.repair.larger_tolerance import forgiving_tolerance
from surfacelp.repair.workbench import Workbench
from surfacelp.result import PROVEN, Result, Status
from surfacelp.system.blas import OneBlasThread
from surfacelp.system.numpy_errors import numpy_errors_handled

# A warm start may do as much work as the last cold solve did, and at least this much. Then it starts cold.
_LEAST_PATIENCE = 1e6


def run(engine: Engine, problem: Problem, request: Request, carry: "Callable[[Run], Result]") -> Result:
    """Solve the problem as it stands. `carry` runs the method: here, or on ranks."""
    settings = request.settings
    budget = Budget(settings.time_limit, settings.iteration_limit)
    problem, model = engine.read(problem, budget)
    allowances = Allowances(model, request.tolerances)
    claim = engine.optimum(request.scales) if request.is_plain else None
    if claim is not None and (verdict := gate(allowances, claim)).is_answer:
        return result_of(verdict, problem, settings.cutoff, budget.stats, engine.method)
    return carry(Run(engine, problem, request, allowances))


class Run:
    """The steps of a solve that needs its method. Where it stands is the engine's alone."""

    def __init__(self, engine: Engine, problem: Problem, request: Request, allowances: Allowances) -> None:
        self.engine, self.problem, self.request, self.allowances = engine, problem, request, allowances
        request.method.check(engine.stated.n_rows, engine.stated.n_cols)
        self.start = checked_start(problem, request.start)
        self.watcher = Watcher(engine, problem, request)

    @numpy_errors_handled()
    def result(self, executor: Executor) -> Result:
        engine, request = self.engine, self.request
        with OneBlasThread(), self.watcher.watching(executor.ranks):
            try:
                verdict = self._solve(executor)
            except Stopped as stop:
                verdict = self._cut_short(stop.outcome)
            except KeyboardInterrupt:
                verdict = self._cut_short(Outcome(Status.INTERRUPTED))
        name = verdict.claim.method or request.name
        return self.watcher.ended(
            result_of(verdict, self.problem, request.settings.cutoff, engine.budget.stats, name)
        )

    def _solve(self, executor: Executor) -> Verdict:
        engine, request, stated = self.engine, self.request, self.allowances
        if first_crossed(model := uncrossed(stated)) >= 0:
            verdict = gate(stated, Outcome(Status.INFEASIBLE, message=crossing(self.problem, model)))
        else:
            if self.start is not None:
                engine.load(self.start if isinstance(self.start, Position) else NOWHERE)
            # Whoever watches the walk is promised feasible points, so then only the finish leaves bounds out.
            is_watched = request.as_given or request.callback is not None
            solve = partial(self._solve_for, executor)
            verdict = solve(stated) if is_watched else with_far_bounds_last(stated, solve)
        if verdict.needed is not None and verdict.needed < SUGGESTED[-1]:
            verdict.forgiven_at = forgiving_tolerance(verdict, Workbench(stated, engine))
            if verdict.claim.basis is not None:
                engine.rest_on(verdict.claim)
        return verdict

    def _solve_for(self, executor: Executor, allowances: Allowances) -> Verdict:
        """The answer to the stated problem, or to the same without some of its far bounds."""
        engine = self.engine
        engine.turn_to(uncrossed(allowances))
        if not (self.request.method.starts_warm or engine.leader or self.start is not None):
            engine.load(NOWHERE)
        began, task = engine.budget.work, self._task(executor, allowances, engine.leader)
        if (claim := self._claim(task)) is None:
            self.watcher.note("The warm start has done as much work as a cold one, which now takes over.")
            engine.load(NOWHERE)
            began, task = engine.budget.work, self._task(executor, allowances, engine.cold_method)
            claim = self._claim(task)
        assert claim is not None
        if claim.status == Status.CUTOFF and not task.is_proof(claim):
            claim.status = Status.NUMERICAL_TROUBLE
        if claim.status not in PROVEN and claim.status != Status.NUMERICAL_TROUBLE:
            raise Stopped(claim)
        is_cold, method, verdict = task.start is None, claim.method, self._judged(claim, allowances)
        if not verdict.grade and engine.working.reduction and (finer := sharpened(engine.vertex, claim)):
            verdict = retried if (retried := self._judged(finer, allowances)).passes else verdict
        del task, claim  # so that the presolved model and its factors go, should the finish leave them
        verdict = finish(verdict, Workbench(allowances, engine))
        verdict.claim.method = method or self.request.name
        if is_cold:
            engine.cold_work, engine.cold_method = engine.budget.work - began, verdict.claim.method
        engine.rest_on(verdict.claim)
        return verdict

    def _task(self, executor: Executor, allowances: Allowances, leader: str) -> Task:
        engine, request = self.engine, self.request
        start, working = engine.prepare(request.presolves, request.scales), engine.working
        self.watcher.prepared()
        if working.reduction is None and working.scaling is not None:
            allowances.factors = working.scaling.factors
        settings, is_here = request.settings, request.settings.ranks == 1 and request.launcher is None
        # After a limit the solve goes on, however long that takes. So does a walk on the method's own path.
        is_warm = is_here and start is not None and not leader and not request.as_given
        may_presolve = settings.presolve and start is None and not request.as_given
        cutoff = inf if settings.cutoff is None else self.watcher.sign * settings.cutoff
        cold_work, scaled = engine.cold_work if is_warm else None, cutoff / working.cost_factor
        unit = self.watcher.sign * working.cost_factor
        terms = Terms(request.as_given, may_presolve, request.tolerances, scaled, leader, cold_work, unit)
        check = partial(_is_proof, working, allowances, cutoff)
        return Task(engine, executor, settings.threads, self.watcher.note, check, terms, start)

    def _claim(self, task: Task) -> Outcome | None:
        """The method's claim, or None if a warm start has used up its patience."""
        budget = task.budget
        patience = inf if task.cold_work is None else max(task.cold_work, _LEAST_PATIENCE)
        end = budget.work + patience
        limit = budget.cap_work(end)
        try:
            claim = outcome_of(self._run_method, task, self.request.name)
        finally:
            budget.cap_work(limit)
        return None if claim.status == Status.WORK_LIMIT and budget.work >= end else claim

    def _run_method(self, task: Task) -> Outcome:
        if callable(self.start) and task.start is None:
            task.start = self.start(task)
        task.budget.poll()
        return solve_whole_or_apart(self.request, task)

    def _judged(self, claim: Outcome, allowances: Allowances) -> Verdict:
        """The gate's verdict on the claim, stated for the problem as given with its noise made zero."""
        working = self.engine.working
        tidy = gate(allowances, working.restore(self.engine.refined(claim), NOISES[0]))
        if tidy.grade == Grade.CLEAR or claim.basis is not None or claim.x is None:
            return tidy
        # Values this small may be true ones, and without a basis no refinement would bring them back.
        if not ((np.abs(claim.x) > LAST_BITS) & (np.abs(claim.x) <= NOISES[0])).any():
            return tidy
        return max(tidy, gate(allowances, working.restore(claim, LAST_BITS)), key=lambda each: each.grade)

    def _cut_short(self, stop: Outcome) -> Verdict:
        """A stop without a proof, with the last point that the gate finds feasible."""
        stop.method = stop.method or self.request.name
        restored, points = self.engine.stop(stop)
        verdicts = (gate(self.allowances, replace(restored, x=x, method=stop.method)) for x in points)
        return next(verdict for verdict in verdicts if verdict.kkt is not None or verdict.claim.x is None)


def _is_proof(working: WorkingModel, allowances: Allowances, cutoff: float, claim: Outcome) -> bool:
    return is_proof(
        allowances, cutoff, working.restore(claim, NOISES[0] if claim.status == Status.CUTOFF else 0)
    )
