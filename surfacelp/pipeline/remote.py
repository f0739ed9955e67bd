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
from surfacelp.kernel.outcome import Outcome, Stopped
from surfacelp.parallel import wire
from surfacelp.parallel.errors import portable
from surfacelp.result import PROVEN, Basis

if TYPE_CHECKING:
    from surfacelp.parallel.channel import Channel
    from surfacelp.parallel.rank_main import Uplink
    from surfacelp.parallel.tree import MpiExecutor

NOTE, ARRIVED, STEPPED, OUTCOME = "note", "arrived", "stepped", "outcome"
# The caller answers these two.
CLAIM, MODEL = "claim", "model"
# How stale the caller's point may be, when nobody watches each step. Ctrl-C returns that point.
_REPORT_SECONDS = 0.2


@dataclass(frozen=True)
class Assignment:
    """A `Task` and its method, in a form that travels. The model is fetched apart."""

    method: type[Method]
    options: Any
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


class RemoteTask(Task):
    """The caller keeps the problem as given and the model, so this rank can let go of its own copy."""

    def __init__(self, work: Assignment, budget: Budget, executor: "MpiExecutor", link: "Uplink") -> None:
        self._link = link
        working, is_proof = WorkingModel(self._ask(MODEL)), partial(self._ask, CLAIM)
        super().__init__(working, budget, executor, work.threads, partial(link.send, NOTE), is_proof)
        self.as_given, self.may_presolve = work.as_given, work.may_presolve

    def set_model_aside(self) -> None:
        if "working" in vars(self) and self.working.vertex is None:
            del self.model, self.working

    def __getattr__(self, name: str) -> Any:
        if name not in ("model", "working"):
            raise AttributeError(f"a Task has no attribute {name!r}")
        self.model = self._ask(MODEL)
        self.working = WorkingModel(self.model)
        return getattr(self, name)

    def basis_reached(self) -> Basis | None:
        vertex, point = self.working.vertex if "working" in vars(self) else None, self.budget.point
        return self.working.basis_reached() if vertex and (point is None or point is vertex.point) else None

    def _ask(self, kind: str, content: Any = None) -> Any:
        return wire.unpack(self._link.ask(kind, content))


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
    task, reporter = RemoteTask(work, budget, executor, link), Reporter(link, work.each_step)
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
        outcome.basis = task.basis_reached()
    return outcome
