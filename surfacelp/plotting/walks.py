"""Runs the methods and keeps what a picture needs."""

import warnings
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from surfacelp.contract.progress import Progress
from surfacelp.contract.registry import distinct_methods, load_method
from surfacelp.errors import InputError, MissingExtraError
from surfacelp.pipeline.solving import solve
from surfacelp.problem import Problem
from surfacelp.result import Result, Status
from surfacelp.wording import counted

DRAWN_SIZES = (2, 3)


@dataclass
class Walk:
    method: str
    result: Result
    steps: list[int] = field(default_factory=list)
    """The count of all steps at each point on the surface."""
    objectives: list[float] = field(default_factory=list)

    @property
    def label(self) -> str:
        stats, status = self.result.stats, self.result.status
        counts = [counted(stats.moves, "move")]
        counts += [counted(stats.finish_steps, "finish step")] if stats.finish_steps else []
        counts += [] if status == Status.OPTIMAL else [status.replace("_", " ")]
        return f"{self.method}: {', '.join(counts)}"


def take_walks(problem: Problem, names: str | Iterable[str] | None, **options: Any) -> list[Walk]:
    if names is None:
        return _every_walk(problem, options)
    if not isinstance(names, Iterable):
        raise InputError(f"methods must be a name or a list of names, not a {type(names).__name__}")
    chosen = [names] if isinstance(names, str) else list(names)
    if not chosen:
        raise InputError("methods is empty; name at least one, or pass None for all")
    return [_walk(problem, name, options) for name in chosen]


def _every_walk(problem: Problem, options: dict[str, Any]) -> list[Walk]:
    walks, refusals = [], {}
    # A method that presolves for itself is another solver, which shows none of its points.
    for name in (name for name in distinct_methods() if load_method(name).wants_presolve):
        try:
            walks.append(_walk(problem, name, options))
        except MissingExtraError:
            continue
        except InputError as error:
            refusals[name] = error
    if not walks:
        raise next(iter(refusals.values()), InputError("No installed method shows its steps"))
    for name, refusal in refusals.items():
        warnings.warn(f"{name} is left out: {refusal}", stacklevel=4)
    return walks


def _walk(problem: Problem, name: str, options: dict[str, Any]) -> Walk:
    steps: list[int] = []
    objectives: list[float] = []

    def note(progress: Progress) -> None:
        if progress.objective is not None:
            steps.append(progress.stats.steps)
            objectives.append(progress.objective)

    # A path takes memory for every variable at every step, so only one that will be drawn is kept.
    watching = (
        {"record_path": True} if problem.c.size in DRAWN_SIZES else {"callback": note, "presolve": False}
    )
    result = solve(problem, name, **watching | options)
    if result.status == Status.INTERRUPTED:
        raise KeyboardInterrupt
    if result.objective is not None:
        steps.append(result.stats.steps)
        objectives.append(result.objective)
    return Walk(name, result, steps, objectives)
