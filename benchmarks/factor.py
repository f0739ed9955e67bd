"""The barrier and its LDLᵀ. Name `threads` or `stages` to make only that table."""

import time
from functools import partial
from itertools import chain
from typing import Any
from unittest.mock import patch

import surfacelp
from common import chosen, in_own_process, problems, publish, race, show, table
from surfacelp.contract.task import Task, Terms
from surfacelp.engine import Engine
from surfacelp.plugin import Budget, Executor, Model
from surfacelp.presolve.working_model import WorkingModel
from surfacelp_barrier import Barrier, ends
from surfacelp_barrier.form import Form
from surfacelp_barrier.newton import NewtonSystem
from surfacelp_barrier.start import unit_diagonal

LIMIT = 120.0
DENSE_FACTORS = ("qap12", "qap15")
HARD = ("dano3mip", "dbic1", "qap15")


def analysed(problem: surfacelp.Problem, threads: int = 1) -> tuple[NewtonSystem, Form]:
    budget = Budget()
    working = WorkingModel(Model.of(problem), budget, True, scale=True)
    task = Task(Engine(working, budget), Executor(), threads, lambda line: None, lambda claim: False, Terms())
    form = Form(working.model)
    return NewtonSystem(task, form, None), form


def on_threads() -> str:
    """What two threads gain in one factorisation."""
    gains = []
    for name, problem in problems("hard", DENSE_FACTORS):
        runs = {}
        for threads in (1, 2):
            system, form = analysed(problem, threads)
            runs[str(threads)] = partial(system.factorize, unit_diagonal(form))
        one, two = (seconds for seconds, _ in race(runs, 5).values())
        show(
            f"{name}: {system.ldl.entries:,} entries, {system.ldl.flops:.1e} flops, {one:.3f} s on one thread"
        )
        gains.append(f"{one / two:.2f} on {name}")
    return " and ".join(gains)


def in_stages(problem: surfacelp.Problem) -> tuple[int, float, float]:
    """The iterations, their seconds with the analysis, and the seconds from there to the checked basis."""
    marks, engine, iterate = [], Barrier._engine, ends.iterate

    def begin(*arguments: Any) -> Any:
        marks.append(time.perf_counter())
        return engine(*arguments)

    def end(*arguments: Any) -> Any:
        rest = iterate(*arguments)
        marks.append(time.perf_counter())
        return rest

    with patch.object(Barrier, "_engine", begin), patch.object(ends, "iterate", end):
        result = surfacelp.solve(problem, "barrier", time_limit=LIMIT)
    assert result.status == "optimal" and result.basis is not None
    return result.stats.moves, marks[1] - marks[0], time.perf_counter() - marks[1]


def stages() -> str:
    surfacelp.solve(surfacelp.generators.transportation(9), "barrier")  # so that no solve pays for an import
    rows = []
    for name, problem in chain(problems("energy"), problems("hard", HARD)):
        A, factor = problem.A, analysed(problem)[0].ldl.memory / 2**20
        vectors = problem.c, problem.col_lower, problem.col_upper, problem.row_lower, problem.row_upper
        model = sum(array.nbytes for array in (A.data, A.indices, A.indptr, *vectors)) / 2**20
        (iterations, *seconds), peak = in_own_process(partial(in_stages, problem))
        sizes = (f"{size:.0f}" for size in (model, factor, peak))
        rows.append(
            [name, iterations, *(f"{s:.1f}" for s in seconds), *sizes, f"{peak / (model + factor):.1f}"]
        )
        print(*rows[-1], flush=True)
    header = (
        "iterations",
        "their seconds",
        "crossover, s",
        "model, MB",
        "factor, MB",
        "peak, MB",
        "peak / both",
    )
    return table(["problem", *header], rows)


if __name__ == "__main__":
    parts = {"threads": on_threads, "stages": stages}
    for part in chosen(parts):
        publish(f"factor-{part}", parts[part]())
