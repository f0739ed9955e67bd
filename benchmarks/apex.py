"""Apex's interleaved engine. Name `netlib`, `ranks` or `scale` to make only that table."""

import os
import subprocess
import sys
import time
from functools import partial
from pathlib import Path

import numpy as np
import scipy.sparse as sp

import surfacelp
from common import chosen, in_own_process, megabytes, optima, ours, problems, race, show, table
from hard import apex_roughly, iteration_on
from surfacelp.parallel.command import rank_command
from surfacelp.parallel.environment import rank_environment
from surfacelp.plugin import Executor, FloatArray, Links, Model

PER_COLUMN, BAND = 10, 5000
BILLION, RANKS = 10**9, (16, 64, 256)
REAL_SWEEPS = {"qap15": 250_000, "dbic1": 15_000, "pltexpa5-6": 5000}
NEVER_PASSES = {"crossover": False, "feasibility_tolerance": 0, "optimality_tolerance": 0}


def banded(nonzeros: int) -> surfacelp.Problem:
    """Random equations over twice as many columns, each within a band, as in a model of many periods."""
    rng, n = np.random.default_rng(0), nonzeros // PER_COLUMN
    offsets = np.cumsum(rng.integers(1, 2 * BAND // PER_COLUMN, (n, PER_COLUMN), dtype=np.int32), axis=1)
    rows = (np.arange(n)[:, None] // 2 + offsets) % (n // 2)
    A = sp.csc_array((rng.normal(size=nonzeros), rows.ravel(), np.arange(n + 1) * PER_COLUMN), (n // 2, n))
    is_used = rng.random(n) < 0.4
    b = A @ (is_used * rng.random(n))
    return surfacelp.Problem(A.T @ rng.normal(size=n // 2) + ~is_used * rng.random(n), A, b, b)


def netlib() -> str:
    known, rows = optima("netlib"), []
    loose = {"crossover": False, "feasibility_tolerance": 1e-6, "optimality_tolerance": 1e-6}
    for title, options in (("with the crossover", {}), ("`crossover=False`, tolerances 1e-6", loose)):
        errors, sweeps, finish = [], 0, 0
        for name, problem in problems("netlib"):
            answer, details = ours(problem, "apex", 10, **options)
            if answer.status == "optimal":
                errors.append(abs(answer.objective / float(known[name]["objective"]) - 1))
                sweeps, finish = sweeps + details.stats.moves, finish + details.stats.finish_steps
        rows.append(
            [title, f"{len(errors)} of {len(known)}", f"{max(errors):.0e}", f"{sweeps:,}", f"{finish:,}"]
        )
    return table(["`apex`", "solved in 10 s each", "worst error", "their sweeps", "their finish steps"], rows)


class RankMemory:
    """A log that reads the peak memory of this process's launched ranks, while they are still up."""

    def __init__(self) -> None:
        self.peaks: list[float] = []

    def write(self, line: str) -> None:
        if line.startswith("Apex made"):
            self.peaks = [megabytes("VmHWM", pid) for pid in _descendants(str(os.getpid())) if _is_rank(pid)]


def _descendants(pid: str) -> list[str]:
    children = [
        child for file in Path(f"/proc/{pid}/task").glob("*/children") for child in file.read_text().split()
    ]
    return children + [later for child in children for later in _descendants(child)]


def _is_rank(pid: str) -> bool:
    return b"rank_main" in Path(f"/proc/{pid}/cmdline").read_bytes() and not _descendants(pid)


def two_ranks() -> str:
    rows, real = [], dict(problems("hard"))
    cases = {name: (real[name], most) for name, most in REAL_SWEEPS.items()}
    cases["banded, 5 million nonzeros"] = banded(5_000_000), 2000
    cases["banded, 20 million nonzeros"] = banded(20_000_000), 800
    for name, (problem, sweeps) in cases.items():
        solve, logs = partial(ours, problem, "apex", 600, **NEVER_PASSES), (RankMemory(), RankMemory())
        one, two, threads = (solve(sweeps=sweeps, **more)[0] for more in ({}, {"ranks": 2}, {"threads": 2}))
        for ranks, log in enumerate(logs, 1):
            solve(sweeps=20, ranks=ranks, launcher=rank_command(ranks, None, [])[:1], log=log)
        gains = (f"{one.seconds / other.seconds:.2f}" for other in (two, threads))
        memory = (" and ".join(f"{peak:.0f}" for peak in log.peaks) for log in logs)
        rows.append([name, f"{one.steps:,}", f"{one.seconds:.1f}", *gains, *memory])
        print(*rows[-1], flush=True)
    header = (
        "problem",
        "sweeps",
        "one core, s",
        "speed-up, 2 ranks",
        "2 threads",
        "one rank's MB",
        "two ranks' MB",
    )
    return table(header, rows)


class Trader:
    """A part that exchanges some entries with the other of two ranks, a hundred times a round."""

    def __init__(self, size: int, rank: int) -> None:
        self.size, self.other = size, 1 - rank

    def connect(self, links: Links) -> None:
        self.exchange = links.exchange({self.other: np.zeros(self.size)}, {self.other: np.zeros(self.size)})

    def answer(self, state: FloatArray) -> FloatArray:
        for _ in range(100):
            self.exchange()
        return state

    def reduce(self, left: FloatArray, right: FloatArray) -> FloatArray:
        return left

    def close(self) -> None:
        pass


def time_exchanges() -> None:
    """Under mpiexec: print the seconds of a message, and of each entry in a long one."""
    from mpi4py import MPI

    from surfacelp.parallel.collective import together

    def work(executor: Executor) -> None:
        seconds = []
        for size in (1, 100_001):
            with executor.spread(partial(Trader, size)) as ask:
                seconds.append(race({"": partial(ask, np.zeros(1))}, 10)[""][0] / 100)
        print(seconds[0], (seconds[1] - seconds[0]) / 100_000)

    together(MPI.COMM_WORLD, work)


def scale() -> str:
    rows = []
    for nonzeros in (2_000_000, 20_000_000):
        problem = banded(nonzeros)
        (seconds, sweeps, error), memory = in_own_process(partial(apex_roughly, problem, 600, presolve=False))
        cells = (
            f"{sweeps:,}",
            f"{error:.0e}",
            f"{seconds:.1f}",
            f"{memory:,.0f}",
            f"{memory * 2**20 / nonzeros:.0f}",
        )
        rows.append([f"{nonzeros:,}", *cells])
    with iteration_on(Model.of(problem), presolve=False) as (iteration, _):
        began = time.perf_counter()
        iteration.advance(), iteration.advance()
        per_nonzero = (time.perf_counter() - began) / iteration.sweeps / nonzeros
    show(prediction(per_nonzero))
    return table(("nonzeros", "sweeps", "error", "seconds", "MB", "bytes for each nonzero"), rows)


def prediction(per_nonzero: float) -> str:
    """A sweep over Z nonzeros on K ranks is taken to last t_z Z / K + 2 N t_l + E t_e.

    A rank has N neighbours, and receives E entries from them. The messages are timed in shared memory, so a
    network will do worse. Each rank is given a memory bus of its own, and the set-up is left out.
    """
    command = [*rank_command(2, None, [])[:4], __file__, "--exchanges"]
    output = subprocess.run(command, env=rank_environment(), capture_output=True, check=True).stdout
    latency, per_entry = map(float, output.split())
    rows, sizes = [], np.array([BILLION / PER_COLUMN, BILLION / PER_COLUMN / 2])
    for pattern in ("banded", "scattered"):
        cells = []
        for ranks in RANKS:
            # A rank reads an entry of a vector if any of its scattered nonzeros falls on it.
            scattered = (sizes * (1 - 1 / ranks) * -np.expm1(-BILLION / ranks / sizes)).sum()
            neighbours, entries = (2, 3 * 2 * BAND) if pattern == "banded" else (ranks - 1, scattered)
            seconds = per_nonzero * BILLION / ranks + 2 * neighbours * latency + entries * per_entry
            cells.append(f"{1e3 * seconds:.1f} ms ({per_nonzero * BILLION / seconds:.0f}×)")
        rows.append([pattern, f"{1e3 * per_nonzero * BILLION:,.0f} ms", *cells])
    fitted = (
        f"t_z = {1e9 * per_nonzero:.2f} ns, t_l = {1e6 * latency:.1f} µs and t_e = {1e9 * per_entry:.2f} ns"
    )
    header = "predicted sweep, 10⁹ nonzeros", "K = 1", *(f"K = {ranks}" for ranks in RANKS)
    return f"Measured here: {fitted}.\n\n{table(header, rows)}"


if __name__ == "__main__":
    if "--exchanges" in sys.argv:
        sys.exit(time_exchanges())
    parts = {"netlib": netlib, "ranks": two_ranks, "scale": scale}
    for part in chosen(parts):
        show(parts[part]())
