"""A stranger's package adds a method everywhere by being installed, and a broken one harms no other."""

import json
import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

import surfacelp

METHOD = """
from surfacelp.plugin import Method

class Lowest(Method):
    description = "Take the improving edge of lowest index"

    def solve(self, task):
        vertex = task.first_vertex()
        while (improving := vertex.improving_edges()).size:
            edge = vertex.edge(improving[0])
            edge = edge if edge.length > 0 else vertex.scroll()
            if edge is None:
                break
            if edge.length == float("inf"):
                return vertex.unbounded(edge)
            vertex.move_along(edge)
        return vertex.optimal()
"""
PYOMO = """
import pyomo.environ as pyo
import surfacelp_pyomo
model = pyo.ConcreteModel()
model.x, model.y = pyo.Var(bounds=(0, 4)), pyo.Var(bounds=(0, 6))
model.labour = pyo.Constraint(expr=3 * model.x + 2 * model.y <= 18)
model.profit = pyo.Objective(expr=3 * model.x + 5 * model.y, sense=pyo.maximize)
pyo.SolverFactory("lowest").solve(model)
print(pyo.value(model.profit))
"""
PULP = """
import pulp
import surfacelp_pulp
problem = pulp.LpProblem("plan", pulp.LpMaximize)
x, y = problem.add_variable("x", 0, 4), problem.add_variable("y", 0, 6)
problem += 3 * x + 5 * y
problem += 3 * x + 2 * y <= 18
problem.solve(pulp.getSolver("LOWEST", msg=False))
print(pulp.value(problem.objective))
"""


def wheel(folder, name, source):
    info = f"{name}_lp-1.0.dist-info"
    files = {
        f"{name}_lp.py": source,
        f"{info}/METADATA": f"Metadata-Version: 2.1\nName: {name}-lp\nVersion: 1.0\n",
        f"{info}/WHEEL": "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
        f"{info}/entry_points.txt": f"[surfacelp.methods]\n{name} = {name}_lp:{name.title()}\n",
        f"{info}/RECORD": "",
    }
    path = folder / f"{name}_lp-1.0-py3-none-any.whl"
    with zipfile.ZipFile(path, "w") as archive:
        for member, text in files.items():
            archive.writestr(member, text)
    return path


@pytest.fixture(scope="module")
def python(tmp_path_factory):
    """Runs Python with two more packages installed: the method `lowest`, and `broken`."""
    folder = tmp_path_factory.mktemp("packages")
    site = folder / "site"
    # A wheel of pure Python is installed by unpacking it, which works in an environment without pip too.
    for path in wheel(folder, "lowest", METHOD), wheel(folder, "broken", "import a_missing_library"):
        zipfile.ZipFile(path).extractall(site)
    surfacelp.write(surfacelp.generators.cut_cube(3), folder / "cube.mps")
    known = [
        str(Path(entry).resolve()) for entry in os.environ.get("PYTHONPATH", "").split(os.pathsep) if entry
    ]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join([str(site), *known])}

    def run(*arguments, exit_code=0):
        done = subprocess.run(
            [sys.executable, *arguments],
            cwd=folder,
            env=environment,
            capture_output=True,
            text=True,
            timeout=120,
        )
        assert done.returncode == exit_code, done.stderr
        return done

    return run


def test_the_method_is_in_python_and_conforms(python):
    done = python(
        "-c", "import surfacelp; surfacelp.testing.check_method('lowest'); print(surfacelp.methods())"
    )
    assert "'lowest': 'Take the improving edge" in done.stdout and "'halem'" in done.stdout
    assert "'broken'" not in done.stdout
    assert "'broken' failed to load" in done.stderr and "a_missing_library" in done.stderr


def test_the_method_is_in_the_command_line(python):
    done = python("-m", "surfacelp", "solve", "cube.mps", "--method", "lowest", "--json")
    assert json.loads(done.stdout)["objective"] == 1100


@pytest.mark.parametrize(("library", "script"), [("pyomo", PYOMO), ("pulp", PULP)], ids=["pyomo", "pulp"])
def test_the_method_is_in_the_modelling_libraries(python, library, script):
    pytest.importorskip(library)
    assert float(python("-c", script).stdout) == 36


def test_the_command_line_reports_the_broken_plugin_and_lists_the_others(python):
    listing = python("-m", "surfacelp", "methods")
    assert "lowest" in listing.stdout and "halem" in listing.stdout
    assert "a_missing_library" in listing.stdout + listing.stderr
    refusal = python("-m", "surfacelp", "solve", "cube.mps", "--method", "broken", exit_code=2)
    assert "a_missing_library" in refusal.stderr and "Traceback" not in refusal.stderr
