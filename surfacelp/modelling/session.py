"""Solves one model again and again, walking on from the last vertex."""

import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from typing import Any, TextIO

import numpy as np

from surfacelp.arrays import FloatArray
from surfacelp.contract.registry import load_method
from surfacelp.errors import InputError, MissingExtraError
from surfacelp.modelling.answer import Answer
from surfacelp.modelling.changes import can_update, update
from surfacelp.modelling.formulation import Formulation
from surfacelp.solver import Solver

# These may differ from one solve to the next. A change in any other option starts afresh.
_PER_SOLVE = ("time_limit", "iteration_limit", "log", "callback", "start")
# What GLPK, CBC and the `pyomo` command call the time limit.
_TIME_LIMITS = {"tmlim", "sec", "seconds", "timelimit"}
# GLPK's, CBC's and HiGHS's options for when branching may stop. A linear program has no gap.
_GAPS = {"mipgap", "ratio", "ratiogap", "allow", "allowablegap", "mip_rel_gap", "mip_abs_gap"}


class Session:
    """The solves of one model by one method."""

    def __init__(self, method: str) -> None:
        self.method = method
        self.answer: Answer | None = None
        self._solver: Solver | None = None
        self._options: dict[str, Any] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        # Users pickle and copy solved models. A copy has other objects, so it starts afresh.
        return Session, (self.method,)

    def solve(
        self, model: Formulation, options: Mapping[str, Any], values: Iterable[float | None] | None = None
    ) -> Answer:
        """Solve with the keyword arguments of `surfacelp.solve`, from the variables' `values` if given."""
        lasting, passing = _split(_in_our_words(options))
        # Taken out first, so that a solve that raises leaves nothing half updated behind.
        last, solver, self.answer, self._solver = self.answer, self._solver, None, None
        if last is not None and not (lasting == self._options and can_update(last.formulation, model)):
            last = None
        start = None if values is None else _start(model, list(values), last)
        if start is not None:
            passing["start"], last = start, None
        if last is None or solver is None:
            solver = Solver(model.problem, self.method, **lasting)
        else:
            model = update(solver, last.formulation, model)
        self.answer = Answer(model, solver.solve(**passing))
        self._solver, self._options = solver, lasting
        return self.answer


def _in_our_words(options: Mapping[str, Any]) -> dict[str, Any]:
    """Let a script keep the options that it gave another solver, where their meaning is plain."""
    ours: dict[str, Any] = {}
    for name, value in options.items():
        if str(name).lower() in _TIME_LIMITS:
            ours.setdefault("time_limit", value)
        elif str(name).lower() not in _GAPS:
            ours[name] = value
    return ours


def _split(options: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """The options that a `Solver` is made with, and those for one solve."""
    for name in ("method", "problem"):
        if name in options:
            raise InputError(f"Unknown option {name!r}. The solver's name chooses the method.")
    if not isinstance(options.get("start", ""), str):
        raise InputError("Option start takes only the name of a start; warm-start from the variables' values")
    lasting = {name: value for name, value in options.items() if name not in _PER_SOLVE}
    if lasting.get("threads") in (0, "0"):
        # Other solvers take zero to mean their default.
        del lasting["threads"]
    passing = {name: value for name, value in options.items() if name in _PER_SOLVE and value is not False}
    return lasting, passing


def _start(model: Formulation, values: list[float | None], last: Answer | None) -> FloatArray | None:
    """The point that `values` give, or None if they say nothing that the last vertex does not."""
    known = {}
    if last is not None and last.x is not None:
        known = dict(zip(last.formulation.cols.keys, last.x.tolist(), strict=True))
    if all(value in (None, known.get(key)) for key, value in zip(model.cols.keys, values, strict=True)):
        return None
    point = np.array(values, dtype=float)
    near_zero = np.clip(0.0, model.problem.col_lower, model.problem.col_upper)
    return np.where(np.isfinite(point), point, near_zero)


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


class _Tee:
    def __init__(self, streams: list[TextIO]) -> None:
        self._streams = streams

    def write(self, text: str) -> None:
        for stream in self._streams:
            stream.write(text)
            stream.flush()

    def flush(self) -> None:
        """Each write is flushed already."""


@contextmanager
def open_log(streams: Iterable[TextIO], path: "str | os.PathLike[str] | None") -> Iterator[Any]:
    """Give the `log=` argument that writes to each stream, and to the file if there is one."""
    targets = list(streams)
    with ExitStack() as stack:
        if path:
            try:
                targets.append(stack.enter_context(open(path, "w", encoding="utf-8")))
            except OSError as error:
                raise InputError(f"Cannot write the log file {path}: {error.strerror}") from None
        yield _Tee(targets) if targets else False
