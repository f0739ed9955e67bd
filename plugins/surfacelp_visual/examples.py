"""Labelled examples: the images along AlFaMove's paths through random problems, each with its direction."""

from collections.abc import Iterator

import numpy as np

from surfacelp import Problem
from surfacelp.plugin import FloatArray, Halfspaces, Model, project_onto_cone, tolerances
from surfacelp_visual.bias import RecessivePolytope
from surfacelp_visual.images import Biases, image_of

# The share of problems with fewer variables than the network, as presolve and equations leave them.
_SMALLER = 0.15


def labelled_images(field: FloatArray, rng: np.random.Generator) -> Iterator[tuple[FloatArray, FloatArray]]:
    """Give images without end, each with the exact direction as a unit vector in the image's frame."""
    size, job = 1 + field.shape[1], Biases(field)
    while True:
        n = int(rng.integers(2, size + 1)) if rng.random() < _SMALLER else size
        for roof, d in _exact_path(Halfspaces.of(Model.of(_random_problem(n, rng)))):
            image, frame = image_of(roof, field, job.map)
            yield image, d @ frame


def _random_problem(n: int, rng: np.random.Generator) -> Problem:
    """Normal rows in a box round the origin. Columns differ in scale, and the rows may lean one way."""
    m = int(rng.integers(n, 10 * n))
    scales = np.exp(rng.normal(0, rng.uniform(0, 0.7), n))
    lean = rng.choice([0, 0, 1])
    A, c = rng.normal(lean, 1, (m, n)) * scales, rng.normal(lean, 1, n) * scales
    return Problem(c, A, -np.inf, rng.uniform(0.5, 2, m), rng.choice([0, -10]), 10, sense="max")


def _exact_path(system: Halfspaces) -> Iterator[tuple[RecessivePolytope, FloatArray]]:
    """Walk from the origin, and give the roof and the direction wherever the roof alone decides it.

    Elsewhere a half-space that no image shows has bent the direction, and the label would be noise.
    """
    e_c = system.c / np.linalg.norm(system.c)
    u = step = np.zeros_like(e_c)
    while True:
        U = system.hyperplanes_through(u, step)
        d, multipliers = project_onto_cone(e_c, system.A[U])
        if not d.any():
            return
        d /= np.linalg.norm(d)
        rises = system.A[U[multipliers > 0]] @ e_c
        if rises.size and rises.min() > tolerances.RIGHT_ANGLE:
            yield RecessivePolytope(e_c, system.A[U]), d
        ahead = system.oblique_step(u, U, d)
        assert ahead is not None, "the box stops every direction"
        u, step = u + ahead, ahead
