"""One solve: validate, presolve and scale, run the method, postsolve, mend, and leave through the gate."""

from contextlib import nullcontext
from functools import partial

import numpy as np

from surfacelp import __version__
from surfacelp.contract.task import Task, outcome_of
from surfacelp.kernel.budget import Budget
from surfacelp.kernel.model import Model, checked_model, first_crossed
from surfacelp.kernel.outcome import Outcome, Stopped
from surfacelp.kernel.tolerances import LAST_BITS, NOISES
from surfacelp.parallel.executor import Executor
from surfacelp.pipeline.apart import groups_of, solve_apart
from surfacelp.pipeline.finish import finish
from surfacelp.pipeline.numpy_errors import numpy_errors_handled
from surfacelp.pipeline.report import crossing, result_of
from surfacelp.pipeline.request import Request, checked_start
from surfacelp.pipeline.watcher import Watcher
from surfacelp.pipeline.whereabouts import Whereabouts
from surfacelp.presolve.working_model import WorkingModel
from surfacelp.problem import Problem
from surfacelp.proof.allowances import Allowances, uncrossed
from surfacelp.proof.gate import gate
from surfacelp.proof.verdict import Grade, Verdict
from surfacelp.repair.far_bounds import optional_bounds, put_back_as_needed
from surfacelp.repair.larger_tolerance import forgiving_tolerance
from surfacelp.repair.workbench import Workbench
from surfacelp.result import PROVEN, Basis, Result, Status
from surfacelp.wording import counted


class Run:
    @numpy_errors_handled()
    def __init__(self, problem: Problem, request: Request) -> None:
        settings, self.request = request.settings, request
        self.budget = Budget(settings.time_limit, settings.iteration_limit)
        self.problem, stated = checked_model(problem)
        request.method.check(stated.n_rows, stated.n_cols)
        self.start = checked_start(self.problem, request.start)
        self.allowances = Allowances(stated, request.tolerances)
        self.gate = self._judge = partial(gate, self.allowances)
        self._kept: WorkingModel | None = None
        self.place = Whereabouts(uncrossed(self.allowances), self.budget)
        sign = -1.0 if self.problem.sense == "max" else 1.0
        self.watcher = Watcher(self.place, sign, request.callback, request.log, settings.record_path)
        self.patience: int | None = None
        """The steps after which a warm start is given up for a cold one."""
        self.cold_from: int | None = None
        """The steps that had been taken when a cold start began, if one did."""
        self.settled: Outcome | None = None
        """The method's own claim, if it was an optimum that the finish had no need to look at."""
        self._answered = ""
        self._as_given = self.start is not None or settings.record_path
        method = request.method
        self._scales = (
            settings.scale and method.wants_presolve and (method.ignores_scale or not self._as_given)
        )

    def resume(self, working: WorkingModel | None, start: Basis | np.ndarray | None) -> None:
        """Go on from an earlier solve: in its working model if that serves, else from its basis or point."""
        self.start = start
        if working is not None and (working.scaling is not None) == self._scales:
            self._kept = working

    @numpy_errors_handled()
    def result(self, executor: Executor) -> Result:
        request, budget, watcher = self.request, self.budget, self.watcher
        if request.log is not None:
            size = _size(self.place.model) + f", on {executor.ranks} ranks" * (executor.ranks > 1)
            watcher.note(f"surfacelp {__version__}, method {request.name}: {self.problem.sense}, {size}")
        if request.log is not None or request.callback is not None or request.settings.record_path:
            budget.watch(watcher)
        live = request.live and request.live.following(budget, partial(watcher.objective, budget))
        try:
            with live or nullcontext():
                verdict = self._solve(executor)
        except Stopped as stop:
            verdict = self._cut_short(stop.outcome)
        except KeyboardInterrupt:
            verdict = self._cut_short(Outcome(Status.INTERRUPTED))
        finally:
            budget.watch(None)
        result = result_of(verdict, self.problem, budget.stats, self._answered or request.name)
        cutoff, sign = request.settings.cutoff, -1 if self.problem.sense == "max" else 1
        if cutoff is not None and result.bound is not None and sign * result.bound > sign * cutoff:
            message = "The optimum is worse than the cutoff, as the duals prove."
            result = Result(
                Status.CUTOFF, message, stats=result.stats, method=result.method, bound=result.bound
            )
        result.path = watcher.path(result.x, self.place.model.n_cols)
        if request.log is not None:
            watcher.write_line(result.stats, result.objective)
            watcher.note(f"{result.status}: {result.message}")
        return result

    def _solve(self, executor: Executor) -> Verdict:
        place, stated = self.place, self.allowances
        if first_crossed(place.model) >= 0:
            verdict = self.gate(Outcome(Status.INFEASIBLE, message=crossing(self.problem, place.model)))
        else:
            # Whoever watches the walk is promised feasible points, so then only the finish leaves bounds out.
            left_out = optional_bounds(stated) & (not self._as_given and self.request.callback is None)
            claim = put_back_as_needed(stated, left_out, partial(self._solve_for, executor))
            if claim is None or not _stands(verdict := self.gate(claim), stated):
                verdict = self._solve_for(executor, stated)
        if verdict.needed is not None:
            verdict.forgiven_at = forgiving_tolerance(verdict, Workbench(stated, self.budget))
        return verdict

    def _solve_for(self, executor: Executor, allowances: Allowances) -> Verdict:
        """The answer to the stated problem, or to the same without some of its far bounds."""
        place, self.settled = self.place, None
        place.turn_to(uncrossed(allowances), self._kept, not self._as_given)
        self._kept, self._judge = None, partial(gate, allowances)
        task = self._task(executor)
        self.cold_from = self.budget.stats.steps if task.start is None and self.start is None else None
        if (claim := self._claim_with_patience(task)) is None:
            self.watcher.note("The warm start has taken as many steps as a cold one, which now takes over.")
            place.enter(None)
            self.start, self.cold_from = None, self.budget.stats.steps
            claim = outcome_of(self._run_method, task := self._task(executor), self.request.name)
        self._answered = claim.method
        if claim.status not in PROVEN and claim.status != Status.NUMERICAL_TROUBLE:
            raise Stopped(claim)
        restored = self._restored(task.working, claim)
        del task, claim  # so that the presolved model and its factors go, should the finish leave them
        verdict = finish(self._judge(restored), Workbench(allowances, self.budget, place.unreduced))
        if verdict.claim is not restored:
            place.rest_on(verdict.claim.basis)
        elif verdict.is_answer and restored.status == Status.OPTIMAL:
            self.settled = restored
        return verdict

    def _restored(self, working: WorkingModel, claim: Outcome) -> Outcome:
        """The claim about the problem as given, with its noise made zero."""
        tidy = working.restore(working.refined(claim), NOISES[0])
        if claim.status != Status.OPTIMAL or claim.basis is not None or claim.x is None:
            return tidy
        # Values this small may be true ones, and without a basis no refinement would bring them back.
        sizes = np.abs(claim.x)
        if not ((sizes > LAST_BITS) & (sizes <= NOISES[0])).any() or self._judge(tidy).grade == Grade.CLEAR:
            return tidy
        whole = working.restore(claim, LAST_BITS)
        return whole if self._judge(whole).grade == Grade.CLEAR else tidy

    def _task(self, executor: Executor) -> Task:
        settings, place = self.request.settings, self.place
        may_presolve = settings.presolve and self.start is None and not self._as_given
        reduces = may_presolve and self.request.method.wants_presolve
        working = place.working or WorkingModel(place.model, self.budget, reduces, self._scales)
        place.enter(working)
        if working.reduction is not None and self.request.log is not None:
            self.watcher.note(f"Presolved: {_size(working.model)}")

        def is_proof(claim: Outcome) -> bool:
            return self._judge(working.restore(claim)).passes

        task = Task(working, self.budget, executor, settings.threads, self.watcher.note, is_proof)
        task.as_given, task.may_presolve = self._as_given, may_presolve
        task.feasibility_tolerance = settings.feasibility_tolerance
        task.optimality_tolerance = settings.optimality_tolerance
        task.start, task.resumed = place.start(None if callable(self.start) else self.start)
        return task

    def _claim_with_patience(self, task: Task) -> Outcome | None:
        """The method's claim, or None if a warm start has used up its patience."""
        is_warm = self.cold_from is None and not self._as_given
        if not is_warm or self.patience is None or self.patience >= self.budget.steps_left:
            return outcome_of(self._run_method, task, self.request.name)
        limit = self.budget.cap_steps(self.patience)
        try:
            claim = outcome_of(self._run_method, task, self.request.name)
        finally:
            self.budget.cap_steps(limit)
        return None if claim.status == Status.ITERATION_LIMIT else claim

    def _run_method(self, task: Task) -> Outcome:
        method = self.request.method
        if callable(self.start):
            task.start = self.start(task)
        self.budget.poll()
        # A callback is promised points of the whole model.
        may_split = method.solves_blocks_apart and task.may_presolve and self.request.callback is None
        if may_split and task.start is None and (groups := groups_of(task.model)):
            task.note(f"Solving {counted(len(groups), 'independent block')} apart")
            return solve_apart(method, self.request.name, task, groups)
        return method.solve(task)

    def _cut_short(self, stop: Outcome) -> Verdict:
        """A stop without a proof, with the last point that the gate finds feasible."""
        points, basis = self.place.stop(stop)
        for x in (*points, None):
            verdict = self.gate(Outcome(stop.status, x, basis=basis, message=stop.message))
            if verdict.kkt is not None:
                break
        return verdict


def _stands(verdict: Verdict, allowances: Allowances) -> bool:
    """Whether an answer that was found without the far bounds is the answer with them.

    It is not if a tiny gain has passed for a crumb, since on the way to a far bound that adds up.
    """
    kkt = verdict.kkt
    if verdict.gave_way is None or kkt is None or kkt.row_duals is None:
        return bool(verdict.grade)
    return bool((kkt.cost_errors <= allowances.of_own_terms(kkt.row_duals)).all())


def _size(model: Model) -> str:
    parts = (model.n_rows, "row"), (model.n_cols, "column"), (model.data.size, "nonzero")
    return ", ".join(counted(*part) for part in parts)
