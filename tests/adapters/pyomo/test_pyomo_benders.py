"""Pyomo's Benders cuts. They start MPI, so each test has a Python of its own."""

import os
import subprocess
import sys

import pytest

pyomo = pytest.importorskip("pyomo.version")
numpy = pytest.importorskip("numpy")
pytest.importorskip("mpi4py")

# Buy capacity at 1 a unit, or make up for the lack at 3 a unit when a demand of 2 or of 5 comes.
PROGRAM = """
import sys
import pyomo.environ as pyo
{before}
from pyomo.contrib.benders.benders_cuts import BendersCutGenerator

def shortage(demand):
    m = pyo.ConcreteModel()
    m.capacity, m.lack = pyo.Var(), pyo.Var(bounds=(0, None))
    m.cost = pyo.Objective(expr=1.5 * m.lack)
    m.meet = pyo.Constraint(expr=m.capacity + m.lack >= demand)
    return m, pyo.ComponentMap([(root.capacity, m.capacity)])

root = pyo.ConcreteModel()
root.capacity, root.later = pyo.Var(bounds=(0, 10)), pyo.Var([2, 5], bounds=(0, None))
root.cost = pyo.Objective(expr=root.capacity + sum(root.later.values()))
root.benders = BendersCutGenerator()
root.benders.set_input(root_vars=[root.capacity], tol=1e-8)
for demand in root.later:
    root.benders.add_subproblem(shortage, dict(demand=demand), root.later[demand], subproblem_solver=solver)
root.capacity, root.later[2], root.later[5] = 0, 0, 0
while root.benders.generate_cut():
    pyo.SolverFactory("halem").solve(root)
print(round(root.capacity(), 6), round(root.cost(), 6))
"""


@pytest.mark.skipif(
    pyomo.version_info < (6, 8) and numpy.__version__ >= "2", reason="this Pyomo's cuts need NumPy 1"
)
@pytest.mark.parametrize(
    ("before", "hook_off"),
    [
        ("solver = pyo.SolverFactory('halem'); assert 'mpi4py.MPI' not in sys.modules", ""),
        ("import surfacelp_pyomo; solver = 'halem'", "1"),
    ],
)
def test_the_cuts_lead_to_the_optimum(before, hook_off):
    command = [sys.executable, "-c", PROGRAM.format(before=before)]
    environment = os.environ | {"SURFACELP_NO_AUTOREGISTER": hook_off}
    done = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=120)
    assert done.stdout.split() == ["5.0", "5.0"], done.stderr
