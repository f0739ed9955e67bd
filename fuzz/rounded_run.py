"""Solve models with rounded data, tiny values and redundant rows, and grade each by its clean twin.

    python fuzz/rounded_run.py --write

A model depends only on its family and seed. Each miss is printed, and makes the exit status 1.
"""

import argparse
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

sys.path += [str(Path(__file__).resolve().parent.parent / folder) for folder in ("tests", "benchmarks")]

import surfacelp
from common import publish, table
from rounded import FAMILIES, draw, is_right
from surfacelp_highs import peers

# Each model takes milliseconds, so a solver that needs this long has stalled.
SECONDS_PER_SOLVE = 1


def score(method: str, seeds: range, family: str) -> tuple[int, int, int, float]:
    """How many we get right, how many of those used a tolerance, HiGHS's count, and our worst error."""
    right = tolerated = by_highs = 0
    worst = 0.0
    for seed in seeds:
        problem, optimum = draw(family, seed)
        result = surfacelp.solve(problem, method, time_limit=SECONDS_PER_SOLVE)
        by_highs += is_right(peers.default(problem, SECONDS_PER_SOLVE), optimum)
        if is_right(result, optimum):
            right, tolerated = right + 1, tolerated + (result.gave_way is not None)
            worst = max(worst, abs(result.objective - optimum) / max(1, abs(optimum)))
        else:
            print(
                f"{family}, seed {seed}: {result.status} {result.objective}, not {optimum}", file=sys.stderr
            )
    return right, tolerated, by_highs, worst


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--models", type=int, default=1000, metavar="N", help="of each family (1,000)")
    parser.add_argument("--first", type=int, default=0, metavar="SEED", help="the first seed")
    parser.add_argument("--method", default="halem")
    parser.add_argument("--jobs", type=int, default=1, metavar="N", help="families to run at once")
    parser.add_argument("--write", action="store_true", help="put the table in docs/testing.md")
    given = parser.parse_args()
    with ProcessPoolExecutor(given.jobs) as pool:
        scores = list(
            pool.map(partial(score, given.method, range(given.first, given.first + given.models)), FAMILIES)
        )
    header = [
        "family",
        "models",
        f"`{given.method}` right",
        "with a tolerance",
        "HiGHS right",
        "our worst error",
    ]
    rows = (
        [family, *(f"{count:,}" for count in (given.models, *counts)), f"{worst:.0e}"]
        for family, (*counts, worst) in zip(FAMILIES, scores, strict=True)
    )
    publish("testing.md", "rounded-run", table(header, rows))
    return int(any(right < given.models for right, *_ in scores))


if __name__ == "__main__":
    sys.exit(main())
