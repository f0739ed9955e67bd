"""Long energy models, and models without an optimum. Name `lengths` or `refusals` to make only that table."""

from functools import partial
from statistics import geometric_mean

import numpy as np
from scipy import sparse

import surfacelp
from common import chosen, in_own_process, optima, ours, problems, show, table
from surfacelp_highs import peers

LIMIT, REFUSAL_LIMIT = 150, 20
RUNS = {
    "`auto`": ("auto", {}),
    "`barrier`": ("barrier", {}),
    "on two threads": ("barrier", {"threads": 2}),
    "to 1e-5, no crossover": ("barrier", {"crossover": False, "barrier_tolerance": 1e-5}),
}


def lengths() -> str:
    def cell(problem: surfacelp.Problem, method: str, options: dict[str, object]) -> str:
        (answer, summary), memory = in_own_process(partial(ours, problem, method, LIMIT, **options))
        moves = f", {summary.stats.moves} iterations" if method == "barrier" else ""
        return f"{answer.status}, {answer.seconds:.3g} s, {memory:,.0f} MB{moves}"

    rows = [(name, *(cell(problem, *run) for run in RUNS.values())) for name, problem in problems("scaling")]
    return table(("model", *RUNS), rows)


def capped(problem: surfacelp.Problem, optimum: float) -> surfacelp.Problem:
    """With a row that asks for an objective 1% better than the optimum."""
    sign = -1 if problem.sense == "max" else 1
    cap = sign * (optimum - problem.offset) - 0.01 * abs(optimum)
    rows = np.r_[problem.row_lower, -np.inf], np.r_[problem.row_upper, cap]
    A = sparse.vstack([problem.A, sign * problem.c[None]])
    return surfacelp.Problem(problem.c, A, *rows, problem.col_lower, problem.col_upper, sense=problem.sense)


def seconds_to_refuse(problem: surfacelp.Problem) -> list[float]:
    """By `auto`, `barrier` and HiGHS. Any other answer counts as the whole limit."""
    answers = [ours(problem, method, REFUSAL_LIMIT)[0] for method in ("auto", "barrier")]
    answers.append(peers.default(problem, REFUSAL_LIMIT))
    return [answer.seconds if answer.status == "infeasible" else REFUSAL_LIMIT for answer in answers]


def refusals() -> str:
    known = optima("large")
    times = {name: seconds_to_refuse(problem) for name, problem in problems("no-optimum")}
    large = [
        seconds_to_refuse(capped(each, float(known[name]["objective"]))) for name, each in problems("large")
    ]
    times["the large set, capped: geometric mean"] = list(map(geometric_mean, zip(*large, strict=True)))
    rows = [(name, *(f"{each:.3g} s" for each in seconds)) for name, seconds in times.items()]
    return table(("model", "`auto`", "`barrier`", "HiGHS"), rows)


if __name__ == "__main__":
    surfacelp.solve(surfacelp.generators.transportation(9), "barrier")  # so that no solve pays for an import
    tables = {"lengths": lengths, "refusals": refusals}
    for name in chosen(tables):
        show(tables[name]())
