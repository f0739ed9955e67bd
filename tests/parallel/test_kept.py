"""A Solver's ranks stay up between its solves."""

import gc
import os
import pickle
import signal
import subprocess
import sys

import pytest

import surfacelp
from surfacelp import generators
from surfacelp.parallel.environment import rank_environment

CUBE = generators.cut_cube(3)


def test_the_same_ranks_serve_each_solve_and_end_with_the_solver(traces):
    solver, alone = surfacelp.Solver(CUBE, "faulty", ranks=2), surfacelp.Solver(CUBE)
    for costs in ([1, 2, 3], [3, 2, 1], [0, 1, 0]):
        for each in (solver, alone):
            each.set_costs(costs)
        assert solver.solve().objective == pytest.approx(alone.solve().objective)
    solver.set_costs([1, -1, 0])
    assert solver.solve(ranks=1).status == "optimal"
    assert len(traces.running_ranks() - {os.getpid()}) == 2
    (traces.folder / f"{os.getpid()}.trace").unlink()
    assert len(traces.read()) == 2
    assert pickle.loads(pickle.dumps(solver)).problem.c.tolist() == [1, -1, 0]
    del solver
    gc.collect()
    assert not traces.running_ranks()
    traces.assert_gone()


def test_ranks_that_were_cut_short_or_have_died_are_replaced(traces):
    solver = surfacelp.Solver(CUBE, "faulty", ranks=2)
    assert solver.solve(callback=lambda _: True).status == "interrupted"
    assert not traces.running_ranks()
    assert solver.solve().status == "optimal"
    os.kill(max(traces.running_ranks()), signal.SIGKILL)
    traces.assert_gone()
    assert solver.solve().status == "optimal"
    assert len(traces.running_ranks()) == 2
    assert solver.solve(ranks=3).status == "optimal"
    assert len(traces.running_ranks()) == 3


@pytest.mark.usefixtures("own_launcher")
def test_dead_ranks_are_replaced_though_their_launcher_lingers(traces, mpiexec):
    lingering = ["sh", "-c", '"$0" "$@" || sleep 1', mpiexec]
    solver = surfacelp.Solver(CUBE, "faulty", ranks=2, launcher=lingering)
    assert solver.solve().status == "optimal"
    os.kill(max(traces.running_ranks()), signal.SIGKILL)
    traces.assert_gone()
    assert solver.solve().status == "optimal"


def test_a_forked_child_leaves_them_alone_and_the_end_of_the_program_ends_them(traces):
    program = (
        "import os, sys, surfacelp as s\n"
        "solver = s.Solver(s.generators.cut_cube(3), 'faulty', ranks=2); solver.solve()\n"
        "os.wait() if os.fork() else sys.exit()\n"
        "print(solver.solve().status)"
    )
    words = [sys.executable, "-W", "ignore", "-c", program]
    done = subprocess.run(words, env=rank_environment(), capture_output=True, text=True, timeout=60)
    assert (done.stdout, done.stderr, len(traces.read())) == ("optimal\n", "", 2)
    assert not traces.running_ranks()
    traces.assert_gone()
