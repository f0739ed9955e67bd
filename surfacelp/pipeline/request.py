"""The arguments of a solve, checked."""

import shlex
import sys
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from io import BufferedIOBase, RawIOBase
from os import PathLike
from typing import Any, TextIO

import numpy as np

from surfacelp.arrays import as_vector
from surfacelp.contract.method import Method
from surfacelp.contract.progress import Progress
from surfacelp.contract.registry import load_method, load_start
from surfacelp.errors import InputError
from surfacelp.kernel.position import Position
from surfacelp.options import Settings, parse_options, parse_settings
from surfacelp.problem import Problem, as_point
from surfacelp.proof.allowances import Tolerances
from surfacelp.result import Basis, Result
from surfacelp.system.live_line import LiveLine

_SETTINGS = frozenset(setting.name for setting in fields(Settings))
_OBJECTS = frozenset({"start", "callback", "log", "comm", "launcher"})


@dataclass(slots=True)
class Request:
    name: str
    method: Method
    settings: Settings
    start: Any
    callback: Callable[[Progress], object] | None
    log: TextIO | None
    comm: Any
    launcher: list[str] | None
    live: LiveLine | None = None
    tolerances: Tolerances = field(init=False)
    is_plain: bool = field(init=False)
    """Whether it asks for an answer alone: from no given start, unwatched, and in this process."""
    as_given: bool = field(init=False)
    """Whether it asks for the method's own path. A basis to start from does not."""
    presolves: bool = field(init=False)
    scales: bool = field(init=False)

    def __post_init__(self) -> None:
        settings, method, start = self.settings, self.method, self.start
        self.tolerances = Tolerances(settings.feasibility_tolerance, settings.optimality_tolerance)
        has_no_objects = start is self.callback is self.log is self.comm is self.launcher is self.live is None
        self.is_plain = (
            has_no_objects and settings.ranks == 1 and not settings.record_path and settings.time_limit != 0
        )
        is_basis = isinstance(start.basis if isinstance(start, Result) else start, Basis)
        self.as_given = settings.record_path or not (start is None or is_basis)
        self.presolves = settings.presolve and method.wants_presolve and not self.as_given
        self.scales = settings.scale and method.wants_presolve and (method.ignores_scale or not self.as_given)


def make_request(name: str, arguments: Mapping[str, Any]) -> Request:
    """Sort keyword arguments into the core's settings and the method's options, and check both."""
    method = load_method(name)
    settings = parse_settings({key: arguments[key] for key in arguments if key in _SETTINGS})
    own = {key: value for key, value in arguments.items() if key not in _SETTINGS and key not in _OBJECTS}
    callback, log = arguments.get("callback"), arguments.get("log", False)
    if callback is not None and not callable(callback):
        raise InputError(f"callback is {callback!r}; it must be a function that takes the progress")
    return Request(
        name.lower(),
        method(parse_options(method.Options, own)),
        settings,
        arguments.get("start"),
        callback,
        None if isinstance(log, LiveLine) else _stream(log),
        arguments.get("comm"),
        _launcher(arguments.get("launcher")),
        log if isinstance(log, LiveLine) else None,
    )


def _launcher(launcher: Any) -> list[str] | None:
    """Text is split as a shell would split it, but nothing in it is expanded."""
    if launcher is None:
        return None
    try:
        words = shlex.split(launcher) if isinstance(launcher, str) else launcher
    except ValueError as error:
        raise InputError(f"launcher is {launcher!r}, which cannot be split into words: {error}") from None
    words = [words] if isinstance(words, PathLike) else words
    if not (
        isinstance(words, list | tuple) and words and all(isinstance(w, str | int | PathLike) for w in words)
    ):
        raise InputError(f"launcher is {launcher!r}; it must be a command, as text or as a list of words")
    return [str(word) for word in words]


def _stream(log: Any) -> TextIO | None:
    if hasattr(log, "write") and not isinstance(log, RawIOBase | BufferedIOBase):
        return log
    if not (log is None or isinstance(log, int | np.bool_)):
        raise InputError(f"log is {log!r}; it must be True, False or a text stream")
    return sys.stderr if log else None


def checked_start(problem: Problem, start: Any) -> Position | Callable[..., Any] | None:
    """Return `start` as a position, or as the function that finds one."""
    if isinstance(start, Result):
        start = start.x if start.basis is None else start.basis
    if start is None or isinstance(start, str):
        return None if start is None else load_start(start)
    if isinstance(start, Basis):
        return Position(None, checked_basis(problem, start))
    return Position(as_point(problem, start, "start"), None)


def checked_basis(problem: Problem, basis: Basis) -> Basis:
    m, n = problem.A.shape
    return Basis(_states(basis.cols, n, "column"), _states(basis.rows, m, "row"))


def _states(values: Any, size: int, unit: str) -> Any:
    states = as_vector(values, size, f"the start basis's list of {unit}s", unit)
    known = np.clip(states, Basis.BASIC, Basis.FREE).round() == states
    if not known.all():
        at = int(known.argmin())
        raise InputError(f"The start basis has the state {states[at]:g} at {unit} {at}; states are 0 to 3")
    return states.astype(np.int8)
