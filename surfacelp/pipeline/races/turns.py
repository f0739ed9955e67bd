"""Several methods on one model, each in a thread of its own, of which only so many run at a time.

A turn ends after some work, which is counted and not timed. So with one lane every run is the same.
"""

import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from math import inf

from surfacelp.contract.task import Task
from surfacelp.contract.turns import Entrant
from surfacelp.kernel.budget import Budget
from surfacelp.kernel.outcome import Outcome
from surfacelp.parallel.executor import Executor
from surfacelp.pipeline.numpy_errors import numpy_errors_handled
from surfacelp.presolve.working_model import WorkingModel
from surfacelp.result import PROVEN, Status
from surfacelp.system.waits import wait_until

# Some milliseconds, so that a small model is solved before any thread starts; and some tens of them.
# Between the two, a turn is this share of the race so far, so that a short head start is not overrun.
_FIRST_TURN, _LONGEST_TURN, _TURN_SHARE = 5e6, 5e7, 0.2
# Of an iteration limit, the first entrant leaves one part in this many to the others.
_RIVALS_PART = 4
# An entrant that has done this many times the work of its forecast takes turns again.
_TRUSTED = 4


class _OvertakenError(Exception):
    """Ends an entrant from any depth. Unlike `Stopped`, no method catches it."""


@dataclass(eq=False)
class Runner:
    entrant: Entrant
    task: Task
    has_lane: bool = False
    outcome: Outcome | None = None
    is_done: bool = False
    thread: threading.Thread | None = None
    began: float = 0.0
    """The work that its budget held before the race, such as that of a model's earlier blocks."""

    @property
    def work(self) -> float:
        return self.task.budget.work - self.began

    @property
    def lead(self) -> float:
        """Whoever has the least runs next. It stands still while an entrant keeps to its forecast."""
        entrant, forecast = self.entrant, self.task.budget.forecast - self.began
        if entrant.head_start is None or forecast <= 0:
            return entrant.delay + self.work / entrant.share
        return entrant.head_start * forecast + max(self.work - _TRUSTED * forecast, 0) / entrant.share


class Turns:
    """The first entrant runs in the caller's thread and on its task, so the user watches that one."""

    def __init__(self, task: Task, entrants: Sequence[Entrant], lanes: int) -> None:
        self.runners = [Runner(entrants[0], task, has_lane=True, began=task.budget.work)]
        self.winner: Runner | None = None
        self.between_turns: Callable[[], None] = lambda: None
        """Called in the caller's thread."""
        self._task, self._rivals, self._lanes = task, list(entrants[1:]), lanes
        self._state = threading.Condition()
        self._is_over = False
        self._error: Exception | None = None
        self._step_limit: int | None = None
        self._last_call = inf

    def run(self) -> None:
        """Return once one has a proof, all have ended, or `stop` is called. No thread is left."""
        leader, budget = self.runners[0], self._task.budget
        with self._state:
            if not self._is_over:
                self._give_turn(leader)
        try:
            self._go(leader)
            with self._state:
                wait_until(
                    self._state, lambda: self._is_over or all(runner.is_done for runner in self.runners)
                )
        finally:
            self.stop()
            for rival in self.runners[1:]:
                if rival.thread is not None:
                    rival.thread.join()
                budget.take_over(rival.task.budget.stats)
                budget.work += rival.task.budget.work
            budget.give_turn(inf, None)
            budget.remark = ""
            if self._step_limit is not None:
                budget.cap_steps(self._step_limit)
        if self._error is not None:
            raise self._error

    def stop(self) -> None:
        with self._state:
            self._is_over = True
            for runner in self.runners:
                runner.task.budget.give_turn(-inf, _overtake)
            self._state.notify_all()

    def reserve_steps(self, takers: int) -> int:
        """Set aside steps for others, since budgets cannot share one limit. Return how many each gets."""
        budget = self._task.budget
        each = budget.steps_left // (_RIVALS_PART * takers)
        limit = budget.cap_steps(budget.stats.steps + budget.steps_left - takers * each)
        self._step_limit = limit if self._step_limit is None else self._step_limit
        return each

    def _go(self, runner: Runner) -> None:
        try:
            outcome = runner.task.run(runner.entrant.method, **runner.entrant.options)
        except _OvertakenError:
            return
        with self._state:
            if not self._is_over:
                runner.outcome = outcome
                self._judge(runner, outcome)
            self._retire(runner)

    def _go_in_thread(self, runner: Runner) -> None:
        try:
            with numpy_errors_handled():
                self._go(runner)
        except MemoryError:
            self._task.note(f"{runner.entrant.method} ran out of memory, and has left the race.")
            with self._state:
                self._retire(runner)
        except Exception as error:
            self._error = error
            self.stop()

    def _retire(self, runner: Runner) -> None:
        runner.is_done, runner.has_lane = True, False
        self._deal()

    def _judge(self, runner: Runner, outcome: Outcome) -> None:
        is_alone = all(other.thread is None for other in self.runners)
        if outcome.status in PROVEN and (is_alone or self._holds(runner.task.working.refined(outcome))):
            self.winner = runner
            self.stop()
        elif outcome.status in PROVEN:
            # On noisy data no claim may pass until the finish has mended it. So the rest get only so long.
            self.winner, self._last_call = self.winner or runner, min(self._last_call, 2 * self._work())
        elif outcome.status in (Status.NUMERICAL_TROUBLE, Status.WORK_LIMIT):
            self._task.note(f"{runner.entrant.method} has left the race. {outcome.message}".strip())
        elif runner is self.runners[0]:
            self.stop()

    def _holds(self, claim: Outcome) -> bool:
        """A point that holds is enough to win. The finish sees to it that it is a vertex too."""
        return self._task.is_proof(claim) or self._task.is_proof(replace(claim, basis=None))

    def _work(self) -> float:
        return sum(runner.work for runner in self.runners)

    def _change_turns(self, runner: Runner) -> None:
        if runner is self.runners[0]:
            self.between_turns()
        with self._state:
            if self._rivals:
                steps, seconds = self.reserve_steps(len(self._rivals)), self._task.budget.seconds_left
                self.runners += [
                    Runner(
                        rival, task_apart(self._task, WorkingModel(self._task.model), Budget(seconds, steps))
                    )
                    for rival in self._rivals
                ]
                self._rivals = []
            if self._work() > self._last_call:
                self.stop()
            runner.has_lane = False
            self._deal()
            wait_until(self._state, lambda: runner.has_lane or self._is_over)
            if self._is_over:
                raise _OvertakenError
            self._give_turn(runner)

    def _give_turn(self, runner: Runner) -> None:
        work = min(max(_FIRST_TURN, _TURN_SHARE * self._work()), _LONGEST_TURN)
        runner.task.budget.give_turn(work, lambda: self._change_turns(runner))

    def _deal(self) -> None:
        """Give each free lane to the entrant that is furthest behind."""
        waiting = [runner for runner in self.runners if not (runner.has_lane or runner.is_done)]
        free = 0 if self._is_over else self._lanes - sum(runner.has_lane for runner in self.runners)
        for runner in sorted(waiting, key=lambda runner: runner.lead)[:free]:
            runner.has_lane = True
            if runner.thread is None and runner is not self.runners[0]:
                self._start(runner)
        self._pass_on_remark()
        self._state.notify_all()

    def _pass_on_remark(self) -> None:
        """The live line follows the first entrant, which may stand still while a rival runs."""
        remarks = [rival.task.budget.remark for rival in self.runners[1:] if rival.has_lane]
        self._task.budget.remark = next(filter(None, remarks), "")

    def _start(self, runner: Runner) -> None:
        self._give_turn(runner)
        thread = threading.Thread(target=self._go_in_thread, args=(runner,), daemon=True)
        try:
            thread.start()
            runner.thread = thread
        except RuntimeError:  # the system has no thread to spare
            self._retire(runner)


def task_apart(task: Task, working: WorkingModel, budget: Budget) -> Task:
    """The same task for one thread, with the vertex of `working` and a budget of its own."""
    apart = Task(working, budget, Executor(), 1, task.note, task.is_proof)
    apart.start_options = task.start_options
    return apart


def _overtake() -> None:
    raise _OvertakenError
