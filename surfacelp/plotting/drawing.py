"""Draws walks: on a polygon, on a polyhedron, or as the objective by step."""

from itertools import combinations
from typing import Any

import numpy as np

from surfacelp.arrays import FloatArray
from surfacelp.errors import InputError
from surfacelp.plotting.canvas import FAINT, INK, colour, legend, literal, new_axes
from surfacelp.plotting.polytope import Shape, shape_of
from surfacelp.plotting.walks import DRAWN_SIZES, Walk
from surfacelp.problem import Problem, col_labels, row_labels
from surfacelp.result import PROVEN, Status
from surfacelp.wording import number

_BODY, _EDGE = "#dce8f4", "#8497ab"
# The colour of a face that the light only grazes, and what full light adds to it.
_UNLIT, _LIT_BY = np.array([0.70, 0.79, 0.89, 0.8]), np.array([0.22, 0.16, 0.10, 0])
_ABOVE = np.array([0, 0, 0.8])
_MOST_NAMED_ROWS = 12
_MOST_MARKERS = 60
_THINNEST, _WIDER_BY = 2.2, 2.6


def draw(problem: Problem, walks: list[Walk], ax: Any) -> Any:
    n = problem.c.size
    if ax is None:
        ax = new_axes((9.0, 5.8), "3d") if n == 3 else new_axes((8.5, 5.0))
    elif (getattr(ax, "name", None) == "3d") != (n == 3) or not hasattr(ax, "plot"):
        raise InputError(f"ax must be Matplotlib axes {'with' if n == 3 else 'without'} the 3d projection")
    if n in DRAWN_SIZES:
        _draw_polytope(ax, problem, walks)
    else:
        _draw_objectives(ax, walks)
    ax.set_title(_title(problem, walks), loc="left", color=INK, fontsize=11, y=0.92 if n == 3 else None)
    legend(ax)
    return ax.figure


def _title(problem: Problem, walks: list[Walk]) -> str:
    proven = next((walk.result for walk in walks if walk.result.status in PROVEN), None)
    if proven is None:
        return "No method finished"
    if proven.status == Status.OPTIMAL:
        return f"The {problem.sense}imum is {number(proven.objective)}"
    return f"The problem is {proven.status}"


def _draw_objectives(ax: Any, walks: list[Walk]) -> None:
    for k, walk in enumerate(walks):
        marks = {"marker": "o", "markersize": 5, "markevery": [-1]} if walk.steps else {}
        ax.plot(walk.steps, walk.objectives, color=colour(k), label=literal(walk.label), **marks)
    lengths = [walk.steps[-1] + 1 for walk in walks if walk.steps] or [1]
    if max(lengths) > 30 * min(lengths):
        ax.set_xscale("symlog", linthresh=1, linscale=0.3)
    else:
        ax.xaxis.get_major_locator().set_params(integer=True)
    ax.set_xlim(left=0)
    ax.set(xlabel="steps of all kinds (a line begins on reaching the surface)", ylabel="objective")
    ax.grid(color=FAINT)


def _draw_polytope(ax: Any, problem: Problem, walks: list[Walk]) -> None:
    n = problem.c.size
    paths = [np.empty((0, n)) if walk.result.path is None else walk.result.path for walk in walks]
    shape = shape_of(problem, np.vstack(paths))
    if n == 2:
        _draw_polygon(ax, problem, shape)
    else:
        _draw_polyhedron(ax, shape, np.vstack(paths))
    for k, (walk, path, width) in enumerate(zip(walks, paths, _widths(paths, shape), strict=True)):
        marks = {"marker": "o" if len(path) <= _MOST_MARKERS else "", "markersize": width + 3.5}
        style = {"color": colour(k), "linewidth": width, "solid_capstyle": "round", "markeredgewidth": 0}
        ax.plot(*path.T, label=literal(walk.label), zorder=4, **style, **marks)
    _mark_ends(ax, walks, paths, shape)
    for axis, name, low, high in zip("xyz", col_labels(problem), shape.low, shape.high, strict=False):
        ax.set(**{f"{axis}label": literal(name), f"{axis}lim": (low, high)})


def _widths(paths: list[FloatArray], shape: Shape) -> list[float]:
    """A path is wider than each that is drawn over it along the same line, so that all can be seen."""
    legs = [_legs((path - shape.low) / (shape.high - shape.low)) for path in paths]
    widths = [_THINNEST] * len(paths)
    for under, over in reversed(list(combinations(range(len(paths)), 2))):
        if legs[under] & legs[over]:
            widths[under] = max(widths[under], widths[over] + _WIDER_BY)
    return widths


def _legs(path: FloatArray) -> set[tuple[float, ...]]:
    """Each end of each step, with the direction from it, as nearly as an eye can tell."""
    steps = np.diff(path, axis=0)
    ways = steps / np.maximum(np.linalg.norm(steps, axis=1, keepdims=True), np.finfo(float).tiny)
    return set(map(tuple, np.block([[path[:-1], ways], [path[1:], -ways]]).round(2).tolist()))


def _mark_ends(ax: Any, walks: list[Walk], paths: list[FloatArray], shape: Shape) -> None:
    style = {"linestyle": "", "markeredgecolor": INK, "zorder": 6}
    if starts := [path[0] for path in paths if len(path)]:
        ax.plot(*np.transpose(starts), marker="s", markersize=7, color="white", label="start", **style)
    for result in (walk.result for walk in walks if walk.result.x is not None):
        assert result.x is not None
        if result.status == Status.OPTIMAL:
            ax.plot(*result.x[:, None], marker="*", markersize=17, color="#ffd84d", label="optimum", **style)
            return
        if result.status == Status.UNBOUNDED and result.ray is not None:
            with np.errstate(divide="ignore"):
                reach = abs((np.where(result.ray > 0, shape.high, shape.low) - result.x) / result.ray).min()
            ray = np.column_stack((result.x, result.x + reach * result.ray))
            ax.plot(*ray, linestyle="--", color=INK, linewidth=2, label="unbounded ray", zorder=5)
            return


def _draw_polygon(ax: Any, problem: Problem, shape: Shape) -> None:
    corners = shape.polygon()
    ax.fill(*corners.T, facecolor=_BODY, edgecolor=_EDGE, linewidth=1.5, zorder=1)
    if problem.c.any() and len(corners):
        x, y = np.meshgrid(*np.column_stack((shape.low, shape.high)))
        levels = ax.contour(x, y, problem.c[0] * x + problem.c[1] * y, 14, colors="white", linestyles="solid")
        levels.set(linewidth=0.9, zorder=1.5)
    if problem.row_lower.size <= _MOST_NAMED_ROWS or not len(corners):
        names = row_labels(problem) if problem.row_lower.size <= _MOST_NAMED_ROWS else None
        for k, row in enumerate(shape.rows):
            if row >= 0 or not len(corners):
                _draw_boundary(ax, shape, k, names[row] if names and row >= 0 else "", not len(corners))


def _draw_boundary(ax: Any, shape: Shape, k: int, name: str, shade_outside: bool) -> None:
    """Draw a constraint's line with its name on the outer side, by the polygon's edge if it has one."""
    line = shape.line(k)
    if len(line) < 2:
        return
    ax.plot(*line.T, color=_EDGE, linewidth=0.7, zorder=2)
    if shade_outside:
        outside = Shape(shape.low, shape.high, -shape.normals[[k]], -shape.offsets[[k]], [-1])
        ax.fill(*outside.polygon().T, color=_EDGE, alpha=0.15, linewidth=0)
    edge = shape.face(k)
    middle = (edge.min(axis=0) + edge.max(axis=0)) / 2 if len(edge) > 1 else line.mean(axis=0)
    dx, dy = shape.normals[k][::-1] * (1, -1) * (shape.high - shape.low)
    angle = (np.degrees(np.arctan2(dy, dx)) + 90) % 180 - 90
    place = middle + 0.032 * shape.normals[k] * (shape.high - shape.low)
    turned = {"rotation": angle, "transform_rotates_text": True, "rotation_mode": "anchor"}
    ax.text(*place, literal(name), ha="center", va="center", fontsize=8.5, color=INK, clip_on=True, **turned)


def _draw_polyhedron(ax: Any, shape: Shape, visited: FloatArray) -> None:
    """Look at the polytope from the side that the paths are on. The far faces show faintly through."""
    from mpl_toolkits.mplot3d.art3d import Poly3DCollection

    faces = [(shape.face(k), normal) for k, normal in enumerate(shape.normals)]
    # Matplotlib leaves out the last edge of some faces unless they end where they began.
    faces = [(np.vstack((corners, corners[0])), normal) for corners, normal in faces if len(corners) > 1]
    eye = _viewpoint(shape, visited, [normal for _, normal in faces])
    _look_from(ax, eye)
    light = (eye + _ABOVE) / np.linalg.norm(eye + _ABOVE)
    for is_near, width in ((False, 0.6), (True, 1.0)):
        if side := [face for face in faces if (face[1] @ eye > 0) == is_near]:
            shades = [_UNLIT + (normal @ light if is_near else 0.7) * _LIT_BY for _, normal in side]
            style = {"facecolors": shades, "edgecolors": _EDGE, "linewidths": width, "zorder": 1 + is_near}
            ax.add_collection3d(Poly3DCollection([corners for corners, _ in side], **style))


def _look_from(ax: Any, eye: FloatArray) -> None:
    ax.view_init(np.degrees(np.arcsin(eye[2])), np.degrees(np.arctan2(eye[1], eye[0])))
    ax.set_proj_type("ortho")
    ax.set_box_aspect((1, 1, 1))
    ax.computed_zorder = False
    ax.grid(False)
    ax.locator_params(nbins=4)
    for axis in (ax.xaxis, ax.yaxis, ax.zaxis):
        axis.set_pane_color("white")
        axis.line.set_color(_EDGE)


def _viewpoint(shape: Shape, visited: FloatArray, normals: list[FloatArray]) -> FloatArray:
    """Of some oblique views from above, the one in which most of the paths' steps are on the near side."""
    turns, rise = np.radians([-60, 30, 120, 210, -30, 60, 150, 240]), np.radians(24)
    eyes = np.column_stack(
        (np.cos(turns) * np.cos(rise), np.sin(turns) * np.cos(rise), np.full(8, np.sin(rise)))
    )
    seen = shape.touches((visited[1:] + visited[:-1]) / 2) @ (shape.normals @ eyes.T > 0)
    # Among equals, take the view that sees no face nearly edge-on.
    openness = abs(np.reshape(normals, (-1, 3)) @ eyes.T).min(axis=0, initial=1)
    return eyes[(seen.sum(axis=0) + openness).argmax()]
