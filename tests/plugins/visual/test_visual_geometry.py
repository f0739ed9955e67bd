"""The bias, the receptive fields, the images and Algorithm 1's point of greatest bias."""

import numpy as np
import pytest

import surfacelp
from surfacelp import InputError
from surfacelp_visual import local_image, plot_image
from surfacelp_visual.bias import RecessivePolytope
from surfacelp_visual.fields import cruciform, hypercubic
from surfacelp_visual.images import Biases, image_of
from surfacelp_visual.reference import greatest_bias

# Maximise z under the roof z <= 1 - |x| - y / 2, above the floor z >= 0.
TENT = surfacelp.Problem([0, 0, 1], [[1, 0.5, 1], [-1, 0.5, 1]], -np.inf, 1, [-np.inf, -9, 0], sense="max")


def unit_rows(rng, m, n):
    rows = rng.normal(size=(m, n))
    return rows / np.linalg.norm(rows, axis=1, keepdims=True)


def test_the_projection_is_on_the_roof_and_straight_along_c():
    rng = np.random.default_rng(0)
    A, b, e_c, z = (
        unit_rows(rng, 12, 4),
        rng.uniform(1, 2, 12),
        unit_rows(rng, 1, 4)[0],
        rng.normal(size=(50, 4)),
    )
    roof, recessive = RecessivePolytope(e_c, A, b), A @ e_c > 0
    w = roof.projection(z)
    assert 0 < len(roof.A) == recessive.sum() < 12
    assert (w @ A.T - b)[:, recessive].max(axis=1) == pytest.approx(0, abs=1e-12)
    assert w - z == pytest.approx(np.outer(roof.bias(z), e_c))
    assert np.array_equal(roof.bias(z) >= 0, np.all((z @ A.T <= b)[:, recessive], axis=1))
    assert roof.projection(z[0]) == pytest.approx(w[0])


def test_the_fields_have_the_right_points():
    assert cruciform(2, 3).tolist() == [[0, 0], [-1, 0], [1, 0], [0, -1], [0, 1]]
    cross, lattice = ({*map(tuple, field(3, 5))} for field in (cruciform, hypercubic))
    assert len(cross) == 13 and len(lattice) == 125
    assert cross == {point for point in lattice if np.count_nonzero(point) <= 1}


@pytest.mark.parametrize("field", ["cruciform", "hypercubic"])
def test_an_image_is_the_height_of_the_roof(field):
    points, biases = local_image(TENT, [0, 0, 1], radius=2, field=field, density=5)
    x, y, z = points.T
    assert z == pytest.approx(1) and np.abs(points).max() == pytest.approx(2)
    assert biases == pytest.approx(-np.abs(x) - y / 2)


@pytest.mark.parametrize("sign", [1, -1])
def test_an_equation_is_a_roof_from_either_side(sign):
    problem = surfacelp.Problem([0, -1], [[0, sign]], 3 * sign, 3 * sign)
    assert local_image(problem, [0, 1])[1] == pytest.approx(2)


def test_the_networks_image_is_the_same_however_the_problem_is_turned_or_ordered():
    rng, field = np.random.default_rng(1), hypercubic(4, 3)
    A, e_c, turn = np.abs(unit_rows(rng, 3, 5)), np.eye(5)[2], np.linalg.qr(rng.normal(size=(5, 5)))[0]
    image, frame = image_of(RecessivePolytope(e_c, A), field, Biases(field).map)
    turned, _ = image_of(RecessivePolytope(e_c @ turn, A[::-1] @ turn), field, Biases(field).map)
    assert turned == pytest.approx(image)
    assert np.tan(image) == pytest.approx(RecessivePolytope(e_c, A).bias(field @ frame[:, 1:].T))


def test_no_point_of_the_disc_has_a_greater_bias():
    rng, turn, peaks = np.random.default_rng(2), np.linspace(0, 2 * np.pi, 20_000), 0
    rim = np.c_[np.cos(turn), np.sin(turn), np.zeros_like(turn)]
    for _ in range(40):
        A = unit_rows(rng, rng.integers(1, 6), 3)
        A[:, 2] = np.abs(A[:, 2])
        roof = RecessivePolytope(np.eye(3)[2], A)
        v = greatest_bias(roof)
        assert v[2] == pytest.approx(0) and np.linalg.norm(v) <= 1 + 1e-12
        assert roof.bias(v) >= max(roof.bias(rim).max(), 0) - 1e-12
        peaks += not v.any()
    assert 0 < peaks < 40


def test_the_plot_shows_the_biases_and_points_up_the_ridge():
    pytest.importorskip("matplotlib")
    ax = plot_image(TENT, [0, 0, 1], radius=1, density=21).axes[0]
    points, biases = local_image(TENT, [0, 0, 1], radius=1, density=21)
    assert np.ravel(ax.collections[0].get_array()).tolist() == biases.tolist()
    tip = np.all(hypercubic(2, 21) == ax.texts[0].xy, axis=1)
    assert points[tip].ravel() == pytest.approx([0, -1, 1])


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ({"point": [0, 0]}, "point has shape"),
        ({"point": [0, np.nan, 0]}, "point is NaN"),
        ({"radius": 0}, "radius is 0"),
        ({"radius": "wide"}, "radius is 'wide'"),
        ({"density": 4}, "odd"),
        ({"density": 5001}, "more than 1,000,000 points"),
        ({"field": "crucifrom"}, "Did you mean 'cruciform'"),
        ({"problem": surfacelp.Problem([0, 0, 0], None)}, "objective that is not zero"),
    ],
)
def test_a_bad_image_is_refused(arguments, complaint):
    with pytest.raises(InputError, match=complaint):
        local_image(**{"problem": TENT, "point": [0, 0, 1], **arguments})


@pytest.mark.parametrize(("c", "complaint"), [([1, 1], "3 variables"), ([-1, -1, -1], "No constraint")])
def test_what_cannot_be_drawn_is_refused(c, complaint):
    with pytest.raises(InputError, match=complaint):
        plot_image(surfacelp.Problem(c, None), 0)
