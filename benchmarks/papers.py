"""Our figures beside the papers'. Name `headline` for only the manual's table."""

from collections.abc import Iterator
from functools import partial

import numpy as np

import surfacelp
from alfamove import TABLE_2
from common import chosen, data_folder, optima, publish, race, show, table
from surfacelp import Problem, Result, generators
from surfacelp.formats import read_start

METHODS = ("halem", "aem", "alfamove", "apex", "simplex")
TIME_LIMIT = 30

# The HAlEM paper's Table 3: the iterations of HAlEM and of the simplex method, and HAlEM's seconds.
TABLE_3 = {
    "adlittle": (67, 59, 0.55),
    "afiro": (3, 4, 0.0015),
    "agg": (23, 63, 2.57),
    "agg2": (99, 132, 93.4),
    "beaconfd": (15, 23, 9.18),
    "blend": (35, 70, 0.35),
    "israel": (146, 160, 5.46),
    "kb2": (23, 76, 0.02),
    "recipe": (12, 17, 2.07),
    "sc105": (13, 13, 0.13),
    "sc50a": (7, 7, 0.008),
    "sc50b": (5, 5, 0.005),
    "scagr7": (30, 30, 0.81),
    "share2b": (27, 33, 0.18),
    "stocfor1": (12, 22, 0.18),
}
# Its Table 4: the seconds on one node, and the best seconds with their number of nodes.
TABLE_4 = {200: (136, 16.1, 16), 300: (1126, 92.5, 24), 400: (5681, 387, 24)}


def solve_all(problem: Problem, methods: tuple[str, ...] = METHODS, **options: object) -> dict[str, Result]:
    """Each method's result, from the faster of two runs."""
    runs = {
        name: partial(surfacelp.solve, problem, name, time_limit=TIME_LIMIT, **options) for name in methods
    }
    return {name: result for name, (_, result) in race(runs, repeats=2).items()}


def moves(result: Result) -> str:
    if result.status != "optimal":
        return str(result.status)
    stats = result.stats
    return f"{stats.moves:,} + {stats.finish_steps:,}" if stats.finish_steps else f"{stats.moves:,}"


def seconds(result: Result) -> str:
    return f"{result.stats.seconds:.2g}" if result.status == "optimal" else str(result.status)


def error(result: Result, optimum: float) -> float:
    return abs(result.objective / optimum - 1) if result.status == "optimal" else np.inf


def authors_problems() -> Iterator[tuple[str, Problem, np.ndarray]]:
    folder = data_folder() / "authors" / "NetLib-LP"
    for name in TABLE_3:
        problem = surfacelp.read(folder / f"lp_{name}.mps")
        yield name, problem, read_start(folder / f"lp_{name}_v.mtx", problem)


def headline() -> None:
    def row(title: str, method: str, in_the_paper: tuple[object, str], *runs: tuple[Problem, dict]) -> list:
        results = [solve_all(problem, (method,), **options)[method] for problem, options in runs]
        assert all(result.status == "optimal" for result in results), title
        own, took = sum(r.stats.moves for r in results), sum(r.stats.seconds for r in results)
        return [title, f"`{method}`", in_the_paper[0], own, in_the_paper[1], f"{took:.2g}"]

    real = [(problem, {"start": start}) for _, problem, start in authors_problems()]
    by_halem, by_simplex, took = map(sum, zip(*TABLE_3.values(), strict=True))
    cube, trap = generators.cut_cube(400), generators.klee_minty(9)
    on_cube, on_trap = ("", "{1} ({2})".format(*TABLE_4[400])), "{2:,} ({3})".format(*TABLE_2[9])
    large = generators.cut_cube(10_000, "apex"), {"engine": "tuned", "presolve": False}
    rows = [
        row("15 Netlib problems (HAlEM, Table 3)", "halem", (by_halem, f"{took:.0f} (2 to 8)"), *real),
        row("the same", "simplex", (by_simplex, ""), *real),
        row("cut cube of 400 (HAlEM, Table 4)", "halem", on_cube, (cube, {"start": np.zeros(400)})),
        row(
            "Klee–Minty cube of 9 (AlFaMove, Table 2)",
            "alfamove",
            (TABLE_2[9][0], on_trap),
            (trap, {"start": np.zeros(9)}),
        ),
        row("cut cube of 10,000 (apex)", "apex", ("", "2,640 a move (100)"), large),
    ]
    header = "problem", "method", "moves, paper", "ours", "seconds (nodes), paper", "ours"
    publish("papers", table(header, rows))


def netlib() -> None:
    known = {name: float(row["objective"]) for name, row in optima("netlib").items()}
    started, unaided = {}, {}
    for name, problem, start in authors_problems():
        started[name] = solve_all(problem, start=start)
        unaided[name] = solve_all(problem)
    rows = [[name, *TABLE_3[name][:2], *map(moves, started[name].values())] for name in TABLE_3]
    header = ["problem", "paper: HAlEM", "paper: simplex", *METHODS]
    totals = [sum(paper[column] for paper in TABLE_3.values()) for column in (0, 1)]
    totals += [sum(results[method].stats.moves for results in started.values()) for method in METHODS]
    show(table(header, [*rows, ["all moves", *totals]]))
    rows = [[name, TABLE_3[name][2], *map(seconds, started[name].values())] for name in TABLE_3]
    show(table(["problem", "paper: HAlEM", *METHODS], rows))
    rows = [
        [method, label, *summary({name: results[method] for name, results in runs.items()}, known)]
        for method in METHODS
        for label, runs in (("the authors'", started), ("none", unaided))
    ]
    header = ["method", "start", "worst error", "most seconds", "start steps", "scrolls", "finish steps"]
    show(table([*header, "ended by itself"], rows))


def summary(results: dict[str, Result], known: dict[str, float]) -> list[str]:
    stats = [result.stats for result in results.values()]
    unaided = sum(one.status == "optimal" and not one.stats.finish_steps for one in results.values())
    counters = "start_steps", "scrolls", "finish_steps"
    return [
        f"{max(error(result, known[name]) for name, result in results.items()):.0e}",
        f"{max(one.seconds for one in stats):.2g}",
        *(f"{sum(getattr(one, counter) for one in stats):,}" for counter in counters),
        f"{unaided} of {len(stats)}",
    ]


def cut_cubes() -> None:
    rows = []
    for n, (one_node, best, nodes) in TABLE_4.items():
        results = solve_all(generators.cut_cube(n), start=np.zeros(n)).values()
        worst = max(error(result, 100 * (n * n + n - 1)) for result in results)
        rows.append([n, one_node, f"{best} ({nodes})", *map(seconds, results), f"{worst:.0e}"])
    header = ["n", "paper: one node", "paper: best (nodes)", *METHODS, "worst error"]
    show(table(header, rows))


def klee_minty() -> None:
    rows, methods = [], ("halem", "aem", "apex", "simplex")
    for n, in_the_paper in zip(range(5, 10), (31, 63, 127, 255, 511), strict=True):
        results = solve_all(generators.klee_minty(n), methods, start=np.zeros(n)).values()
        rows.append([n, in_the_paper, *map(moves, results), f"{max(error(r, 5**n) for r in results):.0e}"])
    show(table(["n", "paper: simplex", *methods, "worst error"], rows))


def apex_cubes() -> None:
    rows = []
    for engine, sizes in (("reference", (10, 100)), ("tuned", (100, 5000, 7500, 10_000))):
        for n in sizes:
            problem = generators.cut_cube(n, "apex")
            result = solve_all(problem, ("apex",), engine=engine, presolve=False)["apex"]
            optimum = 1000 * (n * n + n - 1)
            rows.append([engine, f"{n:,}", moves(result), seconds(result), f"{error(result, optimum):.0e}"])
    show(table(["engine", "n", "moves", "seconds", "error"], rows))


if __name__ == "__main__":
    parts = {part.__name__: part for part in (headline, netlib, cut_cubes, klee_minty, apex_cubes)}
    for name in chosen(parts):
        parts[name]()
