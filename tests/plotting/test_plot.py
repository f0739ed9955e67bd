import numpy as np
import pytest

import surfacelp
from support import degenerate_problem, simple_problem
from surfacelp.plotting.polytope import shape_of

pytest.importorskip("matplotlib")

SHOP = surfacelp.Problem([3, 5], [[1, 0], [0, 2], [3, 2]], row_upper=[4, 12, 18], sense="max")


def corners(points):
    return sorted(map(tuple, (points.round(9) + 0.0).tolist()))


def line_of(figure, method):
    return next(line for line in figure.axes[0].lines if line.get_label().startswith(f"{method}:"))


def test_the_polygon():
    assert corners(shape_of(SHOP, np.empty((0, 2))).polygon()) == [(0, 0), (0, 6), (2, 6), (4, 0), (4, 3)]


def test_the_faces_of_a_cut_cube():
    shape = shape_of(surfacelp.generators.cut_cube(3), np.empty((0, 3)))
    faces = sorted((shape.face(k) for k in range(len(shape.rows))), key=len)
    assert [len(face) for face in faces] == [3, 4, 4, 4, 5, 5, 5]
    assert corners(faces[0]) == [(100, 200, 200), (200, 100, 200), (200, 200, 100)]


def test_a_path_in_the_plane():
    figure = surfacelp.plot(SHOP, "halem")
    assert line_of(figure, "halem").get_xydata().tolist() == [[0, 0], [0, 6], [2, 6]]
    assert figure._repr_png_().startswith(b"\x89PNG")


def test_a_path_beneath_another_stays_visible():
    figure = surfacelp.plot(SHOP, ["halem", "alfamove", "simplex"])
    assert line_of(figure, "halem").get_linewidth() > line_of(figure, "simplex").get_linewidth()


def test_paths_in_space():
    figure = surfacelp.plot(surfacelp.generators.klee_minty(3))
    assert len(line_of(figure, "simplex").get_data_3d()[0]) == 8
    assert np.transpose(line_of(figure, "halem").get_data_3d()).tolist() == [[0, 0, 0], [0, 0, 125]]


def test_more_variables_give_the_objective_by_step():
    problem = simple_problem(0, 20, 10)
    result = surfacelp.solve(problem, presolve=False)
    steps, objectives = line_of(surfacelp.plot(problem, ["halem"]), "halem").get_data()
    assert steps[-1] == result.stats.steps and objectives[-1] == result.objective
    assert len(steps) > 3 and np.all(np.diff(objectives) > -1e-9)


def test_open_flat_and_empty_polytopes():
    seen = set()
    for problem in (degenerate_problem(seed, 5, 3) for seed in range(40)):
        status, ax = surfacelp.solve(problem).status, surfacelp.plot(problem, "halem").axes[0]
        assert ("imum is" if status == "optimal" else status) in ax.get_title("left")
        assert np.diff(ax.get_xlim()) > 0
        seen.add(status)
    assert len(seen) == 3


def test_a_name_is_not_a_formula():
    problem = surfacelp.Problem([1, 1], [[1, 1]], 1, row_names=["$\\oops$"], col_names=["$a^$", "b"])
    assert surfacelp.plot(problem, "halem")._repr_png_()


def test_on_the_users_axes():
    from matplotlib.figure import Figure

    ax = Figure().add_subplot()
    assert surfacelp.plot(SHOP, "halem", ax=ax) is ax.figure and ax.get_legend() is not None
    with pytest.raises(surfacelp.InputError, match="3d"):
        surfacelp.plot(surfacelp.generators.klee_minty(3), "halem", ax=ax)


@pytest.mark.parametrize("arguments", [{"methods": []}, {"methods": "halm"}, {"start": [1, 2, 3]}])
def test_bad_input(arguments):
    with pytest.raises(surfacelp.InputError):
        surfacelp.plot(SHOP, **arguments)


def test_a_result_in_place_of_the_methods_is_bad_input():
    with pytest.raises(surfacelp.InputError, match="names, not a Result"):
        surfacelp.plot(SHOP, surfacelp.solve(SHOP))
