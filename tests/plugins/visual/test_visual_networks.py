"""The networks' files, and the command that trains them."""

import subprocess
import sys
from importlib.util import find_spec

import numpy as np
import pytest
from click.testing import CliRunner

import support
import surfacelp
from surfacelp import InputError
from surfacelp.cli import main
from surfacelp_visual import network, training

needs_sklearn = pytest.mark.skipif(find_spec("sklearn") is None, reason="the train extra is not installed")
SHIPPED = network.SHIPPED_FOLDER / "visual-3.npz"
PROBLEM = support.simple_problem(0, 12, 3)


@pytest.fixture
def train(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def invoke(arguments, code=0):
        result = CliRunner().invoke(
            main, f"train --examples 200 --epochs 2 {arguments}", catch_exceptions=False
        )
        assert result.exit_code == code, result.output
        return result.output

    return invoke


def test_the_shipped_networks_are_small_and_accurate():
    assert sum(path.stat().st_size for path in network.SHIPPED_FOLDER.iterdir()) < 2_000_000
    for n in range(2, 7):
        shipped = network.network_for(n)
        assert shipped.variables == n and np.median(training.angle_errors(shipped, examples=100)) < 6


def test_a_solve_loads_no_training_library():
    solve = "surfacelp.solve(surfacelp.generators.dense(8, 3), 'visual').status"
    script = f"import sys, surfacelp; print({solve}, 'sklearn' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).split() == ["optimal", "False"]


@pytest.mark.parametrize(
    ("changes", "complaint"),
    [
        ({"format": None}, "not a network of the method 'visual'"),
        ({"version": 2}, "its version is 2"),
        ({"field": None}, "no array 'field'"),
        ({"field": np.ones(9)}, "'field' has shape"),
        ({"weights_0": None}, "no array 'weights_0'"),
        ({"weights_1": np.ones((5, 128))}, "'weights_1' has shape"),
        ({"weights_2": None}, "128 outputs"),
        ({"offsets_2": [1, np.nan, 1]}, "finite numbers"),
        ({"offsets_2": ["a", "b", "c"]}, "finite numbers"),
        ({"offsets_2": np.array([{}, 1, 2], object)}, "plain arrays"),
    ],
)
def test_a_foreign_file_is_refused(tmp_path, changes, complaint):
    with np.load(SHIPPED, allow_pickle=False) as shipped:
        arrays = {name: array for name, array in {**shipped, **changes}.items() if array is not None}
    np.savez(tmp_path / "odd.npz", **arrays)
    with pytest.raises(InputError, match=rf"odd\.npz: .*{complaint}"):
        surfacelp.solve(PROBLEM, "visual", network=tmp_path / "odd.npz")


def test_a_damaged_file_is_refused(tmp_path):
    whole = SHIPPED.read_bytes()
    for content in (b"", b"text", whole[:-30], whole[:9000] + b"flipped" + whole[9007:]):
        (tmp_path / "bad.npz").write_bytes(content)
        with pytest.raises(InputError, match=r"bad\.npz: it is damaged"):
            surfacelp.solve(PROBLEM, "visual", network=str(tmp_path / "bad.npz"))


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ({"network": "missing.npz"}, "Cannot read the network missing.npz"),
        ({"network": "."}, "Cannot read the network"),
        ({"network": 3}, "must be the path"),
        ({"network": SHIPPED, "engine": "reference"}, "uses no network"),
        ({"network": SHIPPED.with_name("visual-2.npz")}, "is for up to 2.*--variables 3"),
    ],
)
def test_a_bad_network_option_is_refused(options, complaint):
    with pytest.raises(InputError, match=complaint):
        surfacelp.solve(PROBLEM, "visual", **options)


@needs_sklearn
def test_a_network_trained_for_a_new_size_solves_it_and_smaller_ones(train):
    assert "Wrote visual-8.npz" in train("--variables 8 --examples 1000 --epochs 10")
    assert len(network.load("visual-8.npz").field) == 15  # cruciform
    for problem in (support.simple_problem(0, 30, 8), PROBLEM):
        result = surfacelp.solve(problem, "visual", network="visual-8.npz")
        assert result.stats.moves > 0
        support.assert_proof(problem, result)


@needs_sklearn
def test_training_learns(train):
    errors = []
    for arguments in ("--examples 1 --epochs 1", "--examples 1000 --epochs 20"):
        train(f"-n 3 {arguments}")
        errors.append(np.median(training.angle_errors(network.load("visual-3.npz"), examples=100)))
    assert errors[1] < 10 < errors[0]


@needs_sklearn
def test_the_seed_alone_decides_the_file(train, tmp_path):
    for arguments in ("-n 3 --output a", "-n 2 -n 3 --output b", "-n 3 --output c --seed 1"):
        train(arguments)
    a, b, c = ((tmp_path / folder / "visual-3.npz").read_bytes() for folder in "abc")
    assert a == b != c


@needs_sklearn
def test_ctrl_c_inside_scikit_learn_ends_training_and_writes_nothing(train, tmp_path, monkeypatch):
    def press(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("sklearn.neural_network.MLPRegressor._backprop", press)
    train("-n 2", code=130)
    assert not list(tmp_path.iterdir())


@needs_sklearn
@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ("-n 1", "not in the range"),
        ("--density 4", "odd"),
        ("-n 2 -n 12 --field hypercubic", "more than 5,000 points"),
        ("--output taken", "Cannot make the folder taken"),
    ],
)
def test_bad_arguments_are_refused_before_any_work(train, tmp_path, arguments, complaint):
    (tmp_path / "taken").touch()
    assert complaint in train(arguments, code=2)
    assert [path.name for path in tmp_path.iterdir()] == ["taken"]


def test_a_missing_extra_gives_the_install_command(train, monkeypatch):
    monkeypatch.setitem(sys.modules, "sklearn", None)
    assert '".[train]"' in train("-n 2", code=2)
