"""Images for people: the bias of the whole recessive polytope round any point, at any radius."""

from numbers import Real
from typing import Any

import numpy as np

from surfacelp import InputError, Problem
from surfacelp.arrays import FloatArray, as_vector, require_finite
from surfacelp.geometry.halfspaces import Halfspaces
from surfacelp.model import model_of
from surfacelp.pipeline import require_problem
from surfacelp_visual.bias import RecessivePolytope
from surfacelp_visual.fields import receptive_field


def local_image(
    problem: Problem, point: Any, radius: float = 0.1, field: str = "hypercubic", density: int = 3
) -> tuple[FloatArray, FloatArray]:
    """Lay a receptive field across the objective at `point`. Return its points, one a row, and their biases.

    A bias is the distance from a point to the recessive polytope's surface, in the direction that improves
    the objective. It is negative beyond the surface, and infinite if no constraint opposes the objective.

    Args:
        radius: how far the field reaches along each of its axes.
        field: "hypercubic" or "cruciform".
        density: the number of points along an axis, which must be odd.
    """
    require_problem(problem)
    n = problem.c.size
    centre = as_vector(point, n, "point", "column")
    require_finite(centre, "point", problem._col)
    if not isinstance(radius, Real) or not 0 < float(radius) < np.inf:
        raise InputError(f"radius is {radius!r}; it must be a positive number")
    if n < 2 or not problem.c.any():
        raise InputError("An image needs at least two variables, and an objective that is not zero")
    offsets = float(radius) * receptive_field(field, n - 1, density)
    roof = _roof(problem)
    points = centre + offsets @ _axes_across(problem.c)
    return points, roof.bias(points)


def plot_image(problem: Problem, point: Any, radius: float = 0.1, density: int = 101, ax: Any = None) -> Any:
    """Draw the hypercubic image of a 3-variable problem at `point`, and return the Matplotlib figure.

    The arrow leads to the field's point of greatest bias on the disc, which Algorithm 1 moves toward.
    """
    require_problem(problem)
    if problem.c.size != 3:
        raise InputError(f"Only an image of 3 variables can be drawn, and the problem has {problem.c.size}")
    biases = local_image(problem, point, radius, "hypercubic", density)[1]
    if np.isinf(biases).any():
        raise InputError("No constraint opposes the objective, so the image is empty")
    from surfacelp.plotting.canvas import new_axes

    ax = new_axes((6.8, 5.0)) if ax is None else ax
    offsets = radius * receptive_field("hypercubic", 2, density)
    x, y, heights = (values.reshape(density, density) for values in (*offsets.T, biases))
    ax.figure.colorbar(ax.pcolormesh(x, y, heights, rasterized=True), ax=ax, label="bias")
    ax.contour(x, y, heights, 14, colors="white", linewidths=0.5, linestyles="solid", alpha=0.6)
    turn = np.linspace(0, 2 * np.pi, 200)
    ax.plot(radius * np.cos(turn), radius * np.sin(turn), "w--", 0, 0, "wo", linewidth=1)
    best = offsets[np.where(np.hypot(*offsets.T) <= radius, biases, -np.inf).argmax()]
    ax.annotate("", best, (0, 0), arrowprops={"color": "white", "arrowstyle": "-|>", "linewidth": 2})
    first, second = (f"along {_spelt(axis.round(2))}" for axis in _axes_across(problem.c))
    title = f"Local image at {_spelt(as_vector(point, 3, 'point', 'column'))}"
    ax.set(aspect="equal", title=title, xlabel=first, ylabel=second)
    ax.locator_params(nbins=5)
    return ax.figure


def _axes_across(c: FloatArray) -> FloatArray:
    """Orthonormal rows, at right angles to c."""
    return np.linalg.qr(c[:, None], mode="complete")[0].T[1:]


def _spelt(vector: FloatArray) -> str:
    return f"({', '.join(f'{value + 0.0:.4g}' for value in vector)})"


def _roof(problem: Problem) -> RecessivePolytope:
    """An equation counts as two half-spaces, of which one may be recessive."""
    system = Halfspaces.of(model_of(problem))
    A, b = (np.concatenate([side, -side[: system.k]]) for side in (system.A, system.b))
    return RecessivePolytope(system.c / np.linalg.norm(system.c), A, b)
