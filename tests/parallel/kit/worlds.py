"""Programs for a user's own mpiexec. `python worlds.py NAME FOLDER` leaves each rank's value in FOLDER."""

import os
import pickle
import signal
import socket
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path

import numpy as np

import surfacelp
from surfacelp import generators
from surfacelp.parallel.world import existing_world


def off_origin(m, n):
    rng = np.random.default_rng(1)
    A = rng.normal(size=(m, n))
    return surfacelp.Problem(rng.random(n), A, row_upper=A @ rng.random(n) + rng.random(m))


def cone(m, n):
    """Every row passes through the origin, and small whole numbers make ties."""
    rng = np.random.default_rng(2)
    return surfacelp.Problem(rng.integers(-3, 1, n), rng.integers(-3, 3, (m, n)), row_upper=0, col_upper=1)


def cases():
    """Each parallel engine, on a problem of some size and on one with fewer edges than ranks."""
    two_edges = surfacelp.Problem([1, 2], [[1, 1], [1, 3]], row_upper=[4, 6], sense="max")
    engines = {
        "halem reference": ({"engine": "reference"}, generators.dense(12, 9)),
        "halem reference, degenerate": ({"engine": "reference"}, cone(7, 6)),
        "halem dense": ({"engine": "dense"}, generators.dense(45, 70)),
        "halem dense, steepest": ({"engine": "dense", "rule": "steepest"}, generators.dense(20, 30)),
        "halem dense, degenerate": ({"engine": "dense"}, cone(30, 25)),
        "aem": ({"method": "aem"}, cone(13, 12)),
        "aem reference": ({"method": "aem", "engine": "reference"}, cone(6, 4)),
        "alfamove reference": ({"method": "alfamove", "engine": "reference"}, generators.cut_cube(6)),
        "apex": ({"method": "apex", "sweeps": 150}, generators.dense(9, 4)),
        "apex reference": ({"method": "apex", "engine": "reference", "sweeps": 150}, generators.dense(7, 3)),
    }
    for name, (options, problem) in engines.items():
        yield name, problem, options | {"record_path": True}
        yield f"{name}, two edges", two_edges, options | {"record_path": True}
    yield "halem dense, wide", generators.dense(5, 200), {"engine": "dense", "record_path": True}
    yield "halem dense, tall", generators.dense(200, 30), {"engine": "dense", "record_path": True}
    yield "halem dense, tall, threads", off_origin(130, 20), {"engine": "dense", "threads": 2}
    yield "halem dense, tall, degenerate", cone(60, 12), {"engine": "dense", "record_path": True}
    yield "halem dense, fewer rows than ranks", generators.dense(3, 1), {"engine": "dense", "presolve": False}
    yield "halem dense, threads", generators.dense(30, 130), {"engine": "dense", "threads": 2}
    interleaved = {"method": "apex", "presolve": False}
    yield "interleaved", generators.production_planning(12, 9), interleaved
    yield "interleaved, long lines", generators.dense(150, 140), interleaved | {"crossover": False}
    yield "interleaved, threads", generators.dense(40, 70), interleaved | {"threads": 2, "sweeps": 48}
    yield "interleaved, two edges", two_edges, interleaved
    yield "halem dense, own start stage", off_origin(30, 40), {"engine": "dense"}


def walks(world):
    """Each case's result, and how many rounds went over the ranks for it."""
    from surfacelp.parallel.tree import _Node
    from surfacelp_apex.interleaved import share
    from surfacelp_halem.dense import shares

    # Small problems get threads too. On fewer cores than threads, each step of a large one waits its turn.
    shares._LEAST_ENTRIES = share._LEAST_FOR_A_THREAD = 1
    found, rounds, one_round = {}, [0], _Node.round

    def counted(*arguments):
        rounds[0] += 1
        return one_round(*arguments)

    _Node.round = counted
    for name, problem, options in cases():
        rounds[0] = 0
        found[name] = surfacelp.solve(problem, comm=world, **options), rounds[0]
    return found, tcp_connections()


def tcp_connections():
    connections = set()
    for descriptor in range(3, 256):
        with suppress(OSError):
            end = socket.socket(fileno=descriptor)
            try:
                if end.family == socket.AF_INET and end.type == socket.SOCK_STREAM:
                    connections.add((end.getsockname(), end.getpeername()))
            finally:
                end.detach()
    return connections


class Listing:
    """Its answer is the items themselves, so any gap, overlap or disorder shows."""

    def __init__(self):
        self.rounds = 0

    def map(self, state, items):
        self.rounds += 1
        return np.array([(item + state.sum()) * self.rounds for item in items])

    def reduce(self, left, right):
        return np.r_[left, right]


def listings(world):
    from surfacelp.parallel.collective import together

    def work(executor):
        with executor.open(Listing()) as first, executor.open(Listing()) as second:
            return [
                first(np.zeros(0), range(11)),
                second(np.ones(50_000), range(2)),
                first(np.ones(1), range(0)),
                second(np.zeros(1), range(2**40, 2**40 + 9, 3)),
            ]

    return together(world, work)


def without_addresses(world):
    from surfacelp.parallel.channel import Channel

    Channel.start_address = 0
    assert surfacelp.solve(generators.transportation(9), "apex", comm=world).stats.finish_steps < 9
    return surfacelp.solve(generators.dense(45, 70), engine="dense", record_path=True, comm=world)


def idle(self, task):
    while True:
        task.budget.check()
        task.budget.work += 1e5


def races(world):
    """The leader never ends, so another rank must answer. Then nobody does, until the limit."""
    from surfacelp_dual_simplex import DualSimplex

    DualSimplex.solve = idle
    problem = generators.production_planning(30, 20)
    return [
        surfacelp.solve(problem, "auto", comm=world, iteration_limit=limit, time_limit=seconds)
        for limit, seconds in ((None, None), (40, 0.5))
    ]


def checks(world):
    """An entrant on another rank asks whether a false optimum passes, and then whether a true one does."""
    from surfacelp import Status, plugin
    from surfacelp_barrier import Barrier
    from surfacelp_dual_simplex import DualSimplex

    verdicts = []

    def ask(self, task):
        true = task.finish()
        false = plugin.Outcome(Status.OPTIMAL, true.x + 1, true.row_duals, is_final=True)
        verdicts.extend([task.is_proof(false), task.is_proof(true)])
        return true

    DualSimplex.solve, Barrier.solve = idle, ask
    return surfacelp.solve(generators.production_planning(30, 20), "auto", comm=world).status, verdicts


def nested(world):
    return surfacelp.solve(generators.cut_cube(3), ranks=2).objective


def mishaps(world):
    """One communicator through every kind of failure, after which it must still serve."""
    cube = generators.cut_cube(3)

    def outcome(call, *arguments, **options):
        try:
            return call(*arguments, comm=world, **options)
        except Exception as error:
            return error

    pids, stop = [], [signal.SIGINT]

    class Alarm:
        """A log that signals every rank, as mpiexec does, once the first of them is surely at work."""

        def write(self, text):
            if "BLAS" in text and pids:
                ranks, pids[:] = pids[::-1], []
                threading.Timer(0.1, lambda: [os.kill(pid, stop[0]) for pid in ranks]).start()

    def interrupted(call, problems, by=signal.SIGINT, **options):
        pids[:], stop[0] = world.allgather(os.getpid()), by
        return outcome(call, problems, method="faulty", fault="loop", log=Alarm(), **options)

    def stop_at_step_three(progress):
        if progress.stats.steps == 3:
            time.sleep(0.05)  # long enough for the other ranks to begin napping
            raise KeyboardInterrupt

    def press_ctrl_c_soon(progress):
        if progress.stats.steps == 16:
            threading.Timer(0.001, os.kill, (os.getpid(), signal.SIGINT)).start()
        if progress.stats.steps > 200:
            time.sleep(1)

    solver = surfacelp.Solver(cube, engine="dense", comm=world)
    solver.solve()
    solver.set_costs([3, 2, 1])
    return {
        "solver": solver.solve(),
        "worker raises": outcome(surfacelp.solve, cube, "faulty", fault="raise", rank=world.size - 1),
        "rank 0 raises": outcome(surfacelp.solve, cube, "faulty", fault="raise"),
        "bad option": outcome(surfacelp.solve, cube, engin="dense"),
        "time limit": outcome(surfacelp.solve, cube, "faulty", fault="loop", time_limit=0.2),
        "ctrl-c": interrupted(surfacelp.solve, cube),
        "ctrl-c, compiled": outcome(surfacelp.solve, generators.dense(90), callback=stop_at_step_three),
        "ctrl-c, sweeps": outcome(
            surfacelp.solve,
            generators.dense(90),
            "apex",
            callback=press_ctrl_c_soon,
            crossover=False,
            feasibility_tolerance=0,
            optimality_tolerance=0,
            sweeps=10**9,
        ),
        "sigterm": interrupted(surfacelp.solve, cube, signal.SIGTERM),
        "many, sigterm": interrupted(
            surfacelp.solve_many, [generators.cut_cube(2), *[cube] * 5], signal.SIGTERM, only_columns=3
        ),
        "many, ctrl-c": interrupted(
            surfacelp.solve_many, [generators.cut_cube(2), *[cube] * 5], only_columns=3
        ),
        "many": outcome(surfacelp.solve_many, [cube, None, *map(generators.cut_cube, range(4, 9))]),
        "many, bad option": outcome(surfacelp.solve_many, [cube], engin="dense"),
        "only rank 0 has the problem": outcome(surfacelp.solve, None if world.rank else cube),
    }


if __name__ == "__main__":
    from mpi4py import MPI

    assert (existing_world() is None) == (MPI.COMM_WORLD.size == 1)
    value = globals()[sys.argv[1]](MPI.COMM_WORLD)
    Path(sys.argv[2], f"{MPI.COMM_WORLD.rank}.pickle").write_bytes(pickle.dumps(value))
