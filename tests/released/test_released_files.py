"""What each release stored still opens, whole. Every sample is of one problem, whose optimum is 43."""

import json
import pickle
import shutil
from dataclasses import asdict
from pathlib import Path

import numpy as np
import pytest

import surfacelp
from surfacelp import Basis
from surfacelp.bench.ledger import Ledger
from surfacelp.formats import read_start, solution_document

SHOP = surfacelp.Problem(
    [3, 5, -1], [[1, 0, 0], [0, 2, 0], [3, 2, -1]], [-np.inf, 1, 0], [4, 12, 18], [0, 0, -2], [9, np.inf, 0],
    "max", 7, ["frames", "glass pane", "=assembly"], ["oak top", "crème", "z"],
)  # fmt: skip
OPTIMUM = [2, 6, 0]
BASIS = Basis(
    np.array([Basis.BASIC, Basis.BASIC, Basis.UPPER]), np.array([Basis.BASIC, Basis.UPPER, Basis.UPPER])
)
OPENED = {
    "interface.json", "problem-and-result.pickle", "pulp-solver.json", "results.csv", "shop.bas", "shop.lp",
    "shop.mps", "shop.mtx", "shop_b.mtx", "shop_c.mtx", "shop_hi.mtx", "shop_lo.mtx", "solution.csv",
    "solution.json", "solver.pickle", "visual-3.npz", "result-that-gave-way.pickle",
}  # fmt: skip


@pytest.fixture(params=sorted(Path(__file__).parent.glob("[0-9]*")), ids=lambda folder: folder.name)
def folder(request):
    return request.param


def unpickled(path):
    pytest.importorskip("numpy", minversion="2", reason="NumPy 1 cannot read the arrays that NumPy 2 pickled")
    return pickle.loads(path.read_bytes())


def assert_is_the_shop(problem):
    assert (problem.sense, problem.offset, (problem.A != SHOP.A).nnz) == ("max", 7, 0)
    for part in ("c", "row_lower", "row_upper", "col_lower", "col_upper", "row_names", "col_names"):
        assert np.array_equal(getattr(problem, part), getattr(SHOP, part)), part


def test_no_sample_is_left_unopened(folder):
    assert {path.name for path in folder.iterdir()} <= OPENED


def test_a_pickled_problem_and_result(folder):
    problem, result = unpickled(folder / "problem-and-result.pickle")
    assert_is_the_shop(problem)
    assert (result.status, result.objective, result.x.tolist()) == ("optimal", 43, OPTIMUM)
    assert asdict(result)["stats"]["moves"] == 2 and "optimal" in repr(result)
    assert solution_document(problem, result)["row_duals"] == {"frames": 0, "glass pane": 1.5, "=assembly": 1}
    assert pickle.loads(pickle.dumps(result)).basis == result.basis == BASIS
    again = surfacelp.solve(problem, start=result)
    assert (again.objective, again.stats.steps) == (43, 0)
    assert surfacelp.ranging(problem, result).cost_lower.size == 3


@pytest.mark.parametrize("version", ["0.2.0", "0.3.0"])
def test_a_pickled_result_that_gave_way(version):
    result = unpickled(Path(__file__).parent / version / "result-that-gave-way.pickle")
    assert (result.status, result.objective, result.method) == ("optimal", 1.999999998, "halem")
    assert (result.gave_way.kind, result.gave_way.name) == ("row", "r0")
    assert [result.gave_way.amount, result.residuals.primal] == pytest.approx([1e-9, 1e-9], abs=1e-15)


def test_a_pickled_solver(folder):
    solver = unpickled(folder / "solver.pickle")
    result = solver.solve()
    assert (result.objective, result.stats.steps) == (43, 0)


@pytest.mark.parametrize("name", ["shop.mps", "shop.lp", "shop.mtx"])
def test_model_files(folder, name):
    problem = surfacelp.read(folder / name)
    assert_is_the_shop(problem)
    assert surfacelp.solve(problem).objective == 43


def test_a_basis(folder):
    assert surfacelp.read_basis(folder / "shop.bas", SHOP) == BASIS


@pytest.mark.parametrize("name", ["solution.json", "solution.csv"])
def test_solutions(folder, name):
    assert read_start(folder / name, SHOP).tolist() == OPTIMUM


def test_benchmark_results(folder, tmp_path):
    ((key, run),) = Ledger(Path(shutil.copy(folder / "results.csv", tmp_path))).runs.items()
    assert (key.problem, key.solver, run.status, run.objective) == (
        "dense-5",
        "halem",
        "optimal",
        3.1484200600378167,
    )


def test_a_network(folder):
    assert surfacelp.solve(SHOP, "visual", network=str(folder / "visual-3.npz")).objective == 43


def test_a_pulp_solver(folder):
    pulp = pytest.importorskip("pulp")
    import surfacelp_pulp

    solver = pulp.getSolverFromJson(str(folder / "pulp-solver.json"))
    stored = json.loads((folder / "pulp-solver.json").read_text())
    assert (
        type(solver) is getattr(surfacelp_pulp, stored["solver"]) and solver.timeLimit == stored["timeLimit"]
    )
    assert stored.items() <= solver.toDict().items()
