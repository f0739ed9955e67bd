"""What a second rank or thread gains, launch included, and what the BSF cost model predicts for many.

Run it on a quiet machine with two free cores. Name `measured` or `predicted` for only that table.
"""

import pickle
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import astuple
from functools import partial
from typing import Any

import numpy as np

import surfacelp
from apex import NEVER_PASSES, banded
from common import chosen, publish, race, show, table
from surfacelp import generators
from surfacelp.arrays import FloatArray
from surfacelp.engine import Engine
from surfacelp.parallel.command import rank_command
from surfacelp.parallel.environment import rank_environment
from surfacelp.parallel.executor import Executor, Job, share_of
from surfacelp.pipeline.request import make_request
from surfacelp.pipeline.run import run

RANKS = (2, 4, 16, 64, 256, 512)
# A share this small shows what each rank pays in a round, however little of the list it has.
SLIVERS = 64
# A solve that is shorter than this many seconds is repeated.
SHORT = 2


def reference(method: str, n: int, **options: Any) -> Any:
    return partial(surfacelp.solve, generators.cut_cube(n), method, engine="reference", **options)


def cases() -> Iterator[tuple[str, Any, tuple[str, ...]]]:
    """Each case's title, its solve, and the options that can share it out."""
    both, ranks, solve = ("ranks", "threads"), ("ranks",), surfacelp.solve
    for m, n in ((1500, 1500), (4000, 4000), (1000, 20_000), (20_000, 1000)):
        yield f"`halem`, dense {m:,} × {n:,}", partial(solve, generators.dense(m, n)), both
    yield "`halem`, sparse 50 × 600", partial(solve, generators.transportation(20, 30)), ranks
    yield "`halem` reference, cut cube of 120", reference("halem", 120), ranks
    yield "`aem` reference, cut cube of 130", reference("aem", 130), ranks
    yield "`alfamove` reference, cut cube of 17", reference("alfamove", 17, max_subsets=2**18), ranks
    sweeps = partial(solve, banded(5_000_000), "apex", sweeps=1000, **NEVER_PASSES)
    yield "`apex`, 1,000 sweeps of 5 million nonzeros", sweeps, both
    plans = [generators.production_planning(50, 52, seed) for seed in range(60)]
    yield "`solve_many`, 60 production plans", partial(surfacelp.solve_many, plans), ranks


def walks(results: Any) -> list[Any]:
    """Recording the path would slow the solve. Two paths would not end alike after equal counts of steps."""
    listed = results if isinstance(results, list) else [results]
    return [(each.status, astuple(each.stats)[:4], each.objective and each.basis) for each in listed]


def measured() -> None:
    rows = []
    for name, solve, options in cases():
        runs = {"one": partial(solve, ranks=1)} | {
            option: partial(solve, **{option: 2}) for option in options
        }
        times = race(runs, 1)
        times = race(runs, 3) if times["one"][0] < SHORT else times
        one, alone = times["one"]
        assert all(walks(shared) == walks(alone) for _, shared in times.values()), name
        gains = (f"{one / times[way][0]:.2f}" if way in times else "" for way in ("ranks", "threads"))
        rows.append((name, f"{one:.3g}", *gains))
    publish("parallel", table(("solve", "one core, s", "speed-up, two ranks", "two threads"), rows))


class Stopwatch(Executor):
    """Maps every round whole, and also a sliver of it on a copy of the job."""

    ranks = max(RANKS)  # so that methods make their rounds as long as they would for a cluster

    def __init__(self) -> None:
        self.rounds: list[tuple[float, float, int, int]] = []
        self.seconds, self.sizes = 0.0, (0, 0)

    @contextmanager
    def open(self, job: Job) -> Iterator[Any]:
        copy, began = pickle.loads(pickle.dumps(job)), time.thread_time()
        try:
            yield partial(self._round, job, copy)
        finally:
            self.seconds += time.thread_time() - began

    def _round(self, job: Job, copy: Job, state: FloatArray, items: range) -> FloatArray:
        sliver, began = share_of(items, 0, SLIVERS), time.thread_time()
        copy.map(state, sliver)
        between = time.thread_time()
        answer = job.map(state, items)
        self.rounds.append((time.thread_time() - between, between - began, len(items), len(sliver)))
        self.sizes = max(self.sizes[0], state.size), max(self.sizes[1], answer.size)
        return answer


class Echo:
    def __init__(self, size: int) -> None:
        self.answer = np.zeros(size)

    def map(self, state: FloatArray, items: range) -> FloatArray:
        return self.answer

    def reduce(self, left: FloatArray, right: FloatArray) -> FloatArray:
        return left


def time_messages(down: int, up: int) -> None:
    """Under mpiexec: print the seconds of a round that has these messages and no work."""
    from mpi4py import MPI

    from surfacelp.parallel.collective import together

    def work(executor: Executor) -> None:
        with executor.open(Echo(up)) as run:
            one = partial(run, np.zeros(down), range(2))
            seconds = [race({"": one}, 1)[""][0] for _ in range(1000)]
            print(np.median(np.reshape(seconds, (20, -1)), axis=1).min())  # the least disturbed stretch

    together(MPI.COMM_WORLD, work)


def prediction(name: str, problem: surfacelp.Problem, method: str, **options: Any) -> list[str]:
    watch = Stopwatch()
    run(Engine(), problem, make_request(method, options), lambda solve: solve.result(watch))
    command = [*rank_command(2, None, [])[:4], __file__, "--messages", *map(str, watch.sizes)]
    messages = float(subprocess.run(command, env=rank_environment(), capture_output=True, check=True).stdout)
    whole, sliver, length, part = np.array(watch.rounds).T
    master = (watch.seconds - whole.sum() - sliver.sum()) / whole.size
    fixed = max(0.0, (sliver.sum() - (whole * part / length).sum()) / (1 - part / length).sum())
    shared = whole - fixed

    def seconds(ranks: int) -> float:
        longest = (shared * np.ceil(length / ranks) / length).mean()
        return float(master + fixed + longest + np.ceil(np.log2(ranks)) * messages)

    costs = (f"{1e6 * cost:,.0f}" for cost in (master + fixed, shared.mean(), messages))
    return [name, *costs, *(f"{seconds(1) / seconds(ranks):.1f}" for ranks in RANKS)]


def predicted() -> None:
    """In the papers' cost model, a round on K ranks takes t_p + t_m ceil(L / K) / L + t_c ceil(log2 K).

    L is the length of the list, t_m the time to map all of it, t_p the work that does not divide, and t_c one
    order and its answer, in shared memory. The launch is left out. The reference engines' t_p can vary
    tenfold between runs, so from K = 64 on their rows give only an order of magnitude.
    """
    cube, by_paper = generators.cut_cube, {"engine": "reference"}
    rows = [
        prediction("dense 1,500 × 1,500", generators.dense(1500), "halem"),
        prediction("dense 5,000 × 5,000", generators.dense(5000), "halem", iteration_limit=1000),
        prediction("HAlEM reference, cube of 300", cube(300), "halem", **by_paper, iteration_limit=3),
        prediction("AlFaMove reference, cube of 16", cube(16), "alfamove", **by_paper, iteration_limit=2),
    ]
    show(table(("problem", "t_p, µs", "t_m, µs", "t_c, µs", *(f"K = {ranks}" for ranks in RANKS)), rows))


def main() -> None:
    if "--messages" in sys.argv:
        time_messages(*map(int, sys.argv[-2:]))
        return
    tables = {"measured": measured, "predicted": predicted}
    for name in chosen(tables):
        tables[name]()


if __name__ == "__main__":
    main()
