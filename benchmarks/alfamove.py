"""AlFaMove beside the figures of its paper: Klee–Minty cubes, the cut cube and Netlib."""

from functools import partial
from statistics import geometric_mean

import numpy as np

import surfacelp
from common import optima, problems, race, show, table
from surfacelp import generators
from surfacelp_highs import peers

NETLIB_SECONDS = 60
# Table 2 of the paper: moves, relative error, seconds, and the nodes up to which it sped up.
TABLE_2 = {
    5: (9, 0.9e-12, 0.2, 10),
    6: (11, 0.2e-12, 2, 15),
    7: (13, 0.8e-11, 13, 20),
    8: (15, 0.8e-11, 126, 25),
    9: (17, 0.2e-10, 1445, 30),
}
ENGINES = {
    "Fejér": {"engine": "reference", "projection": "fejer"},
    "exact": {"engine": "reference", "projection": "exact"},
    "default": {},
}
solve = partial(surfacelp.solve, method="alfamove")


def klee_minty() -> str:
    rows = []
    for n, (moves, error, seconds, nodes) in TABLE_2.items():
        walk = partial(solve, generators.klee_minty(n), start=np.zeros(n))
        runs = race({name: partial(walk, **options) for name, options in ENGINES.items()}).values()
        counts = " / ".join(str(result.stats.moves) for _, result in runs)
        worst = max(abs(result.objective / 5**n - 1) for _, result in runs)
        times = " / ".join(f"{took:.2g}" for took, _ in runs)
        rows.append(
            (n, moves, counts, f"{error:.0e}", f"{worst:.0e}" if worst else 0, f"{seconds} ({nodes})", times)
        )
    ours = " / ".join(ENGINES)
    header = ("n", "moves, paper", f"moves, {ours}", "error, paper", "worst error, ours")
    return table((*header, "seconds (nodes), paper", f"seconds, {ours}"), rows)


def cut_cube() -> str:
    rows = []
    for n in (12, 16, 24, 1000, 10_000):
        problem = generators.cut_cube(n)
        walk = partial(solve, problem, start=np.repeat([0.0, 200.0], n // 2))
        runs = race({"paper": walk, "origin": partial(solve, problem, presolve=False)})
        reference = walk(engine="reference")
        cells = [f"{took:.2g} ({result.stats.moves})" for took, result in runs.values()]
        enumerated = f"{reference.stats.seconds:.2g} ({reference.stats.moves})"
        errors = [abs(result.objective / (100 * (n * n + n - 1)) - 1) for _, result in runs.values()]
        enumerated = enumerated if reference.status == "optimal" else f"`{reference.status}`"
        rows.append((f"{n:,}", f"2^{n}", enumerated, *cells, f"{max(errors):.0e}" if any(errors) else 0))
    header = ("n", "subsets at the start", "reference: seconds (moves)", "default: seconds (moves)")
    return table((*header, "default, from the origin", "error"), rows)


def netlib() -> str:
    known = optima("netlib")
    alone, finished, unsolved, ratios, errors = [], [], [], [], []
    for name, problem in problems("netlib"):
        result, optimum = solve(problem, time_limit=NETLIB_SECONDS), float(known[name]["objective"])
        if result.status != "optimal":
            unsolved.append(f"{name} (`{result.status}`)")
            continue
        steps = result.stats.finish_steps
        (finished if steps else alone).append(f"{name} ({steps})")
        errors.append(abs(result.objective - optimum) / max(1, abs(optimum)))
        ratios.append(result.stats.seconds / peers.default(problem, NETLIB_SECONDS).seconds)
    rows = [
        ("solved in the paper", 0),
        ("solved with `finish_steps` at 0", len(alone)),
        ("solved with finish steps (how many)", ", ".join(finished) or "none"),
        ("not solved", ", ".join(unsolved) or "none"),
        ("worst relative error of a solved objective", f"{max(errors):.0e}"),
        ("time over HiGHS's on those solved: geometric mean", f"{geometric_mean(ratios):.1f}"),
        ("the same: least and greatest", f"{min(ratios):.2f} and {max(ratios):.0f}"),
    ]
    return table(
        (f"{len(known)} Netlib problems, {NETLIB_SECONDS} s each on one core", "default engine"), rows
    )


def main() -> None:
    show(klee_minty())
    show(cut_cube())
    show(netlib())


if __name__ == "__main__":
    main()
