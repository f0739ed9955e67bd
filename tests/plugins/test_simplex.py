from pathlib import Path

import numpy as np
import pytest

import surfacelp
import surfacelp_simplex
from support import DATA, TABLE_3, assert_proof, needs_data, netlib_optimum
from surfacelp import generators


@pytest.mark.parametrize("n", range(5, 10))
def test_it_visits_every_vertex_of_the_klee_minty_cube(n):
    result = surfacelp.solve(generators.klee_minty(n), "simplex", start=np.zeros(n), record_path=True)
    assert result.stats.moves == result.stats.steps == 2**n - 1
    assert len(np.unique(result.path, axis=0)) == 2**n
    assert abs(result.objective / 5**n - 1) < 1e-13


def test_the_scroll_breaks_a_cycle():
    # Hall and McKinnon, "The Simplest Examples Where the Simplex Method Cycles".
    A = [[0.4, 0.2, -1.4, -0.2], [-7.8, -1.4, 7.8, 0.4]]
    problem = surfacelp.Problem([2.3, 2.15, -13.55, -0.4], A, row_upper=0, col_upper=1, sense="max")
    result = surfacelp.solve(problem, "simplex", start=np.zeros(4), iteration_limit=500)
    assert result.status == "optimal" and result.stats.scrolls >= 50
    assert_proof(problem, result)


@needs_data
@pytest.mark.parametrize("name", TABLE_3)
def test_it_solves_the_problems_of_table_3(name):
    result = surfacelp.solve(surfacelp.read(DATA / "netlib" / f"{name}.mps.gz"), "simplex")
    assert result.objective == pytest.approx(netlib_optimum(name), rel=1e-9)


def test_the_worked_example_is_the_whole_plugin():
    page = (Path(__file__).parents[2] / "docs" / "plugins.md").read_text("utf-8")
    assert f"```python\n{Path(surfacelp_simplex.__file__).read_text('utf-8')}```" in page
