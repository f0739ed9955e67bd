"""HAlEM's dense engine on one core, against the best of HiGHS's simplex and interior-point methods."""

import numpy as np

import surfacelp
from common import publish, race, table
from surfacelp_highs import peers

SHAPES = ((300, 300), (800, 800), (6000, 100), (100, 6000))
HIGHS = {"interior point": peers.ipm, "dual": peers.dual, "primal": peers.primal}


def positive(m: int, n: int) -> surfacelp.Problem:
    rng = np.random.default_rng(0)
    return surfacelp.Problem(
        rng.random(n), rng.random((m, n)), row_upper=rng.uniform(1, 2, m) * n, sense="max"
    )


def origin_outside(m: int, n: int) -> surfacelp.Problem:
    rng = np.random.default_rng(0)
    A = rng.normal(size=(m, n))
    c, b = rng.random(m) @ A - rng.random(n), A @ rng.random(n) + rng.random(m)
    return surfacelp.Problem(c, A, row_upper=b, sense="max")


def boxed(m: int, n: int) -> surfacelp.Problem:
    rng = np.random.default_rng(0)
    c, A = rng.normal(size=n), rng.normal(size=(m, n))
    return surfacelp.Problem(c, A, row_upper=rng.uniform(1, 2, m), col_upper=10, sense="max")


FAMILIES = {
    "normal": surfacelp.generators.dense,
    "positive": positive,
    "origin outside": origin_outside,
    "boxed": boxed,
}


def best_of_highs(problem: surfacelp.Problem) -> tuple[float, str, float]:
    """Each method gets no longer than the best before it took."""
    best = 120.0, "", np.nan
    for name, peer in HIGHS.items():
        answer = peer(problem, best[0])
        if answer.status == "optimal" and answer.seconds < best[0]:
            best = answer.seconds, name, answer.objective
    return best


def main() -> None:
    rows = []
    for family, make in FAMILIES.items():
        ratios = []
        for m, n in SHAPES:
            problem = make(m, n)
            ours, result = race({"": lambda problem=problem: surfacelp.solve(problem)})[""]
            theirs, name, objective = best_of_highs(problem)
            assert result.status == "optimal" and abs(result.objective / objective - 1) < 1e-7, (family, m, n)
            ratios.append(ours / theirs)
            print(
                f"{family}, {m} × {n}: {result.stats.steps} steps, {ours:.3f} s; HiGHS {theirs:.3f} s, {name}"
            )
        rows.append((family, *(f"{ratio:.2f}" for ratio in ratios)))
    publish("dense", table(("family", *(f"{m:,} × {n:,}" for m, n in SHAPES)), rows))


if __name__ == "__main__":
    main()
