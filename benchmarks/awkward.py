"""Work on models that are easy but awkwardly stated: other units, a held objective, long chains.

Name `units`, `held`, `grid` or `files` to run only that part.
"""

import csv
import statistics
import sys
import warnings
from collections.abc import Iterable
from functools import partial
from pathlib import Path

import numpy as np
import scipy.sparse as sp

sys.path.append(str(Path(__file__).resolve().parent.parent / "tests"))

import surfacelp
from common import chosen, optima, ours, problems, race, show, table
from plain import grid_world, is_right
from surfacelp.plugin import PeerAnswer
from surfacelp.problem import replace
from surfacelp_highs import peers

CASES = Path(__file__).resolve().parent.parent / "tests" / "cases"
LIMIT = 60
# A warm solve takes a fraction of a second, unless HiGHS has stalled.
WARM_LIMIT = 2
METHODS = ("halem", "auto")
UNIT = 1e6
VARIABLES = 20
GRIDS = [(side, discount) for side in (30, 37, 44) for discount in (0.99, 0.995, 0.999)]

Problems = Iterable[tuple[str, surfacelp.Problem]]


def apart(value: float, reference: float) -> float:
    return abs(value - reference) / max(1, abs(reference))


def in_other_units(problem: surfacelp.Problem) -> surfacelp.Problem:
    """Every variable is `UNIT` times as large, and the optimum is the same."""
    names = ("row_lower", "row_upper", "col_lower", "col_upper")
    return replace(problem, c=problem.c / UNIT, **{name: getattr(problem, name) * UNIT for name in names})


def units(models: Problems) -> str:
    rows, ratios = [], {method: [] for method in METHODS}
    for name, problem in models:
        cells = []
        for method in METHODS:
            usual, other = (ours(stated, method, LIMIT)[0] for stated in (problem, in_other_units(problem)))
            cells.append(f"{usual.steps:,}")
            if unsolved := {usual.status, other.status} - {"optimal"}:
                cells += [f"`{unsolved.pop()}`", "–"]
                continue
            ratios[method].append(max(other.steps, 1) / max(usual.steps, 1))
            cells += [f"{ratios[method][-1]:.2f}", f"{apart(other.objective, usual.objective):.0e}"]
        rows.append((name, *cells))
    most = (cell for found in ratios.values() for cell in ("", f"**{max(found, default=np.nan):.2f}**", ""))
    header = (cell for method in METHODS for cell in (f"`{method}`'s steps", "ratio", "optima differ by"))
    return table(("problem", *header), [*rows, ("most", *most)])


def held_at(problem: surfacelp.Problem, optimum: float) -> surfacelp.Problem:
    """The problem with one more row, which lets its objective be no worse than `optimum`."""
    level = optimum - problem.offset
    lower, upper = (-np.inf, level) if problem.sense == "min" else (level, np.inf)
    A = sp.vstack([problem.A, problem.c[None]])
    rows = np.r_[problem.row_lower, lower], np.r_[problem.row_upper, upper]
    costs = problem.c if problem.sense == "min" else -problem.c
    return surfacelp.Problem(costs, A, *rows, problem.col_lower, problem.col_upper)


def one_after_another(problem: surfacelp.Problem) -> tuple[int, int, int, int, int]:
    """Our steps and HiGHS's, then the solves that agree, that we leave open, and that HiGHS leaves open."""
    n = problem.c.size
    solver, highs = surfacelp.Solver(problem, time_limit=LIMIT), peers.loaded(problem)
    solver.solve()
    highs.run()
    highs.setOptionValue("simplex_strategy", 4)  # primal
    steps = their_steps = agree = open_to_us = open_to_them = 0
    for j in np.linspace(0, n - 1, VARIABLES).round():
        costs = 1.0 * (np.arange(n) == j)
        solver.set_costs(costs)
        result = solver.solve()
        highs.changeColsCost(n, np.arange(n, dtype=np.int32), costs)
        highs.setOptionValue("time_limit", highs.getRunTime() + WARM_LIMIT)  # its clock runs on
        highs.run()
        status = highs.modelStatusToString(highs.getModelStatus()).lower()
        steps += result.stats.steps
        their_steps += max(highs.getInfo().simplex_iteration_count, 0)
        open_to_us += result.status not in ("optimal", "unbounded")
        open_to_them += status not in ("optimal", "unbounded")
        if result.status == status == "optimal":
            agree += apart(result.objective, highs.getObjectiveValue()) <= 1e-6
        else:
            agree += result.status == status == "unbounded"
    return steps, their_steps, agree, open_to_us, open_to_them


def held(models: Problems) -> str:
    known, found = optima("netlib"), {}
    for name, problem in models:
        if name in known:
            found[name] = one_after_another(held_at(problem, float(known[name]["objective"])))
    # A solve counts as at least one step, or two steps against none would be an infinite ratio.
    ratios = {name: max(row[0], VARIABLES) / max(row[1], VARIABLES) for name, row in found.items()}
    worst = sorted(ratios, key=ratios.__getitem__, reverse=True)[:5]
    totals = np.sum(list(found.values()), axis=0)

    def line(name: str, counts: Iterable[int], ratio: float) -> tuple[str, ...]:
        cells = [f"{count:,}" for count in counts]
        return name, *cells[:2], f"{ratio:.2f}", *cells[2:]

    rows = [line(name, found[name], ratios[name]) for name in worst]
    rows.append(line(f"all {len(found)}", totals, totals[0] / max(totals[1], 1)))
    header = ("problem", "steps", "HiGHS", "ratio", "solves that agree", "our failures", "HiGHS's")
    mean = statistics.geometric_mean(ratios.values())
    return f"{table(header, rows)}\n\nThe geometric mean of the ratios is {mean:.2f}."


def grid(worlds: Iterable[tuple[int, float]]) -> str:
    methods, rows = ("halem", "dual_simplex"), []
    for side, discount in worlds:
        problem, truth = grid_world(side, discount)
        runs = {method: partial(surfacelp.solve, problem, method, time_limit=LIMIT) for method in methods}
        times = race(runs | {"HiGHS": partial(peers.ipm, problem, LIMIT)}, repeats=2)
        peer = times.pop("HiGHS")[1]
        cells = (
            f"{seconds / peer.seconds:.2f}"
            + ("" if is_right(result, truth) else f" ({fault(result.status)})")
            for seconds, result in times.values()
        )
        ending = "" if peer.status == "optimal" else f" ({fault(peer.status)})"
        rows.append((f"{side} × {side}", discount, f"{peer.seconds:.3g}{ending}", *cells))
    return table(("cells", "discount", "HiGHS, seconds", *(f"`{name}` / HiGHS" for name in methods)), rows)


def fault(status: str) -> str:
    return "wrong optimum" if status == "optimal" else f"`{status}`"


def as_expected(answer: PeerAnswer, row: dict[str, str]) -> bool:
    if answer.status != row["status"] or not row["objective"]:
        return answer.status == row["status"]
    optimum = float(row["objective"])
    return abs(answer.objective - optimum) <= 1e-6 * (abs(optimum) or 1)


def files(folders: Iterable[str]) -> str:
    rows = []
    for folder in folders:
        with open(CASES / folder / "expected.csv") as file:
            expected = {row["file"]: row for row in csv.DictReader(file)}
        with warnings.catch_warnings(action="ignore"):
            models = {name: surfacelp.read(CASES / folder / name) for name in expected}
        for method in METHODS:
            times = race({name: partial(ours, problem, method, LIMIT) for name, problem in models.items()})
            right = sum(as_expected(answer, expected[name]) for name, (_, (answer, _)) in times.items())
            seconds, slowest = max((seconds, name) for name, (seconds, _) in times.items())
            rows.append(
                (f"`{folder}/`", f"`{method}`", f"{right} of {len(times)}", slowest, f"{seconds:.3f}")
            )
    return table(("folder", "method", "right", "slowest file", "its seconds"), rows)


PARTS = {
    "units": lambda: units(problems("large")),
    "held": lambda: held(problems("netlib")),
    "grid": lambda: grid(GRIDS),
    "files": lambda: files(("plain", "rounded")),
}

if __name__ == "__main__":
    for part in chosen(PARTS):
        show(PARTS[part]())
