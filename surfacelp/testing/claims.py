"""A solve that also judges the method's own claim, which the core would otherwise repair in silence."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from surfacelp.contract.method import Method
from surfacelp.contract.task import Task, outcome_of
from surfacelp.engine import Engine
from surfacelp.kernel.model import Model
from surfacelp.kernel.outcome import Outcome
from surfacelp.kernel.tolerances import CLAIMED_ACCURACY
from surfacelp.pipeline.request import make_request
from surfacelp.pipeline.run import run
from surfacelp.pipeline.solving import carry_out
from surfacelp.problem import Problem
from surfacelp.result import PROVEN, Result, Status


class _Witness(Method):
    """Stands between the core and a method, and keeps what the method said."""

    def __init__(self, method: Method, name: str) -> None:
        self.method, self.name = method, name
        self.claim: tuple[Status, Any] | None = None
        self.wants_presolve = method.wants_presolve  # type: ignore[misc]

    @property
    def ignores_scale(self) -> bool:
        return self.method.ignores_scale

    def check(self, n_rows: int, n_cols: int) -> None:
        self.method.check(n_rows, n_cols)

    def solve(self, task: Task) -> Outcome:
        before = _numbers(task.model)
        outcome = outcome_of(self.method.solve, task, self.name)
        if not np.array_equal(before, _numbers(task.model)):
            raise AssertionError("it changed the model's arrays")
        self.claim = (
            outcome.status,
            None if outcome.x is None else task.engine.working.restore_point(outcome.x),
        )
        return outcome


def solve_and_audit(problem: Problem, method: str, arguments: Mapping[str, Any]) -> Result:
    """Solve, and raise AssertionError if the method changed the model or claimed a wrong answer."""
    request = make_request(method, arguments)
    witness = request.method = _Witness(request.method, request.name)
    result = run(Engine(), problem, request, carry_out)
    if witness.claim is None or result.status not in PROVEN:
        return result
    status, x = witness.claim
    if status != result.status:
        raise AssertionError(f"it said {status}, but the problem is {result.status}")
    if status == Status.OPTIMAL and x is not None and result.objective is not None:
        claimed = problem.c @ x + problem.offset
        if not abs(claimed - result.objective) <= CLAIMED_ACCURACY * (1 + abs(result.objective)):
            raise AssertionError(f"it called {claimed} optimal, but the optimum is {result.objective}")
    return result


def _numbers(model: Model) -> Any:
    return np.concatenate([model.c, model.data, model.indices, model.indptr, model.lower, model.upper])
