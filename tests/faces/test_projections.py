import numpy as np
import pytest

from surfacelp.faces.projections import project_onto_cone, project_onto_face


def test_a_wall_turns_the_direction_and_takes_the_rest_as_its_multiplier():
    d, multipliers = project_onto_cone(np.array([3.0, 4.0]), np.array([[1.0, 0.0], [0.0, -1.0]]))
    assert d == pytest.approx([0, 4]) and multipliers == pytest.approx([3, 0])


def test_the_direction_is_exactly_zero_at_an_optimum():
    d, multipliers = project_onto_cone(np.array([1.4, 0.8]), np.array([[0.6, 0.8], [1.0, 0.0]]))
    assert not d.any() and multipliers == pytest.approx([1, 0.8])


def test_a_short_projection_still_lies_in_its_face():
    normal = np.array([[0.6, 0.8]])
    d = project_onto_face(normal[0] + 1e-12 * np.array([0.8, -0.6]), normal)
    assert abs(normal @ d) <= 1e-14 * np.linalg.norm(d)


def test_degenerate_cones_meet_the_conditions_that_define_the_projection():
    for seed in range(500):
        rng = np.random.default_rng(seed)
        n = rng.integers(1, 7)
        normals = rng.integers(-2, 3, (rng.integers(0, 12), n)).astype(float)
        normals = normals[normals.any(axis=1)]
        normals /= np.linalg.norm(normals, axis=1, keepdims=True)
        c, k = rng.integers(-3, 4, n).astype(float), min(rng.integers(0, 3), len(normals))
        d, multipliers = project_onto_cone(c, normals, k)
        slopes = normals @ d
        assert d + normals.T @ multipliers == pytest.approx(c, abs=1e-11)
        assert np.all(multipliers[k:] >= 0) and np.all(slopes <= 1e-12) and np.all(slopes[:k] >= -1e-12)
        assert np.all(abs(multipliers * slopes) <= 1e-11)
