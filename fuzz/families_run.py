"""Solve seeded families of models with known answers, and score HiGHS beside us.

    python fuzz/families_run.py rounded --write     rounded data, tiny values and redundant rows
    python fuzz/families_run.py plain --write       exact data that are large, tiny or chained
    python fuzz/families_run.py hostile --write     data that look rounded and are not, and the reverse

A model depends only on its family and seed. Each of our misses is printed, and makes the exit status 1.
Two columns count right answers of the rounded set that are not the clean optimum: "rightly refused" where the
data miss by more than the tolerance, and "right as stated" for a regression on cut shares.
"""

import argparse
import ast
import faulthandler
import sys
import warnings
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
OTHER_WAYS = {rounded.REFUSED: "rightly refused", rounded.AS_STATED: "right as stated"}
TOLERATED, ONLY_HIGHS = "right with a tolerance", "only HiGHS right"
# Most models take milliseconds, so a solver that needs this long has stalled.
SECONDS_PER_SOLVE = 5
SECONDS_TO_HANG = 30


@dataclass
class Score:
    ours: Counter[str] = field(default_factory=Counter)
    """How many of our answers have each grade, and how many each remark."""
    highs: Counter[str] = field(default_factory=Counter)
    worst_error: float = 0.0
    """Among our right answers."""

    def __add__(self, other: "Score") -> "Score":
        return Score(
            self.ours + other.ours, self.highs + other.highs, max(self.worst_error, other.worst_error)
        )

    def cells(self, with_highs: bool) -> dict[str, str]:
        """Each by its heading."""
        cells = {name: f"{self.ours[name]:,}" for name in (*GRADES, *OTHER_WAYS.values(), TOLERATED)}
        cells["worst error"] = f"{self.worst_error:.0e}"
        if with_highs:
            cells |= {f"HiGHS {grade}": f"{self.highs[grade]:,}" for grade in GRADES}
            cells[ONLY_HIGHS] = f"{self.ours[ONLY_HIGHS]:,}"
        return cells


def graded(models: ModuleType, answer: Any, truth: Any) -> str:
    if answer.status not in PROVEN:
        return NO_ANSWER
    return RIGHT if models.is_right(answer, truth) else WRONG


def score(given: argparse.Namespace, at_seed: MutableMapping[str, int], family: str) -> Score:
    models, found = SETS[given.set], Score()
    options = {"time_limit": SECONDS_PER_SOLVE, **dict(given.option)}
    warnings.simplefilter("ignore", surfacelp.AccidentWarning)  # many families are made to raise it
    for seed in range(given.first, given.first + given.models):
        at_seed[family] = seed
        # Unlike a timer's thread, this also ends a loop that holds the GIL.
        faulthandler.dump_traceback_later(SECONDS_TO_HANG, exit=True)
        problem, truth = models.draw(family, seed)
        result = surfacelp.solve(problem, given.method, **options)
        grade = graded(models, result, truth)
        found.ours[grade] += 1
        only_highs = False
        if given.highs:
            peer = peers.default(problem, SECONDS_PER_SOLVE)
            # HiGHS's own ray may be too rough to check, but ours proves the same refusal.
            is_proven = grade == RIGHT and peer.status == result.status != "optimal"
            peer_grade = RIGHT if is_proven else graded(models, peer, truth)
            only_highs = peer_grade == RIGHT != grade
            found.highs[peer_grade] += 1
            found.ours[ONLY_HIGHS] += only_highs
        if grade == RIGHT:
            found.ours[TOLERATED] += result.gave_way is not None
            found.worst_error = max(found.worst_error, models.error(result, truth))
            if models is rounded and (way := rounded.other_way(result, truth)):
                found.ours[OTHER_WAYS[way]] += 1
        else:
            miss = f"{result.status} {result.objective}, against {truth}" + only_highs * ", which HiGHS gets"
            print(f"{family}, seed {seed}: {grade}: {miss}", file=sys.stderr)
    faulthandler.cancel_dump_traceback_later()
    del at_seed[family]
    return found


def option(text: str) -> tuple[str, Any]:
    """The value is a Python literal, or else a word."""
    name, value = text.split("=", 1)
    try:
        return name, ast.literal_eval(value)
    except (ValueError, SyntaxError):
        return name, value


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("set", choices=SETS)
    parser.add_argument("--models", type=int, default=1000, metavar="N", help="of each family (1,000)")
    parser.add_argument("--first", type=int, default=0, metavar="SEED", help="the first seed")
    parser.add_argument("--method", default="halem")
    parser.add_argument(
        "--option", action="append", default=[], type=option, metavar="NAME=VALUE", help="as crossover=False"
    )
    parser.add_argument("--no-highs", dest="highs", action="store_false", help="do not score HiGHS")
    parser.add_argument("--jobs", type=int, default=1, metavar="N", help="families to run at once")
    either = parser.add_mutually_exclusive_group()
    either.add_argument("--family", action="append", metavar="NAME", help="only those with this in the name")
    either.add_argument("--write", action="store_true", help="put the totals in docs/testing.md")
    given = parser.parse_args()
    if given.write and (given.option or not given.highs):
        parser.error("the published totals are those of the default options, beside HiGHS")
    known = SETS[given.set].FAMILIES
    given.families = [name for name in known if any(part in name for part in given.family or [""])]
    if not given.families:
        parser.error(f"no such family; there are: {', '.join(known)}")
    return given


def score_all(given: argparse.Namespace) -> list[Score]:
    """After an exception, a crash or a hang, the error names the models that were being solved."""
    with Manager() as manager, ProcessPoolExecutor(given.jobs) as pool:
        at_seed = manager.dict()
        try:
            return list(pool.map(partial(score, given, at_seed), given.families))
        except Exception as error:
            error.add_note("; ".join(f"at {family}, seed {seed}" for family, seed in at_seed.items()))
            raise


def main() -> int:
    given = arguments()
    scores = score_all(given)
    total = sum(scores, Score())
    totals = total.cells(given.highs)
    rows = [
        [family, *found.cells(given.highs).values()]
        for family, found in zip(given.families, scores, strict=True)
    ]
    show(table([f"`{given.method}` on", *totals], [*rows, ["all", *totals.values()]]))
    publish(f"{given.set}-run", " | ".join([str(len(rows)), *totals.values()]), "testing.md")
    return int(total.ours[WRONG] + total.ours[NO_ANSWER] > 0)


if __name__ == "__main__":
    sys.exit(main())
