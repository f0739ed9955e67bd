"""Update, solve and verify with `Solver`, beside a warm highspy; and memory over many re-solves."""

import resource
import statistics
import time
from collections.abc import Callable, Iterator
from functools import partial
from itertools import product
from typing import Any

import numpy as np

import surfacelp
from common import data_folder, publish, show, span, table
from surfacelp_highs.peers import loaded

NAMES = ("adlittle", "israel", "share2b", "scagr25", "boeing1", "sctap2")
MID_SIZED = ("scagr25", "boeing1", "sctap2", "ship04l", "bandm", "stocfor2", "25fv47", "czprob")
UPDATES, APPENDS, ENTRIES = 1000, 40, 10
CHANGE = 0.02
TINY, SLIGHT_CHANGE = ("afiro", "sc50a"), 1e-4


Update = tuple[Callable[[], surfacelp.Result], Callable[[], object]]
"""Our change with its solve, and the same change in HiGHS."""


def new_costs(solver: surfacelp.Solver, highs: Any, rng: np.random.Generator) -> Iterator[Update]:
    first = solver.problem
    cols = np.arange(first.c.size, dtype=np.int32)
    for _ in range(UPDATES):
        c = first.c * rng.normal(1, CHANGE, cols.size)
        yield then_solve(solver, solver.set_costs, c), partial(highs.changeColsCost, cols.size, cols, c)


def new_sides(solver: surfacelp.Solver, highs: Any, rng: np.random.Generator) -> Iterator[Update]:
    first = solver.problem
    rows = np.arange(first.row_lower.size, dtype=np.int32)
    for _ in range(UPDATES):
        sides = rng.normal(1, CHANGE, rows.size) * [first.row_lower, first.row_upper]
        theirs = partial(highs.changeRowsBounds, rows.size, rows, *sides)
        yield then_solve(solver, solver.set_row_bounds, *sides), theirs


def one_more_row(solver: surfacelp.Solver, highs: Any, rng: np.random.Generator) -> Iterator[Update]:
    """A cut through a few of the columns that are in use."""
    for _ in range(APPENDS):
        if (x := solver.solve().x) is None:
            return
        at = np.sort(rng.permutation(np.flatnonzero(x > 0))[:ENTRIES]).astype(np.int32)
        row = np.zeros(x.size)
        row[at] = rng.uniform(0.5, 2, at.size)
        most = (1 - CHANGE) * float(row @ x)
        theirs = partial(highs.addRow, -np.inf, most, at.size, at, row[at])
        yield then_solve(solver, solver.add_rows, row, -np.inf, most), theirs


def one_more_column(solver: surfacelp.Solver, highs: Any, rng: np.random.Generator) -> Iterator[Update]:
    """A mix of two columns, at a little less than its price."""
    first = solver.problem
    for _ in range(APPENDS):
        column = first.A[:, rng.choice(first.c.size, 2)] @ rng.uniform(0.5, 1, 2)
        price, at = float(solver.solve().row_duals @ column), np.flatnonzero(column).astype(np.int32)
        cost = price - CHANGE * (1 + abs(price))
        theirs = partial(highs.addCol, cost, 0, 10, at.size, at, column[at])
        yield then_solve(solver, solver.add_cols, cost, column, 0, 10), theirs


def branches(solver: surfacelp.Solver, highs: Any, rng: np.random.Generator) -> Iterator[Update]:
    """One column is held below its value, and the solve begins at the first optimum's basis."""
    first, root, basis = solver.problem, solver.solve(), highs.getBasis()

    def theirs(j: int, most: float) -> None:
        highs.changeColBounds(j, first.col_lower[j], most)
        highs.setBasis(basis)

    for j in rng.choice(np.flatnonzero(root.x > first.col_lower + 1e-6), 3 * APPENDS).tolist():
        most = float(root.x[j] - 0.1 * min(root.x[j] - first.col_lower[j], abs(root.x[j])))
        ours = then_solve(solver, solver.set_col_bounds, None, most, j, start=root.basis)
        yield ours, partial(theirs, j, most)
        solver.set_col_bounds(None, first.col_upper[j], j)
        highs.changeColBounds(j, first.col_lower[j], first.col_upper[j])


def then_solve(solver: surfacelp.Solver, change: Callable[..., None], *data: Any, **options: Any) -> Any:
    return lambda: change(*data) or solver.solve(**options)


def race_updates(problem: surfacelp.Problem, updates: Callable[..., Iterator[Update]]) -> np.ndarray:
    """Seconds for each update: ours, then HiGHS's. Each side gets the same data, in turn."""
    solver, highs, seconds = surfacelp.Solver(problem), loaded(problem), []
    solver.solve()
    highs.run()
    for ours, theirs in updates(solver, highs, np.random.default_rng(0)):
        began = time.perf_counter()
        result = ours()
        between = time.perf_counter()
        theirs()
        highs.run()
        seconds.append((between - began, time.perf_counter() - between))
        if result.status != highs.modelStatusToString(highs.getModelStatus()).lower():
            raise SystemExit(f"The solvers disagree at update {len(seconds)}: {result.status}")
        if result.objective is not None and not np.isclose(result.objective, highs.getObjectiveValue()):
            raise SystemExit(f"The optima differ at update {len(seconds)}")
    return np.array(seconds)


def timing(updates: Callable[..., Iterator[Update]], names: tuple[str, ...]) -> str:
    rows, ratios = [], []
    for name in names:
        median, tail = 1e6 * np.percentile(race_updates(netlib(name), updates), [50, 99], axis=0)
        ratios.append((median[0] / median[1], tail[0] / tail[1]))
        figures = (*(f"{x:.0f}" for x in median), f"{ratios[-1][0]:.2f}", *(f"{x:.0f}" for x in tail))
        rows.append((name, *figures, f"{ratios[-1][1]:.2f}"))
    means = [f"**{statistics.geometric_mean(column):.2f}**" for column in zip(*ratios, strict=True)]
    what = updates.__name__.replace("_", " ")
    header = (what, "median, µs", "HiGHS", "ratio", "99th percentile, µs", "HiGHS", "ratio")
    show(table(header, [*rows, ("geometric mean", "", "", means[0], "", "", means[1])]))
    return f"{span(median for median, _ in ratios)}; geometric mean {means[0].strip('*')}"


def warm_auto() -> str:
    """Over a cold solve's time: after the CO2 cap, which is the last row, is halved, and after a limit."""
    problem = surfacelp.read(data_folder() / "scaling" / "pypsa-hydrogen-10x438.mps.gz")
    solver = surfacelp.Solver(problem, "auto")
    whole = solver.solve().stats.seconds
    solver.set_row_bounds(upper=problem.row_upper[-1] / 2, index=-1)
    halved = solver.solve().stats.seconds / surfacelp.solve(solver.problem, "auto").stats.seconds
    resumed = []
    for share in (0.2, 0.5, 0.8):
        solver = surfacelp.Solver(problem, "auto")
        resumed.append(
            sum(solver.solve(time_limit=each).stats.seconds for each in (share * whole, 60)) / whole
        )
    return f"{halved:.2f} after a new cap, and {span(resumed)} in two parts"


def race_idle_updates(problem: surfacelp.Problem, what: str) -> np.ndarray:
    """Seconds for updates too slight for a step: ours, HiGHS's, and HiGHS's until it has given its point."""
    m, n = problem.A.shape
    rows, cols, j = np.arange(m, dtype=np.int32), np.arange(n, dtype=np.int32), int(abs(problem.c).argmax())
    solver, highs = surfacelp.Solver(problem), loaded(problem)
    seconds = np.empty((UPDATES, 3))
    for update in range(UPDATES):
        factor = 1 + SLIGHT_CHANGE * (update % 2)
        c, lower, upper = problem.c * factor, problem.row_lower * factor, problem.row_upper * factor
        cost = float(c[j])
        ours, our_data, theirs, their_data = {
            "one cost": (solver.set_costs, (cost, j), highs.changeColCost, (j, cost)),
            "all costs": (solver.set_costs, (c,), highs.changeColsCost, (n, cols, c)),
            "all right-hand sides": (
                solver.set_row_bounds, (lower, upper), highs.changeRowsBounds, (m, rows, lower, upper)
            ),
        }[what]  # fmt: skip
        began = time.perf_counter()
        ours(*our_data)
        result = solver.solve()
        between = time.perf_counter()
        theirs(*their_data)
        highs.run()
        ran = time.perf_counter()
        objective, _ = highs.getObjectiveValue(), highs.getSolution().col_value
        seconds[update] = between - began, ran - between, time.perf_counter() - between
        if not np.isclose(result.objective, objective, rtol=1e-9) or (update > 1 and result.stats.steps):
            raise SystemExit(f"The optima differ, or a step was taken, at update {update}")
    return seconds


def idle() -> str:
    shop = surfacelp.Problem([3, 5], [[1, 0], [0, 2], [3, 2]], row_upper=[4, 12, 18], sense="max")
    problems = {"3 × 2": shop} | {name: netlib(name) for name in TINY}
    rows, ratios = [], []
    for (name, problem), what in product(problems.items(), ("one cost", "all costs", "all right-hand sides")):
        ours, run, read = 1e6 * np.median(race_idle_updates(problem, what), axis=0)
        ratios.append((ours / read, ours / run))
        rows.append((f"{name}, {what}", f"{ours:.0f}", f"{read:.0f}", f"{ours / read:.2f}", f"{run:.0f}"))
    show(table(("No step", "median, µs", "HiGHS", "ratio", "HiGHS, its answer unread"), rows))
    return "{}, or {} if its answer is left unread".format(*map(span, zip(*ratios, strict=True)))


def netlib(name: str) -> surfacelp.Problem:
    return surfacelp.read(data_folder() / "netlib" / f"{name}.mps.gz")


def memory_line(solves: int = 100_000) -> str:
    problem = netlib("adlittle")
    solver, rng, peaks = surfacelp.Solver(problem), np.random.default_rng(0), []
    for count in (1000, solves):
        for step in range(count):
            solver.set_costs(problem.c * rng.normal(1, CHANGE, problem.c.size))
            if step % 10 == 0:
                solver.set_row_bounds(upper=problem.row_upper + rng.uniform(0, 0.1, problem.row_upper.size))
            solver.solve()
        peaks.append(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
    growth = peaks[1] - peaks[0]
    return f"Over {solves:,} re-solves of adlittle, after the first 1,000, peak memory grew by {growth} kB."


if __name__ == "__main__":
    show(memory_line())
    publish("new-costs", timing(new_costs, NAMES))
    publish("new-bounds", timing(new_sides, NAMES))
    publish("new-row", timing(one_more_row, MID_SIZED))
    publish("new-column", timing(one_more_column, MID_SIZED))
    publish("saved-basis", timing(branches, MID_SIZED))
    publish("warm-auto", warm_auto())
    publish("no-step", idle())
