"""Large generated models beside HiGHS: time, steps and memory. Each solve has a process of its own."""

from functools import partial

import numpy as np

import surfacelp
from common import in_own_process, ours, publish, show, table
from surfacelp import generators
from surfacelp.plugin import PeerAnswer
from surfacelp_highs import peers

LIMIT = 60
MODELS = {
    "transportation": (generators.transportation, [(80, 125), (250, 400)]),
    "production planning": (generators.production_planning, [(62, 52), (620, 52)]),
}


def heat(problem: surfacelp.Problem, methods: list[str], presolve: bool = True) -> list[str]:
    """The cell of each method, and last of HiGHS."""
    runs = [partial(ours, problem, method, LIMIT, presolve=presolve) for method in methods]
    runs.append(lambda: (peers.default(problem, LIMIT, presolve), None))
    found = [(value[0], memory) for value, memory in map(in_own_process, runs)]
    if failed := {answer.status for answer, _ in found} - {"optimal", "time_limit"}:
        raise SystemExit(f"A solve ended with {failed}")
    objectives = [answer.objective for answer, _ in found if answer.status == "optimal"]
    if not np.allclose(objectives, objectives[:1], rtol=1e-9):
        raise SystemExit(f"The optima differ: {objectives}")
    return [f"{seconds_of(answer)}, {memory:.0f} MB" for answer, memory in found]


def seconds_of(answer: PeerAnswer) -> str:
    return f"{answer.seconds:.3g} s" if answer.status == "optimal" else f"over {LIMIT} s"


def cut_cubes() -> str:
    rows = []
    for n in (3000, 30_000):
        for presolve in (True, False):
            cells = heat(generators.cut_cube(n), ["halem"], presolve)
            rows.append((f"{n:,}", "on" if presolve else "off", *cells))
    return table(("variables", "presolve", "`halem`", "HiGHS"), rows)


def models() -> str:
    rows = []
    for name, (generate, sizes) in MODELS.items():
        for size in sizes:
            problem = generate(*size)
            rows.append((name, "{:,} × {:,}".format(*problem.A.shape), *heat(problem, ["halem", "auto"])))
    return table(("model", "size", "`halem`", "`auto`", "HiGHS"), rows)


if __name__ == "__main__":
    for method in ("halem", "auto"):  # so that no solve pays for an import
        surfacelp.solve(generators.dense(200), method, presolve=False, start=[1] * 200)
    show(cut_cubes())
    publish("generated", models())
