"""A method's `solve` as launched rank 0 runs it, reporting its steps to the caller."""

import time
from collections.abc import Callable
from dataclasses import astuple, dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

from surfacelp.arrays import FloatArray
from surfacelp.contract.method import Method
from surfacelp.contract.task import Task, Terms, outcome_of
from surfacelp.engine import Engine
from surfacelp.kernel.budget import Budget
from surfacelp.kernel.outcome import Outcome
from surfacelp.parallel import wire
from surfacelp.parallel.errors import portable
from surfacelp.presolve.working_model import WorkingModel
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

    name: str
    method: type[Method]
    options: Any
    terms: Terms
    start: FloatArray | Basis | None
    find_start: Callable[[Task], Any] | None
    threads: int
    each_step: bool

    def solve(self, task: Task) -> Outcome:
        if self.find_start is not None:
            task.start = self.find_start(task)
        return self.method(self.options).solve(task)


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
        self._link.send(kind, (astuple(budget.stats)[:4], budget.engine.point, budget.infeasibility))
        self._due = time.monotonic() + self._pause


class RemoteTask(Task):
    """The caller keeps the problem as given and the model, so this rank can let go of its own copy."""

    def __init__(self, work: Assignment, budget: Budget, executor: "MpiExecutor", link: "Uplink") -> None:
        self._link = link
        note, is_proof = partial(link.send, NOTE), partial(self._ask, CLAIM)
        super().__init__(self._fetch(budget), executor, work.threads, note, is_proof, work.terms, work.start)

    def set_model_aside(self) -> None:
        if "engine" in vars(self) and self.engine.vertex is None:
            self.budget.report_to(Engine())
            del self.model, self.engine

    def __getattr__(self, name: str) -> Any:
        if name not in ("model", "engine"):
            raise AttributeError(f"a Task has no attribute {name!r}")
        self.engine = self._fetch(self.budget)
        self.model = self.engine.working.model
        return getattr(self, name)

    def _fetch(self, budget: Budget) -> Engine:
        engine = Engine(WorkingModel(self._ask(MODEL)), budget)
        if (before := budget.report_to(engine)) is not None:
            engine.point = before.point
        return engine

    def _ask(self, kind: str, content: Any = None) -> Any:
        return wire.unpack(self._link.ask(kind, content))


def main(channel: "Channel", link: "Uplink | None") -> None:
    from surfacelp.parallel.tree import MpiExecutor, serve

    if link is None:
        serve(channel)
        return
    messages = link.packed()
    for limits in map(wire.unpack, messages):
        if limits == wire.READY:  # the caller only asks whether its kept ranks are still there
            link.send(wire.READY)
            continue
        budget, executor = Budget(*limits), MpiExecutor(channel)
        try:
            link.send(OUTCOME, _carry_out(wire.unpack(next(messages)), budget, executor, link))
        except Exception as error:
            link.send(wire.RAISED, portable(error, 0))
    MpiExecutor(channel).end()


def _carry_out(work: Assignment, budget: Budget, executor: "MpiExecutor", link: "Uplink") -> Outcome:
    task, reporter = RemoteTask(work, budget, executor, link), Reporter(link, work.each_step)
    budget.watch(reporter)
    outcome = outcome_of(work.solve, task, work.name)
    reporter.report(budget, STEPPED)
    if advice := executor.advice(work.threads):
        task.note(advice)
    engine = budget.report_to(None)
    return outcome if outcome.status in PROVEN else engine.completed(outcome)
