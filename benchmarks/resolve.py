"""Update, solve and verify with `Solver`, beside a warm highspy; and memory over many re-solves."""

import resource
import statistics
import time

import numpy as np

import surfacelp
from common import data_folder, publish, table
from surfacelp_highs.peers import loaded

NAMES = ("adlittle", "israel", "share2b", "scagr25", "boeing1", "sctap2")
UPDATES = 1000
CHANGE = 0.02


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


def timing_table(what: str) -> str:
    rows, ratios = [], []
    for name in NAMES:
        seconds = race_updates(surfacelp.read(data_folder() / "netlib" / f"{name}.mps.gz"), what)
        median, tail = 1e6 * np.percentile(seconds, [50, 99], axis=0)
        ratios.append((median[0] / median[1], tail[0] / tail[1]))
        figures = (*(f"{x:.0f}" for x in median), f"{ratios[-1][0]:.2f}", *(f"{x:.0f}" for x in tail))
        rows.append((name, *figures, f"{ratios[-1][1]:.2f}"))
    means = [f"**{statistics.geometric_mean(column):.2f}**" for column in zip(*ratios, strict=True)]
    header = (f"New {what}", "median, µs", "HiGHS", "ratio", "99th percentile, µs", "HiGHS", "ratio")
    return table(header, [*rows, ("geometric mean", "", "", means[0], "", "", means[1])])


def memory_line(solves: int = 100_000) -> str:
    problem = surfacelp.read(data_folder() / "netlib" / "adlittle.mps.gz")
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
    memory = memory_line()
    parts = [timing_table("costs"), timing_table("right-hand sides"), memory]
    publish("benchmarks-interfaces.md", "resolve", "\n\n".join(parts))
