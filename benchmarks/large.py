"""Large generated models beside HiGHS: time, steps and memory. Each solve has a process of its own."""

import multiprocessing
import re
import time
from pathlib import Path
from typing import Any

import numpy as np

import surfacelp
from common import publish, table
from surfacelp import generators
from surfacelp_highs import peers

LIMIT = 400
MODELS = {
    "transportation": (generators.transportation, [(80, 125), (250, 400)]),
    "production planning": (generators.production_planning, [(62, 52), (620, 52)]),
}


def _megabytes(field: str) -> float:
    return int(re.findall(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())[0]) / 1024


def _solve(problem: surfacelp.Problem, options: dict[str, Any] | None, presolve: bool) -> tuple[Any, ...]:
    """Status, objective, seconds, steps and the growth of peak memory. No options means HiGHS."""
    warm_up = generators.transportation(5)
    surfacelp.solve(warm_up), peers.default(warm_up, 1)
    Path("/proc/self/clear_refs").write_text("5")  # resets this process's peak
    before, began = _megabytes("VmRSS"), time.perf_counter()
    if options is None:
        answer = peers.default(problem, LIMIT, presolve)
        figures = answer.status, answer.objective, answer.seconds, f"{answer.steps:,}"
    else:
        result = surfacelp.solve(problem, presolve=presolve, time_limit=LIMIT, **options)
        stats = result.stats
        steps = " + ".join(
            f"{n:,}" for n in (stats.start_steps, stats.moves, stats.scrolls, stats.finish_steps)
        )
        figures = result.status, result.objective, time.perf_counter() - began, steps
    return *figures, _megabytes("VmHWM") - before


def heat(
    problem: surfacelp.Problem, entrants: list[dict[str, Any] | None], presolve: bool = True
) -> list[Any]:
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        runs = [pool.apply(_solve, (problem, options, presolve)) for options in entrants]
    optima = [objective for status, objective, *_ in runs if status == "optimal"]
    if not np.allclose(optima, optima[0], rtol=1e-9):
        raise SystemExit(f"The optima differ: {optima}")
    return [
        (f"{seconds:.3g}" if status == "optimal" else f"over {LIMIT}", steps, f"{memory:.0f}")
        for status, _, seconds, steps, memory in runs
    ]


def cut_cubes() -> str:
    rows = []
    for n in (400, 10_000, 100_000):
        for presolve in (True, False):
            ours, highs = heat(generators.cut_cube(n), [{}, None], presolve)
            rows.append((f"{n:,}", "on" if presolve else "off", ours[0], highs[0], ours[1]))
    return table(("variables", "presolve", "seconds", "HiGHS", "start + moves + scrolls + finish"), rows)


def models() -> str:
    rows = []
    for name, (generate, sizes) in MODELS.items():
        for size in sizes:
            problem = generate(*size)
            ours, steepest, highs = heat(problem, [{}, {"rule": "steepest"}, None])
            shape = f"{problem.A.shape[0]:,} × {problem.A.shape[1]:,}", f"{problem.A.nnz:,}"
            rows.append((name, *shape, ours[0], steepest[0], highs[0], ours[1], highs[1], ours[2], highs[2]))
    header = ("model", "size", "nonzeros", "seconds", "steepest", "HiGHS", "start + moves + scrolls + finish")
    return table((*header, "HiGHS steps", "MB", "HiGHS MB"), rows)


if __name__ == "__main__":
    publish("benchmarks.md", "cut-cube", cut_cubes())
    publish("benchmarks.md", "large", models())
