"""`surfacelp explain`."""

from collections.abc import Iterator
from typing import Any

import click
import numpy as np

import surfacelp
from surfacelp.analysis.conflicts import Conflict
from surfacelp.analysis.ranges import Ranging
from surfacelp.arrays import FloatArray
from surfacelp.cli import answer, arguments, ranks, terminal
from surfacelp.kernel.tolerances import ACTIVE
from surfacelp.pipeline.request import make_request
from surfacelp.problem import Problem, col_labels, nearer_bounds, row_labels
from surfacelp.result import Result, Status
from surfacelp.wording import counted, number

_TERMS_SHOWN = 5


@click.command()
@arguments.problem_file
@arguments.method
@arguments.options("method")
@arguments.relax
@arguments.time_limit
@arguments.tolerances
@arguments.show_all
def explain(
    file: str, method: str, options: tuple[str, ...], relax: bool, show_all: bool, **flags: Any
) -> int:
    """Show the conflict, the unbounded ray, or prices and ranges."""
    settings = arguments.key_values(options, **flags)
    make_request(method, settings)
    problem = surfacelp.read(file, relax)
    result = ranks.solve(problem, method, **settings)
    answer.print_summary(file, problem, method, result)
    if result.status == Status.OPTIMAL:
        ranges = surfacelp.ranging(problem, result)
        print_binding_rows(problem, result, ranges, show_all)
        _print_costs(problem, result, ranges, show_all)
    elif result.status == Status.INFEASIBLE:
        tolerances = {name: value for name, value in settings.items() if name.endswith("_tolerance")}
        _print_conflict(problem, surfacelp.conflict(problem, **tolerances), show_all)
    elif result.status == Status.UNBOUNDED:
        _print_direction(problem, result, show_all)
    return answer.exit_code(result)


def print_binding_rows(problem: Problem, result: Result, ranges: Ranging, show_all: bool) -> None:
    assert result.x is not None and result.row_duals is not None
    names, prices, activities = row_labels(problem), result.row_duals, problem.A @ result.x
    bounds = nearer_bounds(problem, activities)
    binding = (prices != 0) | (abs(activities - bounds) <= ACTIVE * (abs(problem.A) @ abs(result.x)))
    signs = np.where(
        problem.row_lower == problem.row_upper, "=", np.where(bounds < problem.row_upper, ">=", "<=")
    )

    def line(i: int) -> list[str]:
        figures = prices[i], ranges.rhs_lower[i], ranges.rhs_upper[i]
        return [names[i], f"{signs[i]} {number(bounds[i])}", *map(number, figures)]

    terminal.say()
    terminal.say(f"Binding rows: {np.count_nonzero(binding):,} of {binding.size:,}", bold=True)
    if binding.any():
        terminal.say("A price is the objective's change per unit rise of the bound, within its range.")
        header = ["Row", "Bound", "Price", "Lowest bound", "Highest"]
        answer.print_some(header, _largest_first(np.flatnonzero(binding), prices), line, show_all)


def _print_costs(problem: Problem, result: Result, ranges: Ranging, show_all: bool) -> None:
    assert result.x is not None and result.reduced_costs is not None
    names = col_labels(problem)
    columns = result.x, result.reduced_costs, problem.c, ranges.cost_lower, ranges.cost_upper
    terminal.say()
    terminal.say("Variables", bold=True)
    terminal.say("The point stays optimal while any one cost moves within its range.")
    answer.print_some(
        ["Variable", "Value", "Reduced cost", "Cost", "Lowest cost", "Highest"],
        np.argsort(result.x == 0, kind="stable"),
        lambda j: [names[j], *(number(column[j]) for column in columns)],
        show_all,
    )


def _print_direction(problem: Problem, result: Result, show_all: bool) -> None:
    assert result.x is not None and result.ray is not None
    names, ray = col_labels(problem), result.ray / abs(result.ray).max()
    columns, slope = (result.x, ray, problem.c * ray), float(problem.c @ ray)
    terminal.say()
    terminal.say("Unbounded direction", bold=True)
    terminal.say(
        f"These variables can move together for ever. Each step changes the objective by {slope:+.8g}."
    )
    terminal.say("One of them may lack a bound or a constraint, or have a cost of the wrong sign.")
    answer.print_some(
        ["Variable", "From", "Change a step", "Effect on objective"],
        _largest_first(np.flatnonzero(ray), columns[2]),
        lambda j: [names[j], *(number(column[j]) for column in columns)],
        show_all,
    )


def _print_conflict(problem: Problem, conflict: Conflict, show_all: bool) -> None:
    terminal.say()
    size = f"{counted(conflict.rows.size, 'row')} and {counted(conflict.cols.size, 'bound')}"
    terminal.say(f"Conflict: {size}", bold=True)
    terminal.say("These cannot all hold. Without any one of them, the others can.")
    terminal.say()
    terminal.table(["Kind", "Name", "Requires"], _members(problem, conflict, show_all), text_columns=3)


def _members(problem: Problem, conflict: Conflict, show_all: bool) -> Iterator[list[str]]:
    rows, cols, A = row_labels(problem), col_labels(problem), problem.A.tocsr()
    for i, side in zip(conflict.rows, conflict.row_sides, strict=True):
        entries = slice(A.indptr[i], A.indptr[i + 1])
        body = _sum([cols[j] for j in A.indices[entries]], A.data[entries], show_all)
        yield ["row", rows[i], _requirement(body, side, problem.row_lower[i], problem.row_upper[i])]
    for j, side in zip(conflict.cols, conflict.col_sides, strict=True):
        yield ["bound", cols[j], _requirement(cols[j], side, problem.col_lower[j], problem.col_upper[j])]


def _requirement(body: str, side: str, lower: float, upper: float) -> str:
    if side == "both":
        return f"{number(lower, 15)} <= {body} <= {number(upper, 15)}"
    text = f"{body} >= {number(lower, 15)}" if side == "lower" else f"{body} <= {number(upper, 15)}"
    return f"{text}  (half of an equation)" if lower == upper else text


def _sum(names: list[str], coefficients: FloatArray, show_all: bool) -> str:
    shown = names if show_all else names[:_TERMS_SHOWN]
    terms = [
        f"{'-' if value < 0 else '+'} {'' if abs(value) == 1 else number(abs(value)) + ' '}{name}"
        for name, value in zip(shown, coefficients, strict=False)
    ]
    if len(shown) < len(names):
        terms.append(f"+ ({counted(len(names) - len(shown), 'more term')})")
    return " ".join(terms).removeprefix("+ ") or "0"


def _largest_first(members: Any, sizes: FloatArray) -> Any:
    return members[np.argsort(-abs(sizes[members]), kind="stable")]
