"""A result, printed for a person."""

import re
from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from surfacelp.cli import program, terminal
from surfacelp.problem import Problem, col_labels
from surfacelp.result import PROVEN, Result, Status
from surfacelp.wording import counted, duration, number, small

_MOST_LINES = 30


def exit_code(result: Result) -> int:
    if result.status == Status.INTERRUPTED:
        return program.INTERRUPTED
    return program.ANSWERED if result.status in PROVEN else program.NO_ANSWER


def size_of(problem: Problem) -> str:
    m, n = problem.A.shape
    return f"{counted(m, 'row')}, {counted(n, 'column')}, {counted(problem.A.nnz, 'nonzero')}"


def print_summary(title: str, problem: Problem, method: str, result: Result) -> None:
    stats, residuals = result.stats, result.residuals
    terminal.say(f"Problem    {title}: {size_of(problem)}")
    terminal.say(f"Status     {result.status}", bold=True)
    for sentence in re.split(r"(?<=\.) (?=A tolerance|The model misses)", result.message):
        terminal.say(f"           {sentence}")
    if result.objective is not None:
        kind = f"{problem.sense}imum" if result.status == Status.OPTIMAL else "feasible, not proven best"
        terminal.say(f"Objective  {number(result.objective, 15)} ({kind})", bold=True)
    if result.bound is not None and result.status != Status.OPTIMAL:
        side = "at least" if problem.sense == "min" else "at most"
        terminal.say(f"Bound      {number(result.bound, 15)} (the objective is {side} this)")
    if residuals is not None and result.status == Status.OPTIMAL:
        errors = f"primal {small(residuals.primal)}, dual {small(residuals.dual)}, gap {small(residuals.gap)}"
        terminal.say(f"Residuals  {errors}")
    steps = (
        counted(stats.start_steps, "start step"),
        counted(stats.moves, "move"),
        counted(stats.scrolls, "scroll"),
        counted(stats.finish_steps, "finish step"),
    )
    who = method if result.method in ("", method.lower()) else f"{method}, by {result.method}"
    terminal.say(f"Work       {who}, {duration(stats.seconds)}: {', '.join(steps)}")


def print_point(problem: Problem, x: NDArray[np.float64], show_all: bool) -> None:
    names = col_labels(problem)
    shown = np.arange(x.size) if show_all else np.flatnonzero(x)
    print_some(["Variable", "Value"], shown, lambda j: [names[j], number(x[j], 10)], show_all)
    if shown.size < x.size:
        terminal.say(f"Not listed: {counted(x.size - shown.size, 'variable')} at 0.")


def print_some(
    header: Sequence[str], members: NDArray[np.intp], line: Callable[[int], Sequence[str]], show_all: bool
) -> None:
    """Print a line for each member, or only for the first ones of many."""
    shown = members if show_all else members[:_MOST_LINES]
    terminal.say()
    if shown.size:
        terminal.table(header, map(line, shown.tolist()))
    if shown.size < members.size:
        terminal.say(f"... and {members.size - shown.size:,} more, which --all prints.")
