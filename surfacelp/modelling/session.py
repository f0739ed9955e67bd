"""Solves one model again and again, walking on from the last vertex."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from surfacelp.arrays import FloatArray
from surfacelp.contract.registry import load_method
from surfacelp.errors import InputError, MissingExtraError
from surfacelp.modelling.answer import Answer
from surfacelp.modelling.changes import Follower
from surfacelp.modelling.formulation import Formulation
from surfacelp.modelling.log import Log, open_log
from surfacelp.modelling.thresholds import changes_by
from surfacelp.modelling.translation import Translation, translate, unknown_option
from surfacelp.options import parse_settings
from surfacelp.result import Basis
from surfacelp.solver import Solver

# These may differ from one solve to the next. A change in any other option starts afresh.
_PER_SOLVE = ("time_limit", "iteration_limit", "cutoff", "log", "callback", "start")


class Session:
    """The solves of one model by one method."""

    def __init__(self, method: str) -> None:
        self.method = method
        self.answer: Answer | None = None
        """That of the last solve. Whoever begins to read the model again takes it away."""
        self._last: tuple[Follower, Answer] | None = None
        self._options: dict[str, Any] = {}
        self._warned: list[str] = []

    def __reduce__(self) -> tuple[Any, ...]:
        # Users pickle and copy solved models. A copy has other objects, so it starts afresh.
        return Session, (self.method,)

    def solve(
        self,
        model: Formulation,
        options: Mapping[str, Any],
        log: Log,
        values: Sequence[float | None] | None = None,
        basis: Basis | None = None,
    ) -> Answer:
        """Solve with our options or another solver's, from the variables' `values` or a `basis` if given."""
        translation = self._translate(options, model.sense)
        lasting, passing = _split(translation.arguments)
        if translation.thresholds:
            A, *sides = changes_by(translation.thresholds, model.A, *model.row_bounds, *model.col_bounds)
            model = replace(model, A=A, row_bounds=(sides[0], sides[1]), col_bounds=(sides[2], sides[3]))
        tolerance = _feasibility_tolerance(lasting)
        # Taken out first, so that a solve that raises leaves nothing half updated behind.
        follower, last = self._last if self._last and lasting == self._options else (None, None)
        self._last = self.answer = None
        start = basis if values is None else _start(model, values, last)
        if start is not None or follower is None or not follower.follow(model, tolerance):
            follower = Follower(Solver(model.problem(tolerance), self.method, **lasting), model)
        with open_log(log, translation) as stream:
            passing = {"log": stream} | passing | ({} if start is None else {"start": start})
            given = {
                name: value for name, value in passing.items() if value is not None and value is not False
            }
            result = follower.solver.solve(**given)
        self.answer = Answer(model, follower.solver.problem, result, follower.rows, follower.cols)
        self._last, self._options = (follower, self.answer), lasting
        return self.answer

    def _translate(self, options: Mapping[str, Any], sense: str) -> Translation:
        translation = translate(options, self.method, sense)
        for name in translation.unknown:
            raise unknown_option(name, self.method)
        if translation.ignored and translation.ignored != self._warned:
            warnings.warn(translation.warning, stacklevel=1)
            self._warned = translation.ignored
        return translation


def _split(options: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """The options that a `Solver` is made with, and those for one solve."""
    if not isinstance(options.get("start", ""), str):
        raise InputError("Option start takes only the name of a start; warm-start from the variables' values")
    lasting = {name: value for name, value in options.items() if name not in _PER_SOLVE}
    return lasting, {name: value for name, value in options.items() if name in _PER_SOLVE}


def _feasibility_tolerance(options: Mapping[str, Any]) -> float:
    given = {name: value for name, value in options.items() if name == "feasibility_tolerance"}
    return parse_settings(given).feasibility_tolerance


def _start(model: Formulation, values: Sequence[float | None], last: Answer | None) -> FloatArray | None:
    """The point that `values` give, or None if they say nothing that the last vertex does not."""
    point = np.array(values, dtype=float)
    news = np.isfinite(point)
    if last is not None and last.x is not None:
        _, now, then = np.intersect1d(model.cols.keys, last.formulation.cols.keys, return_indices=True)
        news[now] &= point[now] != last.x[then]
    if not news.any():
        return None
    return np.where(np.isfinite(point), point, np.clip(0.0, *model.col_bounds))


def is_available(method: str) -> bool:
    """Whether the method's plugin loads, and has the extras that it needs."""
    try:
        kind = load_method(method)
    except InputError:
        return False
    try:
        kind(kind.Options()).check(1, 1)
    except InputError as error:
        return not isinstance(error, MissingExtraError)
    return True
