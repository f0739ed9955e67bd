"""What users may expect of every method.

The core repairs a wrong answer, so a right result alone would say little about the method. These tests
also look at what the method claimed before the repair, and at who took the steps.
"""

from collections.abc import Mapping
from types import MappingProxyType
from typing import Any

import numpy as np

from surfacelp import generators
from surfacelp.contract.registry import load_method, methods
from surfacelp.kernel.tolerances import CONFORMING
from surfacelp.pipeline.solving import solve
from surfacelp.problem import Problem
from surfacelp.result import Result, Status
from surfacelp.testing import cases
from surfacelp.testing.claims import solve_and_audit

_RANDOM_PROBLEMS = 25


class Conformance:
    """Subclass it under a name that pytest collects, and set `method` and any `options`."""

    method: str
    options: Mapping[str, Any] = MappingProxyType({})
    walks = True
    """False for a method that reports no points on its way, which spares it the tests of the path."""

    def test_is_listed_with_a_description(self) -> None:
        load_method(self.method)
        _require(methods()[self.method.lower()].strip(), "its description is empty")

    def test_finds_optima(self) -> None:
        for name, known in cases.ordinary().items():
            self._expect(name, known.problem, Status.OPTIMAL, known.objective)

    def test_finds_degenerate_optima(self) -> None:
        for name, known in cases.degenerate().items():
            self._expect(name, known.problem, Status.OPTIMAL, known.objective)

    def test_solves_random_problems_with_ties(self) -> None:
        for seed in range(_RANDOM_PROBLEMS):
            known = cases.with_ties(seed)
            self._expect(f"seed {seed}", known.problem, Status.OPTIMAL, known.objective)

    def test_proves_infeasibility(self) -> None:
        for name, problem in cases.infeasible().items():
            self._expect(name, problem, Status.INFEASIBLE)

    def test_proves_unboundedness(self) -> None:
        for name, problem in cases.unbounded().items():
            self._expect(name, problem, Status.UNBOUNDED)

    def test_gives_duals(self) -> None:
        duals = self._solve(cases.workshop()).row_duals
        _require(duals is not None and _close(duals, [0, 1.5, 1]), f"the duals are {duals}, not (0, 1.5, 1)")

    def test_takes_any_start(self) -> None:
        problem = cases.workshop()
        earlier = solve(Problem([1, -1], problem.A, row_upper=problem.row_upper, sense="max"))
        starts = {"vertex": [0, 0], "face": [4, 1], "interior": [1, 1], "outside": [9, -3], "optimum": [2, 6]}
        for name, start in (*starts.items(), ("basis", earlier.basis), ("result", earlier)):
            result = self._solve(problem, start=start)
            _require_answer(f"start ({name})", result, Status.OPTIMAL, 36)

    def test_takes_steps_of_its_own(self) -> None:
        stats = self._solve(_long_walk()).stats
        _require(stats.moves > 0, f"it counted no move: {stats}")

    def test_stops_at_the_iteration_limit(self) -> None:
        steps = self._solve(_long_walk()).stats.steps
        for limit in sorted({0, steps // 2, max(steps - 1, 0)}):
            result = self._solve(_long_walk(), iteration_limit=limit)
            _require(
                result.stats.steps <= limit, f"it took {result.stats.steps} steps with a limit of {limit}"
            )
            _require(
                result.status in (Status.ITERATION_LIMIT, Status.OPTIMAL), f"it ended as {result.status}"
            )

    def test_stops_at_the_time_limit(self) -> None:
        _require_answer("no time", self._solve(_long_walk(), time_limit=0), Status.TIME_LIMIT)

    def test_lets_ctrl_c_through(self) -> None:
        def press(_: object) -> None:
            raise KeyboardInterrupt

        _require_answer("Ctrl-C", self._solve(_long_walk(), callback=press), Status.INTERRUPTED)
        _require_answer("callback", self._solve(_long_walk(), callback=lambda _: True), Status.INTERRUPTED)

    def test_repeats_itself(self) -> None:
        first, second = (self._solve(_long_walk()) for _ in range(2))
        same = first.stats.steps == second.stats.steps and np.array_equal(_point(first), _point(second))
        _require(same, "two solves of one problem differed")

    def test_records_a_feasible_path_that_never_worsens(self) -> None:
        problem = _long_walk()
        result = self._solve(problem, start=np.zeros(problem.c.size), record_path=True)
        path = np.atleast_2d([] if result.path is None else result.path)
        _require(np.array_equal(path[-1], _point(result)), "the path does not end at the answer")
        if self.walks:
            _require(len(path) > result.stats.moves, "a move is missing from the path")
            _require(_close(path[0], 0), f"the path begins at {path[0]}, not at the start")
            misses = np.r_[problem.A @ path.T - problem.row_upper[:, None], -path.T]
            _require(misses.max() <= CONFORMING * np.abs(path).max(), "the path leaves the polytope")
            gains = np.diff(path @ problem.c)
            _require(np.all(gains >= -CONFORMING * np.abs(gains).sum()), "the objective worsens on the path")

    def _solve(self, problem: Problem, **arguments: Any) -> Result:
        return solve_and_audit(problem, self.method, {"presolve": False, **self.options, **arguments})

    def _expect(self, name: str, problem: Problem, status: Status, objective: float | None = None) -> None:
        for arguments in ({"presolve": True}, {"presolve": False}, {"presolve": False, "scale": False}):
            place = f"{name}, {arguments}"
            try:
                result = self._solve(problem, **arguments)
            except AssertionError as failure:
                raise AssertionError(f"{place}: {failure}") from None
            _require_answer(place, result, status, objective)


def _long_walk() -> Problem:
    return generators.dense(14, 6, seed=3)


def _point(result: Result) -> Any:
    _require(result.x is not None, f"it ended as {result.status}, without a point")
    return result.x


def _close(values: Any, wanted: Any) -> bool:
    return bool(np.allclose(values, wanted, rtol=CONFORMING, atol=CONFORMING))


def _require(condition: object, complaint: str) -> None:
    # Not `assert`, which python -O would drop.
    if not condition:
        raise AssertionError(complaint)


def _require_answer(place: str, result: Result, status: Status, objective: float | None = None) -> None:
    _require(result.status == status, f"{place}: it ended as {result.status}, not {status}. {result.message}")
    if objective is not None:
        _require(_close(result.objective, objective), f"{place}: got {result.objective}, not {objective}")
