"""A race of methods, over this process's threads and over the ranks. The first checked proof wins."""

import pickle
import threading
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import replace

import numpy as np

from surfacelp.arrays import FloatArray
from surfacelp.contract.task import Task
from surfacelp.contract.turns import Entrant
from surfacelp.kernel.budget import Budget
from surfacelp.kernel.outcome import Outcome
from surfacelp.parallel.executor import Executor, Links
from surfacelp.pipeline.numpy_errors import numpy_errors_handled
from surfacelp.pipeline.races.turns import Turns, task_apart
from surfacelp.presolve.working_model import WorkingModel
from surfacelp.result import Stats, Status

_LOOK, _STOP = np.zeros(1), np.ones(1)


def race(task: Task, entrants: Sequence[Entrant]) -> Outcome:
    """Run the entrants on `task.threads` threads of each rank, and return the first proof that is checked.

    Where they outnumber the threads they take turns. The steps of all are counted. The callback and the log
    follow the first entrant, which has rank 0 to itself if there are more ranks.
    """
    ranks = task.executor.ranks
    leading = task_apart(task, task.working, task.budget)
    leading.resumed = task.resumed
    turns = Turns(leading, entrants if ranks == 1 else entrants[:1], task.threads)
    with ExitStack() as stack:
        others = _OtherRanks(task, entrants[1:], turns, stack)
        if ranks > 1 and len(entrants) > 1:
            turns.between_turns = others.look
        turns.run()
        others.end()
    if others.proof is not None:
        task.working.leave_vertex()
        return others.proof
    return _outcome_of(turns, task)


def _outcome_of(turns: Turns, task: Task) -> Outcome:
    leader, winner = turns.runners[0], turns.winner
    if winner is not None and winner.outcome is not None:
        if winner is not leader:
            task.working.take_vertex_of(winner.task.working, task.budget)
            task.budget.stand_on(None)
        return winner.outcome
    outcome = leader.outcome or Outcome(Status.INTERRUPTED)
    # At a limit the first entrant may stand outside the polytope, where another has a point to show.
    points = [point for runner in turns.runners if (point := runner.task.budget.point) is not None]
    if points and task.budget.point is None:
        return replace(outcome, x=min(points, key=task.model.c.dot), basis=task.working.basis_reached())
    return outcome


class _OtherRanks:
    """Rank 0's view of the entrants that run elsewhere. They begin after its own first turn."""

    def __init__(self, task: Task, entrants: Sequence[Entrant], turns: Turns, stack: ExitStack) -> None:
        self.proof: Outcome | None = None
        self._task, self._entrants, self._turns, self._stack = task, entrants, turns, stack
        self._ask: Callable[[FloatArray], FloatArray] | None = None

    def look(self) -> None:
        task, helpers = self._task, self._task.executor.ranks - 1
        if self._ask is None:
            limits = task.budget.seconds_left, self._turns.reserve_steps(helpers)

            def part_for(rank: int) -> _RankEntrants:
                own = self._entrants[rank - 1 :: helpers] if rank else []
                return _RankEntrants(task, own, limits)

            self._ask = self._stack.enter_context(task.executor.spread(part_for))
        for outcome, _ in _unpacked(self._ask(_LOOK)):
            if self.proof is None and outcome is not None and task.is_proof(outcome):
                self.proof = outcome
                self._turns.stop()

    def end(self) -> None:
        for _, stats in [] if self._ask is None else _unpacked(self._ask(_STOP)):
            self._task.budget.take_over(stats)


class _RankEntrants:
    """One rank's entrants. They run in the background, and each round only asks after them."""

    def __init__(self, task: Task, entrants: Sequence[Entrant], limits: tuple[float, int]) -> None:
        """Only what can travel to another rank is kept of `task`."""
        self._model = task.model if entrants else None
        self._start_options = task.start_options
        self._entrants, self._threads, self._limits = entrants, task.threads, limits
        self._turns: Turns | None = None
        self._news: Outcome | Exception | None = None

    def connect(self, links: Links) -> None:
        if self._model is not None:
            self._budget = Budget(*self._limits)
            task = Task(WorkingModel(self._model), self._budget, Executor(), 1, lambda line: None)
            task.start_options = self._start_options
            self._turns = Turns(task, self._entrants, self._threads)
            self._thread = threading.Thread(target=self._run, args=(self._turns,), daemon=True)
            self._thread.start()

    def answer(self, state: FloatArray) -> FloatArray:
        if self._turns is None:
            return _packed([])
        if state[0]:
            self.close()
        news = self._news
        if news is not None:
            self._news = None
        if isinstance(news, Exception):
            raise news
        return _packed([(news, self._budget.stats)])

    def reduce(self, left: FloatArray, right: FloatArray) -> FloatArray:
        return _packed(_unpacked(left) + _unpacked(right))

    def close(self) -> None:
        if self._turns is not None:
            self._turns.stop()
            self._thread.join()

    def _run(self, turns: Turns) -> None:
        try:
            with numpy_errors_handled():
                turns.run()
            self._news = None if turns.winner is None else turns.winner.outcome
        except MemoryError:
            pass  # the other ranks may yet have enough
        except Exception as error:
            self._news = error


def _packed(reports: list[tuple[Outcome | None, Stats]]) -> FloatArray:
    """A round's answer is doubles. Unpickling ignores the padding."""
    data = pickle.dumps(reports)
    return np.frombuffer(data + bytes(-len(data) % 8))


def _unpacked(answer: FloatArray) -> list[tuple[Outcome | None, Stats]]:
    return list(pickle.loads(answer.tobytes()))
