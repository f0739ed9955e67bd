"""Several methods on one model. Each has a Python thread, but only the user's number of them run at a time.

A turn ends after some work, which is counted and not timed. So with one thread every run is the same.
"""

import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from math import inf

from surfacelp.contract.task import Task
from surfacelp.contract.turns import Entrant
from surfacelp.engine import Engine
from surfacelp.kernel.budget import Budget
from surfacelp.kernel.outcome import Outcome
from surfacelp.parallel.executor import Executor
from surfacelp.result import PROVEN, Status
from surfacelp.system.numpy_errors import numpy_errors_handled
from surfacelp.system.waits import wait_until

# Some milliseconds, so that a small model is solved before any thread starts; and some tens of them.
# Between the two, a turn is this share of the race so far, so that a short head start is not overrun.
_FIRST_TURN, _LONGEST_TURN, _TURN_SHARE = 5e6, 5e7, 0.2
# Of an iteration limit, the first entrant leaves one part in this many to the others.
_RIVALS_PART = 4
# An entrant that has done this many times the work of its forecast takes turns again.
_TRUSTED = 4
_GIVEN_UP = Status.NUMERICAL_TROUBLE, Status.WORK_LIMIT


class _OvertakenError(Exception):
    """Ends an entrant from any depth. Unlike `Stopped`, no method catches it."""


@dataclass(eq=False)
class Runner:
    entrant: Entrant
    task: Task
    is_running: bool = False
    outcome: Outcome | None = None
    is_done: bool = False
    thread: threading.Thread | None = None
    began: float = 0.0
    """The work that its budget held before the race, such as that of a model's earlier blocks."""

    @property
    def work(self) -> float:
        return self.task.budget.work - self.began

    @property
    def has_left(self) -> bool:
        """Whether it has given up, where others were only stopped by a limit."""
        return self.is_done and (self.outcome is None or self.outcome.status in _GIVEN_UP)

    @property
    def lead(self) -> float:
        """The entrant with the lowest value runs next. The value stays while it keeps to its forecast."""
        entrant, forecast = self.entrant, self.task.budget.forecast - self.began
        if entrant.head_start is None or forecast <= 0:
            return entrant.delay + self.work / entrant.share
        return entrant.head_start * forecast + max(self.work - _TRUSTED * forecast, 0) / entrant.share


class Turns:
    """The first entrant runs in the caller's thread and on its task, so the user watches that one."""

    def __init__(self, task: Task, entrants: Sequence[Entrant], threads: int) -> None:
        self.runners = [Runner(entrants[0], task, is_running=True, began=task.budget.work)]
        self.winner: Runner | None = None
        self.between_turns: Callable[[], None] = lambda: None
        """Called in the caller's thread."""
        self._task, self._rivals, self._threads = task, list(entrants[1:]), threads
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
                rival.task.budget.report_to(None)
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
        # The check may have to wait for another rank, so no lock is held meanwhile.
        wins = not self._is_over and self._wins(runner, outcome)
        with self._state:
            if not self._is_over:
                runner.outcome = outcome
                self._judge(runner, outcome, wins)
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
        runner.is_done, runner.is_running = True, False
        self._deal()

    def _wins(self, runner: Runner, outcome: Outcome) -> bool:
        with self._state:
            is_alone = all(other.thread is None for other in self.runners)
        is_final = outcome.status in (*PROVEN, Status.CUTOFF)
        return is_final and (is_alone or holds(self._task, runner.task.engine.refined(outcome)))

    def _judge(self, runner: Runner, outcome: Outcome, wins: bool) -> None:
        if wins:
            self.winner = runner
            self.stop()
        elif outcome.status in PROVEN:
            # On noisy data no claim may pass until the finish has mended it. So the rest get only so long.
            self.winner, self._last_call = self.winner or runner, min(self._last_call, 2 * self._work())
        elif outcome.status in _GIVEN_UP:
            self._task.note(f"{runner.entrant.method} has left the race. {outcome.message}".strip())
        elif runner is self.runners[0]:
            self.stop()

    def _work(self) -> float:
        return sum(runner.work for runner in self.runners)

    def _change_turns(self, runner: Runner) -> None:
        if runner is self.runners[0]:
            self.between_turns()
        with self._state:
            if self._rivals:
                steps, seconds = self.reserve_steps(len(self._rivals)), self._task.budget.seconds_left
                forks = (self._task.engine.fork(Budget(seconds, steps)) for _ in self._rivals)
                self.runners += map(Runner, self._rivals, (task_apart(self._task, fork) for fork in forks))
                self._rivals = []
            if self._work() > self._last_call:
                self.stop()
            runner.is_running = False
            self._deal()
            wait_until(self._state, lambda: runner.is_running or self._is_over)
            if self._is_over:
                raise _OvertakenError
            self._give_turn(runner)

    def _give_turn(self, runner: Runner) -> None:
        work = min(max(_FIRST_TURN, _TURN_SHARE * self._work()), _LONGEST_TURN)
        runner.task.budget.give_turn(work, lambda: self._change_turns(runner))

    def _deal(self) -> None:
        """Give each free thread to the entrant that is furthest behind."""
        waiting = [runner for runner in self.runners if not (runner.is_running or runner.is_done)]
        free = 0 if self._is_over else self._threads - sum(runner.is_running for runner in self.runners)
        for runner in sorted(waiting, key=lambda runner: runner.lead)[:free]:
            runner.is_running = True
            if runner.thread is None and runner is not self.runners[0]:
                self._start(runner)
        self._pass_on_remark()
        self._state.notify_all()

    def _pass_on_remark(self) -> None:
        """The live line follows the first entrant, which may stand still while a rival runs."""
        running = [rival for rival in self.runners[1:] if rival.is_running]
        remarks = [rival.task.budget.remark for rival in running]
        if not self.runners[0].is_running:
            remarks += [f"{each.entrant.method}   {each.task.budget.stats.steps:,} steps" for each in running]
        self._task.budget.remark = next(filter(None, remarks), "")

    def _start(self, runner: Runner) -> None:
        self._give_turn(runner)
        thread = threading.Thread(target=self._go_in_thread, args=(runner,), daemon=True)
        try:
            thread.start()
            runner.thread = thread
        except RuntimeError:  # the system has no thread to spare
            self._retire(runner)


def holds(task: Task, claim: Outcome) -> bool:
    """A point that holds is enough to win. The finish sees to it that it is a vertex too."""
    return task.is_proof(claim) or task.is_proof(replace(claim, basis=None))


def task_apart(task: Task, engine: Engine) -> Task:
    """The same task for one thread, on this engine and with its budget."""
    engine.budget.report_to(engine)
    return Task(engine, Executor(), 1, task.note, task.is_proof, task.terms, task.start)


def _overtake() -> None:
    raise _OvertakenError
