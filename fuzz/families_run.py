"""Solve seeded families of models with known answers, and score HiGHS beside us.

    python fuzz/families_run.py rounded --write     rounded data, tiny values and redundant rows
    python fuzz/families_run.py plain --write       exact data that are large, tiny or chained
    python fuzz/families_run.py hostile --write     data that look rounded and are not, and the reverse

A model depends only on its family and seed. Each of our misses is printed, and makes the exit status 1.
"""

import argparse
import faulthandler
import sys
from collections import Counter
from collections.abc import MutableMapping
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field
from functools import partial
from multiprocessing import Manager
from pathlib import Path
from types import ModuleType
from typing import Any

sys.path += [str(Path(__file__).resolve().parent.parent / folder) for folder in ("tests", "benchmarks")]

import hostile
import plain
import rounded
import surfacelp
from common import publish, show, table
from surfacelp.result import PROVEN
from surfacelp_highs import peers

SETS = {"rounded": rounded, "plain": plain, "hostile": hostile}
GRADES = RIGHT, WRONG, NO_ANSWER = "right", "wrong", "no answer"
# Most models take milliseconds, so a solver that needs this long has stalled.
SECONDS_PER_SOLVE = 5
SECONDS_TO_HANG = 30


@dataclass
class Score:
    ours: Counter[str] = field(default_factory=Counter)
    highs: Counter[str] = field(default_factory=Counter)
    tolerated: int = 0
    """Our right answers that used a tolerance."""
    worst_error: float = 0.0
    """Among our right answers."""

    def cells(self) -> list[str]:
        ours, highs = ([f"{counts[grade]:,}" for grade in GRADES] for counts in (self.ours, self.highs))
        return [*ours, f"{self.tolerated:,}", f"{self.worst_error:.0e}", *highs]


def graded(models: ModuleType, answer: Any, truth: Any) -> str:
    if answer.status not in PROVEN:
        return NO_ANSWER
    return RIGHT if models.is_right(answer, truth) else WRONG


def score(name: str, method: str, seeds: range, at_seed: MutableMapping[str, int], family: str) -> Score:
    models, found = SETS[name], Score()
    for seed in seeds:
        at_seed[family] = seed
        # Unlike a timer's thread, this also ends a loop that holds the GIL.
        faulthandler.dump_traceback_later(SECONDS_TO_HANG, exit=True)
        problem, truth = models.draw(family, seed)
        result = surfacelp.solve(problem, method, time_limit=SECONDS_PER_SOLVE)
        grade = graded(models, result, truth)
        found.ours[grade] += 1
        found.highs[graded(models, peers.default(problem, SECONDS_PER_SOLVE), truth)] += 1
        if grade == RIGHT:
            found.tolerated += result.gave_way is not None
            found.worst_error = max(found.worst_error, models.error(result, truth))
        else:
            miss = f"{result.status} {result.objective}, against {truth}"
            print(f"{family}, seed {seed}: {grade}: {miss}", file=sys.stderr)
    faulthandler.cancel_dump_traceback_later()
    del at_seed[family]
    return found


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("set", choices=SETS)
    parser.add_argument("--models", type=int, default=1000, metavar="N", help="of each family (1,000)")
    parser.add_argument("--first", type=int, default=0, metavar="SEED", help="the first seed")
    parser.add_argument("--method", default="halem")
    parser.add_argument("--jobs", type=int, default=1, metavar="N", help="families to run at once")
    either = parser.add_mutually_exclusive_group()
    either.add_argument("--family", action="append", metavar="NAME", help="only those with this in the name")
    either.add_argument("--write", action="store_true", help="put the totals in docs/testing.md")
    given = parser.parse_args()
    known = SETS[given.set].FAMILIES
    given.families = [name for name in known if any(part in name for part in given.family or [""])]
    if not given.families:
        parser.error(f"no such family; there are: {', '.join(known)}")
    return given


def score_all(given: argparse.Namespace) -> list[Score]:
    """After an exception, a crash or a hang, the error names the models that were being solved."""
    seeds = range(given.first, given.first + given.models)
    with Manager() as manager, ProcessPoolExecutor(given.jobs) as pool:
        at_seed = manager.dict()
        try:
            return list(pool.map(partial(score, given.set, given.method, seeds, at_seed), given.families))
        except Exception as error:
            error.add_note("; ".join(f"at {family}, seed {seed}" for family, seed in at_seed.items()))
            raise


def main() -> int:
    given = arguments()
    scores = score_all(given)
    header = [
        "family", f"`{given.method}` right", WRONG, NO_ANSWER, "right with a tolerance", "its worst error",
        "HiGHS right", WRONG, NO_ANSWER,
    ]  # fmt: skip
    rows = [[family, *found.cells()] for family, found in zip(given.families, scores, strict=True)]
    total = Score(
        sum((found.ours for found in scores), Counter()),
        sum((found.highs for found in scores), Counter()),
        sum(found.tolerated for found in scores),
        max(found.worst_error for found in scores),
    )
    show(table(header, [*rows, ["all", *total.cells()]]))
    publish(f"{given.set}-run", " | ".join([str(len(rows)), *total.cells()]), "testing.md")
    return int(total.ours[RIGHT] < total.ours.total())


if __name__ == "__main__":
    sys.exit(main())
