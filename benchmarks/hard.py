"""The LPs that no simplex method solves soon. Name `energy`, `hard` or `rough` to make only that table."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from statistics import geometric_mean
from typing import NamedTuple

import numpy as np

import surfacelp
from common import chosen, in_own_process, optima, ours, problems, publish, race, show, table, tally
from surfacelp.contract.task import Task, Terms
from surfacelp.engine import Engine
from surfacelp.plugin import Budget, Executor, FloatArray, Model, Outcome, PeerAnswer, Step
from surfacelp.presolve.working_model import WorkingModel
from surfacelp_apex.interleaved.iteration import Iteration
from surfacelp_highs import peers

LIMIT, ENERGY_LIMIT, ROUGH = 60.0, 120.0, 1e-4
# HiGHS does not look at its clock in every stage, so a process is ended this long after its limit.
GRACE = 3.0
THEIRS = {"IPX": "ipx", "simplex": "default", "HiPO": "hipo"}


def require_hipo() -> None:
    """HiGHS runs its simplex method in silence if it cannot run the one that is asked for."""
    if peers.highspy.Highs().setOptionValue("solver", "hipo") != peers.highspy.HighsStatus.kOk:
        raise SystemExit("HiPO needs highspy-extras at exactly highspy's version; 1.16.0 has both.")


class Entry(NamedTuple):
    """A run that has no optimum within the limit counts as that long."""

    seconds: float
    method: str
    objective: float | None
    megabytes: float

    def cells(self) -> list[str]:
        ended = (f"{self.seconds:.1f}", self.method) if self.objective is not None else ("–", "")
        return [*ended, f"{self.megabytes:.0f}"]


def entry(run: Callable[[], tuple[PeerAnswer, str]], limit: float) -> Entry:
    found, megabytes = in_own_process(run, limit + GRACE)
    if found is None or found[0].status != "optimal" or found[0].seconds > limit:
        return Entry(limit, "", None, megabytes)
    return Entry(found[0].seconds, found[1], found[0].objective, megabytes)


def by_auto(problem: surfacelp.Problem, limit: float) -> tuple[PeerAnswer, str]:
    answer, result = ours(problem, "auto", limit)
    return answer if result.has_basis else replace(answer, status="no basis"), result.method


def by_highs(problem: surfacelp.Problem, method: str, limit: float) -> tuple[PeerAnswer, str]:
    return peers.run(THEIRS[method], problem, limit), method


def best_of_highs(problem: surfacelp.Problem, limit: float) -> Entry:
    """Each method is stopped once it can no longer be the best. If none ends, the least memory counts."""
    best = Entry(limit, "", None, np.inf)
    for method in THEIRS:
        new = entry(partial(by_highs, problem, method, best.seconds), best.seconds)
        if new.objective is not None or (best.objective is None and new.megabytes < best.megabytes):
            best = new
    return best


def to_a_basis(folder: str, limit: float) -> None:
    require_hipo()
    for method in ("auto", "barrier", "apex"):  # so that no solve pays for an import
        surfacelp.solve(surfacelp.generators.transportation(9), method)
    known, rows, ratios, answered, solved = optima(folder), [], [], [], np.zeros(2, int)
    for name, problem in problems(folder):
        own, theirs = entry(partial(by_auto, problem, limit), limit), best_of_highs(problem, limit)
        objectives = [each.objective for each in (own, theirs) if each.objective is not None]
        objectives += [float(known[name]["objective"])] if name in known else []
        if not np.allclose(objectives, objectives[-1:], rtol=1e-7):
            raise SystemExit(f"{name}: the optima differ: {objectives}")
        ratios.append(own.seconds / theirs.seconds)
        answered += [own.method] if own.method else []
        solved += [each.objective is not None for each in (own, theirs)]
        rows.append([name, f"{problem.A.nnz:,}", *own.cells(), *theirs.cells(), f"{ratios[-1]:.2f}"])
        print(*rows[-1], flush=True)
    counts, mean = [f"{count} of {len(rows)}" for count in solved], f"**{geometric_mean(ratios):.2f}**"
    publish(folder, " | ".join([mean, tally(answered), *counts]), "../README.md")
    header = ["problem", "nonzeros", "`auto`, s", "by", "MB", "HiGHS's best, s", "by", "MB", "time / HiGHS"]
    publish(folder, table(header, [*rows, ["all", "", counts[0], "", "", counts[1], "", "", mean]]))


def relative_error(model: Model, x: FloatArray, y: FloatArray) -> float:
    """The greatest of the primal residual, the dual residual and the gap, after Applegate and others."""
    values, prices = model.with_activities(x), np.r_[model.c - model.A.T @ y, y]
    bounds = np.where(prices > 0, model.lower, model.upper)
    held, sizes = np.isfinite(bounds), np.abs([model.row_lower, model.row_upper])
    primal, dual = model.c @ x, prices[held] @ bounds[held]
    misses = values - np.clip(values, model.lower, model.upper)
    return max(
        np.linalg.norm(misses) / (1 + np.linalg.norm(np.where(np.isfinite(sizes), sizes, 0).max(axis=0))),
        np.linalg.norm(prices[~held]) / (1 + np.linalg.norm(model.c)),
        abs(primal - dual) / (1 + abs(primal + model.offset) + abs(dual + model.offset)),
    )


@contextmanager
def iteration_on(given: Model, presolve: bool = True) -> Iterator[tuple[Iteration, WorkingModel]]:
    budget = Budget()
    working = WorkingModel(given, budget, presolve, scale=True)
    task = Task(Engine(working, budget), Executor(), 1, print, lambda claim: False, Terms())
    with Iteration.of(task, np.zeros(working.model.lower.size), Step.MOVE) as iteration:
        yield iteration, working


def apex_roughly(problem: surfacelp.Problem, limit: float, presolve: bool = True) -> tuple[float, int, float]:
    """The seconds and sweeps until the error on the problem as given is `ROUGH`, and that error."""
    began, given, due, error = time.perf_counter(), Model.of(problem), 0.0, np.inf
    with iteration_on(given, presolve) as (iteration, working):
        while error > ROUGH and time.perf_counter() - began < limit:
            iteration.advance()
            if iteration.error < 10 * ROUGH and iteration.sweeps >= due:
                point = working.restore(
                    Outcome(surfacelp.Status.OPTIMAL, iteration.columns(), iteration.rows())
                )
                error, due = relative_error(given, point.x, point.row_duals), 1.15 * iteration.sweeps
    return min(time.perf_counter() - began, limit), iteration.sweeps, error


def pdlp_roughly(problem: surfacelp.Problem) -> tuple[float, float]:
    highs = peers.loaded(problem, solver="pdlp", kkt_tolerance=ROUGH, time_limit=LIMIT)
    seconds, solution = race({"": highs.run}, 1)[""][0], highs.getSolution()
    x, y = np.array(solution.col_value), np.array(solution.row_dual) * (1 if problem.sense == "min" else -1)
    return min(seconds, LIMIT), relative_error(Model.of(problem), x, y) if seconds < LIMIT else np.inf


def sweep_over_products(problem: surfacelp.Problem) -> float:
    """A sweep, with its part of the probes and restarts, over SciPy's two products with the same matrix."""
    with iteration_on(Model.of(problem)) as (iteration, working):
        by_rows, by_columns = working.model.A.tocsr(), working.model.A.T.tocsr()
        x, y = np.ones(by_rows.shape[1]), np.ones(by_rows.shape[0])
        iteration.sweeps = 100_000  # so that the probes are as far apart as in a long run
        runs = {
            "ours": iteration.advance,
            "scipy": lambda: sum((by_rows @ x).size + (by_columns @ y).size for _ in range(40)),
        }
        times = race(runs, 3)
        return times["ours"][0] / ((iteration.sweeps - 100_000) / 3) / (times["scipy"][0] / 40)


def roughly() -> None:
    """Apex's interleaved engine beside HiGHS's first-order method, both stopped at a rough error."""
    rows, ratios = [], []
    for name, problem in problems("hard"):
        (seconds, sweeps, error), (theirs, their_error) = apex_roughly(problem, LIMIT), pdlp_roughly(problem)
        ratios.append((seconds / theirs, sweep_over_products(problem)))
        cells = f"{sweeps:,}", f"{seconds:.2f}", f"{error:.0e}", f"{theirs:.2f}", f"{their_error:.0e}"
        rows.append([name, *cells, *(f"{ratio:.2f}" for ratio in ratios[-1])])
        print(*rows[-1], flush=True)
    means = [f"**{geometric_mean(column):.2f}**" for column in zip(*ratios, strict=True)]
    header = (
        "problem",
        "sweeps",
        "seconds",
        "error",
        "`pdlp`, seconds",
        "its error",
        "time / `pdlp`",
        "sweep / SciPy",
    )
    show(table(header, [*rows, ["geometric mean", *[""] * 5, *means]]))


if __name__ == "__main__":
    parts = {
        "energy": partial(to_a_basis, "energy", ENERGY_LIMIT),
        "hard": partial(to_a_basis, "hard", LIMIT),
        "rough": roughly,
    }
    for part in chosen(parts):
        parts[part]()
