"""Use an installed surfacelp, which has no extras or all: python try_install.py none|all

Each use is a program of its own, so that Pyomo and PuLP must find the solver with no import of ours.
"""

import json
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

PLAN = """
import surfacelp
plan = surfacelp.Problem([3, 5], [[0, 2], [3, 2]], row_upper=[12, 18], col_upper=[4, 9], sense="max")
def check(*arguments, **options):
    result = surfacelp.solve(plan, *arguments, presolve=False, **options)
    assert result.status == "optimal" and abs(result.objective - 36) < 1e-9, result
"""
PYOMO = """
import pyomo.environ as pyo
m = pyo.ConcreteModel()
m.x, m.y = pyo.Var(bounds=(0, 4)), pyo.Var(bounds=(0, 6))
m.profit = pyo.Objective(expr=3 * m.x + 5 * m.y, sense=pyo.maximize)
m.labour = pyo.Constraint(expr=3 * m.x + 2 * m.y <= 18)
pyo.SolverFactory("halem").solve(m)
assert abs(m.profit() - 36) < 1e-9
"""
PULP = """
import pulp
lp = pulp.LpProblem("plan", pulp.LpMaximize)
x, y = lp.add_variable("x", 0, 4), lp.add_variable("y", 0, 6)
lp += 3 * x + 5 * y
lp += 3 * x + 2 * y <= 18
lp.solve(pulp.getSolver("HALEM", msg=False))
assert abs(pulp.value(lp.objective) - 36) < 1e-9
"""
PROGRAM = str(Path(sys.executable).with_name("surfacelp"))
PYTHON = [sys.executable, "-c"]
# What needs each extra.
USES = {
    "pyomo": [*PYTHON, PYOMO],
    "pulp": [*PYTHON, PULP],
    "highs": [*PYTHON, PLAN + "check('highs')"],
    "mpich": [*PYTHON, PLAN + "check(engine='reference', ranks=2)"],
    "plot": [PROGRAM, "plot", "cube.lp", "--output", "cube.png"],
    "train": [PROGRAM, "train", "-n", "2", "--examples", "300", "--epochs", "1"],
}
WITHOUT = USES | {library: [*PYTHON, f"import surfacelp_{library}"] for library in ("pyomo", "pulp")}


def output_of(*command: str) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True, timeout=600).stdout


def use_the_core() -> None:
    output_of(*PYTHON, PLAN + "for method in surfacelp.methods().keys() - {'highs'}: check(method)")
    output_of(PROGRAM, "demo")
    output_of(PROGRAM, "generate", "klee-minty", "3", "cube.lp")
    answer = json.loads(output_of(PROGRAM, "solve", "cube.lp", "--json"))
    assert (answer["status"], answer["objective"]) == ("optimal", 125), answer


def main(extras: str) -> None:
    use_the_core()
    for extra, command in (USES if extras == "all" else WITHOUT).items():
        if extras == "all":
            output_of(*command)
        else:
            done = subprocess.run(command, capture_output=True, text=True, timeout=600)
            assert done.returncode and f'pip install ".[{extra}]"' in done.stderr, done
    names = ["numpy", "scipy", *(["pyomo", "pulp", "mpich"] if extras == "all" else [])]
    print("works, with", ", ".join(f"{name} {version(name)}" for name in names))


if __name__ == "__main__":
    main(sys.argv[1])
