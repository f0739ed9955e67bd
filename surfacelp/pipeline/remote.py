"""A method's `solve` as launched rank 0 runs it, reporting its steps to the caller."""

import time
from collections.abc import Callable
from dataclasses import astuple, dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

from surfacelp.arrays import FloatArray
from surfacelp.contract.method import Method
from surfacelp.contract.task import Task
from surfacelp.contract.working_model import WorkingModel
from surfacelp.kernel.budget import Budget
from surfacelp.kernel.model import Model
from surfacelp.kernel.outcome import Outcome, Stopped
from surfacelp.parallel import wire
from surfacelp.parallel.errors import portable
from surfacelp.result import PROVEN, Basis

if TYPE_CHECKING:
    from surfacelp.parallel.channel import Channel
    from surfacelp.parallel.rank_main import Uplink
    from surfacelp.parallel.tree import MpiExecutor

NOTE, ARRIVED, STEPPED, CLAIM, OUTCOME = "note", "arrived", "stepped", "claim", "outcome"
# How stale the caller's point may be, when nobody watches each step. Ctrl-C returns that point.
_REPORT_SECONDS = 0.2


@dataclass(frozen=True)
class Assignment:
    """A `Task` and its method, in a form that travels."""

    method: type[Method]
    options: Any
    model: Model
    start: FloatArray | Basis | Callable[[Task], Any] | None
    threads: int
    as_given: bool
    may_presolve: bool
    each_step: bool


class Reporter:
    """Stands in for the watcher. It never waits for a reply: the caller replays what it is sent."""

    def __init__(self, link: "Uplink", each_step: bool) -> None:
        self._link, self._pause, self._due = link, 0.0 if each_step else _REPORT_SECONDS, 0.0

    def arrived(self, budget: Budget) -> None:
        self.report(budget, ARRIVED)

    def stepped(self, budget: Budget, step: int) -> None:
        if time.monotonic() >= self._due:
            self.report(budget, STEPPED)

    def report(self, budget: Budget, kind: str) -> None:
        self._link.send(kind, (astuple(budget.stats)[:4], budget.point, budget.infeasibility))
        self._due = time.monotonic() + self._pause


def main(channel: "Channel", link: "Uplink | None") -> None:
    from surfacelp.parallel.tree import MpiExecutor, serve

    if link is None:
        serve(channel)
        return
    messages = link.packed()
    for limits in messages:
        budget, executor = Budget(*wire.unpack(limits)), MpiExecutor(channel)
        try:
            link.send(OUTCOME, _carry_out(wire.unpack(next(messages)), budget, executor, link))
        except Exception as error:
            link.send(wire.RAISED, portable(error, 0))
    MpiExecutor(channel).end()


def _carry_out(work: Assignment, budget: Budget, executor: "MpiExecutor", link: "Uplink") -> Outcome:
    working, reporter = (
        WorkingModel(work.model, budget, reduce=False, scale=False),
        Reporter(link, work.each_step),
    )

    def is_proof(outcome: Outcome) -> bool:
        """Only the caller has the problem as given."""
        link.send(CLAIM, outcome)
        return bool(wire.unpack(next(link.packed())))

    task = Task(working, budget, executor, work.threads, partial(link.send, NOTE), is_proof)
    task.as_given, task.may_presolve = work.as_given, work.may_presolve
    budget.watch(reporter)
    try:
        task.start = work.start(task) if callable(work.start) else work.start
        outcome = work.method(work.options).solve(task)
    except Stopped as stop:
        outcome = stop.outcome
    reporter.report(budget, STEPPED)
    if advice := executor.advice(work.threads):
        task.note(advice)
    if isinstance(outcome, Outcome) and outcome.status not in PROVEN and outcome.basis is None:
        outcome.basis = _basis_reached(working, budget)
    return outcome


def _basis_reached(working: WorkingModel, budget: Budget) -> Basis | None:
    vertex = working.vertex
    if vertex is None or not vertex.is_placed() or not (budget.point is None or budget.point is vertex.point):
        return None
    return vertex.basis()
