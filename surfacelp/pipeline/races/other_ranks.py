"""The entrants of a race that run on other ranks than rank 0."""

import pickle
import threading
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from queue import SimpleQueue
from typing import NamedTuple

import numpy as np

from surfacelp.arrays import FloatArray
from surfacelp.contract.task import Task
from surfacelp.contract.turns import Entrant
from surfacelp.engine import Engine
from surfacelp.kernel.budget import Budget
from surfacelp.kernel.outcome import Outcome
from surfacelp.parallel.executor import Executor, Links
from surfacelp.pipeline.races.turns import Turns, holds
from surfacelp.presolve.working_model import WorkingModel
from surfacelp.result import Stats
from surfacelp.system.numpy_errors import numpy_errors_handled

# What rank 0 tells each rank in a round. The last two answer its question.
_GO_ON, _STOP, _YES, _NO = 0.0, 1.0, 2.0, 3.0


class OtherRanks:
    """Rank 0's view of the entrants that run elsewhere. They begin after its own first turn.

    Only rank 0 has the problem as given, so their claims come here to be checked, and the next look answers.
    """

    def __init__(self, task: Task, entrants: Sequence[Entrant], turns: Turns, stack: ExitStack) -> None:
        self.proof: Outcome | None = None
        self._task, self._entrants, self._turns, self._stack = task, entrants, turns, stack
        self._ask: Callable[[FloatArray], FloatArray] | None = None
        self._orders = np.full(task.executor.ranks, _GO_ON)

    def look(self) -> None:
        task, helpers = self._task, self._task.executor.ranks - 1
        if self._ask is None:
            limits = task.budget.seconds_left, self._turns.reserve_steps(helpers)

            def part_for(rank: int) -> _RankEntrants:
                own = self._entrants[rank - 1 :: helpers] if rank else []
                return _RankEntrants(task, own, rank, limits)

            self._ask = self._stack.enter_context(task.executor.spread(part_for))
        reports, self._orders = _unpacked(self._ask(self._orders)), np.full(helpers + 1, _GO_ON)
        for report in reports:
            if report.question is not None:
                self._orders[report.rank] = _YES if task.is_proof(report.question) else _NO
            if self.proof is None and report.outcome is not None and holds(task, report.outcome):
                self.proof = report.outcome
                self._turns.stop()

    def end(self) -> None:
        for report in [] if self._ask is None else _unpacked(self._ask(np.full(self._orders.size, _STOP))):
            self._task.budget.take_over(report.stats)


class _Report(NamedTuple):
    rank: int
    question: Outcome | None
    outcome: Outcome | None
    stats: Stats


class _RankEntrants:
    """One rank's entrants. They run in the background, and each round only asks after them."""

    def __init__(self, task: Task, entrants: Sequence[Entrant], rank: int, limits: tuple[float, int]) -> None:
        """Only what can travel to another rank is kept of `task`."""
        self._model = task.model if entrants else None
        self._terms, self._start, self._rank = task.terms, task.start, rank
        self._entrants, self._threads, self._limits = entrants, task.threads, limits
        self._turns: Turns | None = None
        self._news: Outcome | Exception | None = None

    def connect(self, links: Links) -> None:
        if self._model is not None:
            self._budget, self._checker = Budget(*self._limits), _RemoteCheck()
            engine = Engine(WorkingModel(self._model), self._budget)
            self._budget.report_to(engine)
            task = Task(
                engine, Executor(), 1, lambda line: None, self._checker.is_proof, self._terms, self._start
            )
            self._turns = Turns(task, self._entrants, self._threads)
            self._thread = threading.Thread(target=self._run, args=(self._turns,), daemon=True)
            self._thread.start()

    def answer(self, orders: FloatArray) -> FloatArray:
        if self._turns is None:
            return _packed([])
        if (order := orders[self._rank]) == _STOP:
            self.close()
        elif order != _GO_ON:
            self._checker.answers.put(order == _YES)
        if (news := self._news) is not None:
            self._news = None
        if isinstance(news, Exception):
            raise news
        return _packed([_Report(self._rank, self._checker.question(), news, self._budget.stats)])

    def reduce(self, left: FloatArray, right: FloatArray) -> FloatArray:
        return _packed(_unpacked(left) + _unpacked(right))

    def close(self) -> None:
        if self._turns is not None:
            self._checker.close()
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


class _RemoteCheck:
    """`is_proof` on a rank that lacks the problem. The entrant waits, one at a time, for rank 0's answer."""

    def __init__(self) -> None:
        self.answers: SimpleQueue[bool] = SimpleQueue()
        self._questions: SimpleQueue[Outcome] = SimpleQueue()
        self._one_at_a_time, self._is_closed = threading.Lock(), False

    def is_proof(self, claim: Outcome) -> bool:
        with self._one_at_a_time:
            self._questions.put(claim)
            return not self._is_closed and self.answers.get()

    def question(self) -> Outcome | None:
        return None if self._is_closed or self._questions.empty() else self._questions.get()

    def close(self) -> None:
        self._is_closed = True
        self.answers.put(False)


def _packed(reports: list[_Report]) -> FloatArray:
    """A round's answer is doubles. Unpickling ignores the padding."""
    data = pickle.dumps(reports)
    return np.frombuffer(data + bytes(-len(data) % 8))


def _unpacked(answer: FloatArray) -> list[_Report]:
    return list(pickle.loads(answer.tobytes()))
