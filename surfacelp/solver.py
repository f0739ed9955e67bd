"""A problem that changes, and the engine that follows it."""

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from surfacelp import edits, migrations
from surfacelp.engine import Engine
from surfacelp.kernel.budget import Budget
from surfacelp.kernel.position import NOWHERE, Position
from surfacelp.parallel.kept import KeptRanks
from surfacelp.pipeline.request import checked_start, make_request
from surfacelp.pipeline.run import run
from surfacelp.pipeline.solving import carry_out
from surfacelp.problem import Problem, replace, require_problem
from surfacelp.result import Result


class Solver:
    """Solves a problem again and again as it changes, each time from where the last solve ended.

    The keywords are those of `surfacelp.solve`; `start` is for the first solve. An `index` is numbers,
    names, a slice or a mask. An update that is refused leaves everything as it was.
    """

    def __init__(self, problem: Problem, method: str = "halem", **options: Any) -> None:
        require_problem(problem)
        self._problem, self._first_start = replace(problem), options.pop("start", None)
        self._options, self._request = options, make_request(method, options)
        self._engine, self._carry_out = Engine(is_lasting=True), partial(carry_out, kept=KeptRanks())
        self._engine.read(self._problem, Budget())
        start = checked_start(problem, self._first_start)
        self._engine.load(start if isinstance(start, Position) else NOWHERE)

    def __getstate__(self) -> dict[str, Any]:
        """A copy goes on from the position, since the factors cannot be pickled."""
        x, basis = self._engine.position_in(*self._problem.A.shape)
        options = self._options | {"start": self._first_start}
        return {
            "version": 1,
            "problem": self._problem,
            "method": self._request.name,
            "options": options,
            "x": x,
            "basis": basis,
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        state = migrations.solver_state(state)
        Solver.__init__(self, state["problem"], state["method"], **state["options"])
        self._engine.load(Position(state["x"], state["basis"]))

    @property
    def problem(self) -> Problem:
        """The problem as it stands. An update makes a new one, so this one will not change."""
        return self._problem

    def solve(self, **options: Any) -> Result:
        """Solve the problem as it stands. Keywords override the constructor's, for this solve alone."""
        request = self._request
        if self._first_start is not None:
            options.setdefault("start", self._first_start)
        if options:
            request = make_request(request.name, self._options | options)
            self._first_start = None
        return run(self._engine, self._problem, request, self._carry_out)

    def set_costs(self, c: ArrayLike, index: Any = None) -> None:
        """Set the costs of the columns at `index`, or of all."""
        self._problem = edits.with_costs(self._problem, c, index)

    def set_objective(self, sense: str | None = None, offset: float | None = None) -> None:
        """Set the sense, the objective's constant, or both. None leaves one as it is."""
        self._problem = edits.with_objective(self._problem, sense, offset)

    def set_row_bounds(
        self, lower: ArrayLike | None = None, upper: ArrayLike | None = None, index: Any = None
    ) -> None:
        """Set the bounds of the rows at `index`, or of all. None leaves that side as it is."""
        self._problem = edits.with_bounds(self._problem, ("row_lower", "row_upper"), (lower, upper), index)

    def set_col_bounds(
        self, lower: ArrayLike | None = None, upper: ArrayLike | None = None, index: Any = None
    ) -> None:
        """Set the bounds of the columns at `index`, or of all. None leaves that side as it is."""
        self._problem = edits.with_bounds(self._problem, ("col_lower", "col_upper"), (lower, upper), index)

    def set_coefficients(self, rows: Any, cols: Any, values: ArrayLike) -> None:
        """Set ``A[rows[k], cols[k]] = values[k]`` for each k."""
        self._problem = edits.with_coefficients(self._problem, rows, cols, values)

    def add_rows(
        self, A: Any, lower: ArrayLike = -np.inf, upper: ArrayLike = np.inf, names: Any = None
    ) -> None:
        """Append the rows of `A`, or one row if it is flat."""
        self._reshape(
            edits.with_lines(self._problem, "row", A, {"row_lower": lower, "row_upper": upper}, names)
        )

    def add_cols(
        self, c: ArrayLike, A: Any, lower: ArrayLike = 0.0, upper: ArrayLike = np.inf, names: Any = None
    ) -> None:
        """Append the columns of `A`, or one column if it is flat."""
        vectors = {"c": c, "col_lower": lower, "col_upper": upper}
        self._reshape(edits.with_lines(self._problem, "column", A, vectors, names))

    def delete_rows(self, index: Any) -> None:
        """Delete the rows at `index`. Later ones move up."""
        self._reshape(*edits.without_lines(self._problem, "row", index))

    def delete_cols(self, index: Any) -> None:
        """Delete the columns at `index`. Later ones move up."""
        self._reshape(*edits.without_lines(self._problem, "column", index))

    def _reshape(self, problem: Problem, *left: np.ndarray) -> None:
        """A first start that is a point or a basis no longer fits, but the engine has it too."""
        self._problem = problem
        self._first_start = self._first_start if isinstance(self._first_start, str) else None
        if left:
            self._engine.delete(*left)
