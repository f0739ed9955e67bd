"""Update, solve and verify with `Solver`, beside a warm highspy; and memory over many re-solves."""

import resource
import statistics
import time
from itertools import product

import numpy as np

import surfacelp
from common import data_folder, publish, show, span, table
from surfacelp_highs.peers import loaded

NAMES = ("adlittle", "israel", "share2b", "scagr25", "boeing1", "sctap2")
UPDATES = 1000
CHANGE = 0.02
TINY, SLIGHT_CHANGE = ("afiro", "sc50a"), 1e-4


def race_updates(problem: surfacelp.Problem, what: str) -> np.ndarray:
    """Seconds for each update: ours, then HiGHS's. Each side gets the same data, in turn."""
    m, n = problem.A.shape
    rng, rows, cols = np.random.default_rng(0), np.arange(m, dtype=np.int32), np.arange(n, dtype=np.int32)
    solver, highs = surfacelp.Solver(problem), loaded(problem)
    solver.solve()
    highs.run()
    seconds = np.empty((UPDATES, 2))
    for update in range(UPDATES):
        c, factor = problem.c * rng.normal(1, CHANGE, n), rng.normal(1, CHANGE, m)
        lower, upper = problem.row_lower * factor, problem.row_upper * factor
        began = time.perf_counter()
        solver.set_costs(c) if what == "costs" else solver.set_row_bounds(lower, upper)
        result = solver.solve()
        between = time.perf_counter()
        highs.changeColsCost(n, cols, c) if what == "costs" else highs.changeRowsBounds(m, rows, lower, upper)
        highs.run()
        seconds[update] = between - began, time.perf_counter() - between
        if result.status != highs.modelStatusToString(highs.getModelStatus()).lower():
            raise SystemExit(f"The solvers disagree at update {update}: {result.status}")
        if result.objective is not None and not np.isclose(
            result.objective, highs.getObjectiveValue(), rtol=1e-7
        ):
            raise SystemExit(f"The optima differ at update {update}")
    return seconds


def timing(what: str) -> str:
    rows, ratios = [], []
    for name in NAMES:
        seconds = race_updates(netlib(name), what)
        median, tail = 1e6 * np.percentile(seconds, [50, 99], axis=0)
        ratios.append((median[0] / median[1], tail[0] / tail[1]))
        figures = (*(f"{x:.0f}" for x in median), f"{ratios[-1][0]:.2f}", *(f"{x:.0f}" for x in tail))
        rows.append((name, *figures, f"{ratios[-1][1]:.2f}"))
    means = [f"**{statistics.geometric_mean(column):.2f}**" for column in zip(*ratios, strict=True)]
    header = (f"New {what}", "median, µs", "HiGHS", "ratio", "99th percentile, µs", "HiGHS", "ratio")
    show(table(header, [*rows, ("geometric mean", "", "", means[0], "", "", means[1])]))
    return f"{span(median for median, _ in ratios)}; geometric mean {means[0].strip('*')}"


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
    publish("new-costs", timing("costs"))
    publish("new-bounds", timing("right-hand sides"))
    publish("no-step", idle())
