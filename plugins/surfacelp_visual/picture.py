"""Images for people: the bias of the whole recessive polytope round any point, at any radius."""

from functools import partial
from io import BytesIO
from numbers import Real
from typing import Any

import numpy as np

from surfacelp import InputError, Problem
from surfacelp.plugin import FloatArray, Halfspaces, Model, as_point, import_extra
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
    n, centre = Model.of(problem).n_cols, as_point(problem, point, "point")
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
    if Model.of(problem).n_cols != 3:
        raise InputError(f"Only an image of 3 variables can be drawn, and the problem has {problem.c.size}")
    biases = local_image(problem, point, radius, "hypercubic", density)[1]
    if np.isinf(biases).any():
        raise InputError("No constraint opposes the objective, so the image is empty")
    ax = _new_axes() if ax is None else ax
    offsets = radius * receptive_field("hypercubic", 2, density)
    x, y, heights = (values.reshape(density, density) for values in (*offsets.T, biases))
    ax.figure.colorbar(ax.pcolormesh(x, y, heights, rasterized=True), ax=ax, label="bias")
    ax.contour(x, y, heights, 14, colors="white", linewidths=0.5, linestyles="solid", alpha=0.6)
    turn = np.linspace(0, 2 * np.pi, 200)
    ax.plot(radius * np.cos(turn), radius * np.sin(turn), "w--", 0, 0, "wo", linewidth=1)
    best = offsets[np.where(np.hypot(*offsets.T) <= radius, biases, -np.inf).argmax()]
    ax.annotate("", best, (0, 0), arrowprops={"color": "white", "arrowstyle": "-|>", "linewidth": 2})
    first, second = (f"along {_spelt(axis.round(2))}" for axis in _axes_across(problem.c))
    title = f"Local image at {_spelt(as_point(problem, point, 'point'))}"
    ax.set(aspect="equal", title=title, xlabel=first, ylabel=second)
    ax.locator_params(nbins=5)
    return ax.figure


def _new_axes() -> Any:
    """Made without pyplot, so that it needs no display."""
    figure = import_extra("matplotlib.figure", "plot").Figure((6.8, 5.0), dpi=120, layout="constrained")
    figure._repr_png_ = partial(_png, figure)  # a notebook shows this even if pyplot was never imported
    return figure.add_subplot()


def _png(figure: Any) -> bytes:
    picture = BytesIO()
    figure.savefig(picture, format="png")
    return picture.getvalue()


def _axes_across(c: FloatArray) -> FloatArray:
    """Orthonormal rows, at right angles to c."""
    return np.linalg.qr(c[:, None], mode="complete")[0].T[1:]


def _spelt(vector: FloatArray) -> str:
    return f"({', '.join(f'{value + 0.0:.4g}' for value in vector)})"


def _roof(problem: Problem) -> RecessivePolytope:
    """An equation counts as two half-spaces, of which one may be recessive."""
    system = Halfspaces.of(Model.of(problem))
    A, b = (np.concatenate([side, -side[: system.k]]) for side in (system.A, system.b))
    return RecessivePolytope(system.c / np.linalg.norm(system.c), A, b)
