"""The Netlib problems: halem beside HiGHS and Clp, in one run. Names on the command line pick some."""

import csv
import resource
import statistics
import sys
import time
from dataclasses import dataclass
from fractions import Fraction

import surfacelp
from clp import clp
from common import DOCS, data_folder, machine, publish, table
from surfacelp.bench.charts import performance_profile
from surfacelp.bench.peers import PeerAnswer
from surfacelp_highs import peers

# A problem is solved by each in turn, this often, but not again once it has taken LONG seconds in all.
REPEATS, LONG = 7, 6.0
STEEPEST = 'halem, rule="steepest"'


@dataclass
class Heat:
    name: str
    optimum: Fraction
    is_exact: bool
    best: dict[str, PeerAnswer]
    stats: surfacelp.result.Stats

    def ratio(self, solver: str) -> float:
        return self.best[solver].seconds / self.best["HiGHS"].seconds

    def error(self, solver: str) -> float:
        answer = self.best[solver]
        if answer.status != "optimal" or answer.objective is None:
            return float("inf")
        return float(abs(Fraction(answer.objective) / self.optimum - 1))


def run_heat(row: dict[str, str]) -> Heat:
    problem, stats = surfacelp.read(data_folder() / "netlib" / f"{row['name']}.mps.gz"), {}

    def ours(rule: str) -> PeerAnswer:
        began = time.perf_counter()
        result = surfacelp.solve(problem, rule=rule)
        seconds, stats[rule] = time.perf_counter() - began, result.stats
        return PeerAnswer(
            f"surfacelp {surfacelp.__version__}", result.status, seconds, result.stats.steps, result.objective
        )

    solvers = {
        "halem": lambda: ours("greatest"),
        STEEPEST: lambda: ours("steepest"),
        "HiGHS": lambda: peers.default(problem, 600),
        "Clp": lambda: clp(problem),
    }
    runs: dict[str, list[PeerAnswer]] = {name: [] for name in solvers}
    for _ in range(REPEATS):
        for name, solve in solvers.items():
            runs[name].append(solve())
        if sum(run.seconds for own in runs.values() for run in own) > LONG:
            break
    best = {name: min(own, key=lambda run: run.seconds) for name, own in runs.items()}
    return Heat(row["name"], Fraction(row["objective"]), row["source"] == "koch", best, stats["greatest"])


def summary(heats: list[Heat]) -> str:
    exact, rows = [heat for heat in heats if heat.is_exact], []
    for solver in heats[0].best:
        worst, errors = (
            max(heats, key=lambda heat: heat.ratio(solver)),
            [heat.error(solver) for heat in exact],
        )
        versus = (
            f"**{statistics.geometric_mean(heat.ratio(solver) for heat in heats):.2f}**",
            f"{sum(heat.ratio(solver) < 1 for heat in heats)} of {len(heats)}",
            f"{worst.ratio(solver):.1f} ({worst.name})",
        )
        seconds, steps = (
            sum(getattr(heat.best[solver], part) for heat in heats) for part in ("seconds", "steps")
        )
        accuracy = f"{sum(error <= 1e-14 for error in errors)} of {len(exact)}", f"{max(errors):.0e}"
        rows.append(
            (
                solver,
                *(("1", "", "") if solver == "HiGHS" else versus),
                f"{seconds:.1f}",
                f"{steps:,}",
                *accuracy,
            )
        )
    header = ("solver", "time / HiGHS", "faster on", "worst ratio", "seconds in all", "steps in all")
    return table((*header, "within 1e-14", "worst error"), rows)


def counters(heats: list[Heat]) -> str:
    names = ("start_steps", "moves", "scrolls", "finish_steps")
    totals = ", ".join(f"{sum(getattr(heat.stats, name) for heat in heats):,} `{name}`" for name in names)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    slowest = max(heats, key=lambda heat: heat.best["halem"].seconds)
    return (
        f"`halem`'s steps are {totals}. Its slowest problem is {slowest.name}, at "
        f"{slowest.best['halem'].seconds:.1f} s. The whole process, peers included, peaks at {peak:.0f} MB."
    )


def details(heats: list[Heat]) -> str:
    rows = []
    for heat in heats:
        ours, highs, stats = heat.best["halem"], heat.best["HiGHS"], heat.stats
        times = (f"{1e3 * heat.best[solver].seconds:.2f}" for solver in ("halem", "HiGHS", "Clp"))
        counts = stats.start_steps, stats.moves, stats.scrolls, stats.finish_steps, highs.steps
        errors = (f"{heat.error(solver):.0e}" for solver in ("halem", "HiGHS"))
        rows.append((heat.name, *times, f"{ours.seconds / highs.seconds:.2f}", *counts, *errors))
    times = "ms", "HiGHS ms", "Clp ms", "time / HiGHS"
    return table(
        ("problem", *times, "start", "moves", "scrolls", "finish", "HiGHS steps", "error", "HiGHS error"),
        rows,
    )


def main() -> None:
    chosen = [word for word in sys.argv[1:] if not word.startswith("-")]
    with open(data_folder() / "netlib" / "optima.csv") as file:
        heats = [run_heat(row) for row in csv.DictReader(file) if not chosen or row["name"] in chosen]
    software = sorted({answer.software for answer in heats[0].best.values()}, key=str.lower)
    publish("benchmarks.md", "netlib-problems", details(heats))
    publish("benchmarks.md", "netlib", f"{summary(heats)}\n\n{counters(heats)}")
    publish("benchmarks.md", "machine", f"{machine()}, {', '.join(software)}.")
    if "--write" in sys.argv:
        seconds = {solver: [heat.best[solver].seconds for heat in heats] for solver in heats[0].best}
        performance_profile(seconds).savefig(DOCS / "images" / "netlib.png", dpi=110)


if __name__ == "__main__":
    main()
