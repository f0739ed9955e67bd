"""One solve on several ranks.

When ranks are launched, only the method runs on them. Presolve overlaps their start and the finish overlaps
their end, and the callback, the log and the path never leave the caller.
"""

import time
from dataclasses import replace
from typing import Any

from surfacelp.contract.method import Method
from surfacelp.contract.task import Task
from surfacelp.kernel.budget import Budget, Step
from surfacelp.kernel.outcome import Outcome
from surfacelp.parallel.executor import Executor
from surfacelp.parallel.kept import KeptRanks
from surfacelp.parallel.launch import Launch
from surfacelp.pipeline.ranks import remote
from surfacelp.pipeline.run import Run
from surfacelp.result import Result

# The ranks keep the time limit themselves. Past it by this much, they are stopped from outside.
_OVERDUE_SECONDS = 1.0
_STEPS = (Step.START, Step.MOVE, Step.SCROLL, Step.FINISH)


def run_in_world(run: Run, executor: Any) -> Result:
    """Solve on rank 0 of the user's own communicator."""
    result = run.result(executor)
    if advice := executor.advice(run.request.settings.threads):
        run.watcher.note(advice)
    return result


def run_on_launched_ranks(run: Run, kept: KeptRanks | None) -> Result:
    """Solve on the ranks that are `kept`, or on new ones, which stay up afterwards if they can be kept."""
    request = run.request
    wanted = request.settings.ranks, request.launcher, request.settings.threads
    launch = None if kept is None else kept.take(wanted)
    if launch is None:
        modules = [remote.__name__, type(request.method).__module__]
        launch = Launch(request.settings.ranks, request.launcher, modules, request.settings.threads)
    distant = _Distant(launch, run, is_last=kept is None)
    try:
        run.request = replace(request, method=distant)  # type: ignore[arg-type]
        if callable(run.start):
            run.start = lambda task: None  # it may want the ranks too, so it goes with the method
        return run.result(Executor())
    finally:
        # Ranks that were left in the middle of a walk can be stopped only from outside.
        if kept is not None and launch.is_up and not distant.is_walking:
            kept.keep(wanted, launch)
        else:
            launch.close()


class _Distant:
    """Stands in for the method, whose `solve` runs on launched rank 0."""

    solves_blocks_apart = False

    def __init__(self, launch: Launch, run: Run, is_last: bool) -> None:
        self._launch, self._ranks, self._is_last = launch, run.request.settings.ranks, is_last
        self.is_walking = False
        self._method: Method = run.request.method
        self._name = run.request.name
        self._find_start = run.start if callable(run.start) else None
        self._each_step = run.request.callback is not None or run.request.settings.record_path
        self._counted = [0] * len(_STEPS)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._method, name)

    def solve(self, task: Task) -> Outcome:
        launch, budget, method = self._launch, task.budget, self._method
        launch.wait_until_ready(budget.poll, task.note)
        task.note(f"{self._ranks} ranks were ready after {budget.stats.seconds:.2f} seconds")
        self.is_walking = True
        launch.send((budget.seconds_left, budget.steps_left))
        named = self._name, type(method), method.options
        launch.send(
            remote.Assignment(*named, task.terms, task.start, self._find_start, task.threads, self._each_step)
        )
        overdue = time.monotonic() + budget.seconds_left + (0 if self._each_step else _OVERDUE_SECONDS)
        # A vertex kept from an earlier solve is about to be left behind.
        task.engine.adopt(task.engine.fork(budget))
        while True:
            kind, content = launch.receive(lambda: time.monotonic() > overdue and budget.poll())
            if kind == remote.OUTCOME:
                self.is_walking = False
                if self._is_last:
                    launch.release()
                return content  # type: ignore[no-any-return]
            if kind == remote.NOTE:
                task.note(content)
            elif kind == remote.CLAIM:
                launch.send(task.is_proof(content))
            elif kind == remote.MODEL:
                launch.send(task.model)
            else:
                self._replay(budget, kind, *content)

    def _replay(self, budget: Budget, kind: str, counts: list[int], point: Any, missed: float) -> None:
        budget.infeasibility = missed
        if point is None:
            budget.stand_on(None)
        for step, new, old in zip(_STEPS, counts, self._counted, strict=True):
            if new > old:
                budget.count(step, point, new - old)
        self._counted = counts
        if kind == remote.ARRIVED:
            budget.stand_on(point)
