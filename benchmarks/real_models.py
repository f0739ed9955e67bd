"""Our methods beside HiGHS and Clp in one run, on one core. Name `netlib` or `large` to run only that set."""

import math
import sys
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from statistics import geometric_mean
from typing import Any

import surfacelp
from clp import clp
from common import DOCS, chosen, in_own_process, machine, optima, ours, problems, publish, show, table, tally
from surfacelp.bench.charts import performance_profile
from surfacelp.plugin import PeerAnswer, tolerances
from surfacelp_highs import peers

LIMITS = {"netlib": 60.0, "large": 20.0}
OURS = ("halem", "dual_simplex", "barrier", "auto")
HIGHS, IPM, CLP = "HiGHS", "HiGHS, interior point", "Clp"
# After a first turn that measures memory, the solvers take up to this many more, within this many seconds.
REPEATS, REPEAT_SECONDS = 7, 1.5


@dataclass
class Heat:
    name: str
    optimum: Fraction
    is_exact: bool
    limit: float
    best: dict[str, PeerAnswer]
    details: dict[str, Any]
    megabytes: dict[str, float]

    def error(self, solver: str) -> float:
        answer = self.best[solver]
        if answer.status != "optimal" or answer.objective is None:
            return math.inf
        return float(abs(Fraction(answer.objective) / self.optimum - 1))

    def has_ended(self, solver: str) -> bool:
        return self.best[solver].status == "optimal" and self.best[solver].seconds <= self.limit

    def is_solved(self, solver: str) -> bool:
        return self.has_ended(solver) and self.error(solver) <= tolerances.SOLVED_WITHIN

    def seconds(self, solver: str) -> float:
        return self.best[solver].seconds if self.has_ended(solver) else self.limit

    def ratio(self, solver: str) -> float:
        return self.seconds(solver) / self.seconds(HIGHS)

    def ratio_to_best(self, solver: str) -> float:
        return self.seconds(solver) / min(self.seconds(HIGHS), self.seconds(IPM))


def run_heat(name: str, problem: surfacelp.Problem, known: dict[str, str], limit: float) -> Heat:
    def peer(run: Any) -> tuple[PeerAnswer, None]:
        answer = run(problem, limit)
        return PeerAnswer(
            answer.software, answer.status, answer.seconds, answer.steps, answer.objective
        ), None

    solvers = {method: partial(ours, problem, method, limit) for method in OURS}
    solvers |= {HIGHS: partial(peer, peers.default), IPM: partial(peer, peers.ipm), CLP: partial(peer, clp)}
    heat = Heat(name, Fraction(known["objective"]), known["source"] == "koch", limit, {}, {}, {})
    for solver, run in solvers.items():
        found, heat.megabytes[solver] = in_own_process(run)
        heat.best[solver], heat.details[solver] = found or (PeerAnswer("", "time_limit", limit, 0), None)
    for _ in range(min(REPEATS, int(REPEAT_SECONDS / sum(map(heat.seconds, solvers))))):
        for solver, run in solvers.items():
            heat.best[solver] = min(heat.best[solver], run()[0], key=lambda answer: answer.seconds)
    print(name, *(f"{heat.seconds(solver):.3g}" for solver in solvers), file=sys.stderr)
    return heat


def label(solver: str) -> str:
    return f"`{solver}`" if solver in OURS else solver


def solved(heats: list[Heat], *solvers: str) -> str:
    return f"{sum(any(map(heat.is_solved, solvers)) for heat in heats)} of {len(heats)}"


def over_best(heats: list[Heat], solver: str) -> str:
    return f"**{geometric_mean(heat.ratio_to_best(solver) for heat in heats):.2f}**"


def answered(heats: list[Heat]) -> str:
    return tally(heat.details["auto"].method for heat in heats if heat.is_solved("auto"))


def summary(heats: list[Heat]) -> str:
    rows = []
    for solver in heats[0].best:
        worst = max(heats, key=lambda heat: heat.ratio(solver))
        rows.append(
            [
                label(solver),
                f"{geometric_mean(heat.ratio(solver) for heat in heats):.2f}",
                over_best(heats, solver),
                solved(heats, solver),
                f"{sum(heat.seconds(solver) for heat in heats):.0f}",
                "" if solver == HIGHS else f"{worst.ratio(solver):.1f} ({worst.name})",
                f"{max(heat.megabytes[solver] for heat in heats if heat.has_ended(solver)):.0f}",
            ]
        )
    times = "time / HiGHS", "time / its best"
    header = "solver", *times, "solved", "seconds in all", "worst ratio", "most MB"
    return f"{table(header, rows)}\n\n{barrier_and_auto(heats)}"


def barrier_and_auto(heats: list[Heat]) -> str:
    ended = [heat for heat in heats if heat.has_ended("barrier")]
    ratio = geometric_mean(heat.seconds("barrier") / heat.seconds(IPM) for heat in heats)
    iterations = max(heat.details["barrier"].stats.moves for heat in ended)
    auto, dual = (sum(heat.seconds(solver) for heat in heats) for solver in ("auto", "dual_simplex"))
    return (
        f"`barrier` takes {ratio:.2f} of the time of HiGHS's interior point, in at most {iterations} "
        f"iterations, and its largest error is {max(heat.error('barrier') for heat in ended):.0e}.\n"
        f"`auto` takes {auto / dual:.2f} of `dual_simplex`'s seconds in all. "
        f"Its answers came from {answered(heats)}."
    )


def each_problem(heats: list[Heat]) -> str:
    rows = []
    for heat in heats:
        times = [
            (
                f"{heat.seconds(solver):.3g}" + "†" * (not heat.is_solved(solver))
                if heat.has_ended(solver)
                else "–"
            )
            for solver in heat.best
        ]
        stats = heat.details["halem"].stats
        steps = " + ".join(
            f"{n:,}" for n in (stats.start_steps, stats.moves, stats.scrolls, stats.finish_steps)
        )
        rows.append([heat.name, *times, steps, f"{heat.error('halem'):.0e}", heat.details["auto"].method])
    return table(["problem", *map(label, heats[0].best), "`halem`'s steps", "its error", "`auto` by"], rows)


def main() -> None:
    for solver in (*OURS, "apex"):  # so that no turn pays for an import
        surfacelp.solve(surfacelp.generators.dense(200), solver, presolve=False, start=[1] * 200)
    for folder in chosen(LIMITS):
        known = optima(folder)
        heats = [run_heat(name, problem, known[name], LIMITS[folder]) for name, problem in problems(folder)]
        show(each_problem(heats))
        publish(folder, summary(heats))
        of_halem = f"{over_best(heats, 'halem')}, solving {solved(heats, 'halem')}"
        of_auto = over_best(heats, "auto"), answered(heats), solved(heats, "auto")
        publish(folder, " | ".join([of_halem, *of_auto, solved(heats, HIGHS, IPM)]), "../README.md")
        software = sorted({a.software for heat in heats for a in heat.best.values()} - {""}, key=str.lower)
        publish("machine", f"{machine()}, {', '.join(software)}")
        if "--write" in sys.argv and folder == "netlib":
            seconds = {solver: [heat.seconds(solver) for heat in heats] for solver in heats[0].best}
            performance_profile(seconds).savefig(DOCS / "images" / "netlib.png", dpi=110)


if __name__ == "__main__":
    main()
