"""Solve many small problems by every method, and grade each answer against exact arithmetic.

    python fuzz/long_run.py --results long-run.jsonl --write

A problem depends only on its seed, and presolve is on for the even seeds. The tolerances are 0, unless
--tolerances asks for the default ones. Each fault is printed as it is found, and makes
the exit status 1. With --results, a run that was stopped goes on where it left off.
"""

import argparse
import faulthandler
import json
import sys
import warnings
from collections import Counter, defaultdict
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

sys.path += [str(Path(__file__).resolve().parent.parent / folder) for folder in ("tests", "benchmarks")]

from common import publish, show, table
from exact import exact_answer
from referee import REFERENCES, TUNED, Engine, grade, grade_with_tolerances
from rounded import EXACT
from support import assert_feasible, assert_proof, awkward_problem, degenerate_problem
from surfacelp import AccidentWarning, Problem, Result
from surfacelp_highs import peers

# For each set: its problems, how many, and the share that may end without an answer.
SETS = {"awkward": (awkward_problem, 2_000, 0.01), "degenerate": (degenerate_problem, 100_000, 0.0)}
# The reference engines are slow, so they get only the first seeds of a set.
REFERENCE_SEEDS = 2_000
SECONDS_PER_SOLVE = 60
HIGHS = "HiGHS alone"
# HiGHS works to 1e-7 by default, so it is not held to our tolerance.
HIGHS_TOLERANCE = 1e-6
# With larger duals the dual objective cancels too much to be checked in doubles, so only the point is.
LARGEST_DUAL = 1e6
FAULTS = ("wrong status", "wrong optimum", "bad proof", "exception")
BLOCK = 500
VERSION = 1

Tally = defaultdict[str, Counter[str]]


def trial(
    engine: Engine, problem: Problem, exact: Any, settings: dict[str, Any], checked: dict[Any, bool]
) -> list[str]:
    """The grade of one solve, and then anything else about it that is counted."""
    try:
        with warnings.catch_warnings(action="error"):
            warnings.simplefilter("ignore", AccidentWarning)  # the answer itself is graded
            result = engine.solve(problem, time_limit=SECONDS_PER_SOLVE, **settings)
    except Exception as error:
        print(repr(error), file=sys.stderr)
        return ["exception"]
    mark = grade_with_tolerances(problem, exact, result)
    if mark in ("right", "knife edge") and result.gave_way is None:
        # Most methods return the very same proof, and checking it costs as much as solving.
        arrays = result.x, result.row_duals, result.reduced_costs, result.ray
        proof = result.status, result.objective, *(a if a is None else a.tobytes() for a in arrays)
        if proof not in checked:
            checked[proof] = proof_holds(problem, result)
        mark = mark if checked[proof] else "bad proof"
    return [mark, "finished"] if result.stats.finish_steps else [mark]


def proof_holds(problem: Problem, result: Result) -> bool:
    try:
        if (
            result.status == "optimal"
            and abs(np.r_[result.row_duals, result.reduced_costs]).max() > LARGEST_DUAL
        ):
            assert_feasible(problem, result.x)
        else:
            assert_proof(problem, result)
    except AssertionError:
        return False
    return True


def run_block(name: str, seeds: range, tolerant: bool) -> Tally:
    tally: Tally = defaultdict(Counter)
    for seed in seeds:
        problem = SETS[name][0](seed)
        exact = exact_answer(problem)
        checked: dict[Any, bool] = {}
        tally["exact"][exact[0]] += 1
        highs = peers.default(problem, SECONDS_PER_SOLVE)
        tally[HIGHS].update(["solves", grade(problem, exact, highs, HIGHS_TOLERANCE)])
        for engine in TUNED + REFERENCES if seed < REFERENCE_SEEDS else TUNED:
            if engine.takes(problem):
                marks = trial(
                    engine, problem, exact, {"presolve": seed % 2 == 0} | ({} if tolerant else EXACT), checked
                )
                tally[str(engine)].update(["solves", *marks])
                if marks[0] in (*FAULTS, "no answer"):
                    print(f"{name} {seed}, {engine}: {marks[0]}", file=sys.stderr, flush=True)
    return tally


def blocks(name: str, seeds: range, tolerant: bool, results: Path | None, jobs: int) -> Iterator[Tally]:
    """The tally of each block of seeds: read from `results` if it is there, else made and added to it."""
    kept = results.read_text().splitlines() if results and results.exists() else []
    known = {tuple(line["block"]): line["tally"] for line in map(json.loads, kept)}
    parts = [seeds[at : at + BLOCK] for at in range(0, len(seeds), BLOCK)]
    wanted = {(name + "-tolerant" * tolerant, part.start, part.stop): part for part in parts}
    yield from (known[block] for block in wanted if block in known)
    missing = {block: part for block, part in wanted.items() if block not in known}
    with ProcessPoolExecutor(jobs) as pool:
        tallies = (pool.map if jobs > 1 else map)(
            partial(run_block, name, tolerant=tolerant), missing.values()
        )
        for block, tally in zip(missing, tallies, strict=True):
            if results:
                with results.open("a") as file:
                    print(json.dumps({"version": VERSION, "block": block, "tally": tally}), file=file)
            yield tally


def report(tally: Tally) -> str:
    def row(name: str) -> list[str]:
        count = tally[name]
        marks = [count[mark] for mark in ("solves", "right", "knife edge", "tolerated", "no answer")]
        marks += [count["wrong status"], count["wrong optimum"]]
        ours = [count["bad proof"] + count["exception"], f"{count['finished'] / count['solves']:.2%}"]
        return [name, *(f"{mark:,}" for mark in marks), *(["", ""] if name == HIGHS else ours)]

    header = [
        "method",
        "solves",
        "right",
        "knife edge",
        "tolerated",
        "no answer",
        "wrong status",
        "wrong optimum",
    ]
    header += ["bad proof or exception", "with finish steps"]
    names = [name for name in (*map(str, TUNED + REFERENCES), HIGHS) if tally[name]]
    outcomes = ", ".join(f"{count:,} {status}" for status, count in tally["exact"].most_common())
    return f"In exact arithmetic: {outcomes}.\n\n{table(header, map(row, names))}"


def totals(tally: Tally) -> str:
    """The cells of one row of a table: all of our engines together, and then HiGHS."""
    ours, highs = sum((tally[str(engine)] for engine in TUNED + REFERENCES), Counter[str]()), tally[HIGHS]
    counts = [ours[mark] for mark in ("solves", "right", "knife edge", "tolerated", "no answer")]
    wrong, theirs = (sum(count[fault] for fault in FAULTS) for count in (ours, highs))
    of_highs = f"{theirs} and {highs['no answer']} of {highs['solves']:,}"
    return " | ".join([*(f"{count:,}" for count in (*counts, wrong)), of_highs])


def has_failed(count: Counter[str], unanswered: float) -> bool:
    return any(count[fault] for fault in FAULTS) or count["no answer"] > unanswered * count["solves"]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    for name, (_, size, _) in SETS.items():
        parser.add_argument(f"--{name}", type=int, default=size, metavar="N", help=f"problems ({size:,})")
    parser.add_argument("--first", type=int, default=0, metavar="SEED", help="the first seed of each set")
    parser.add_argument("--tolerances", action="store_true", help="solve with the default tolerances")
    parser.add_argument("--jobs", type=int, default=1, metavar="N", help="blocks of seeds to run at once")
    parser.add_argument("--results", type=Path, metavar="FILE", help="keeps the counts so far")
    parser.add_argument("--write", action="store_true", help="put the totals in docs/testing.md")
    arguments = parser.parse_args()
    faulthandler.enable()
    failed = False
    for name, (_, _, unanswered) in SETS.items():
        total: Tally = defaultdict(Counter)
        seeds = range(arguments.first, arguments.first + getattr(arguments, name))
        for tally in blocks(name, seeds, arguments.tolerances, arguments.results, arguments.jobs):
            for solver, count in tally.items():
                total[solver].update(count)
        if seeds:
            show(report(total))
            publish(f"long-run-{name}" + "-tolerant" * arguments.tolerances, totals(total), "testing.md")
        failed |= any(has_failed(total[str(engine)], unanswered) for engine in TUNED + REFERENCES)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
