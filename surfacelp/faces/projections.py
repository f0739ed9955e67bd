"""The exact projection onto the cone of feasible directions, for small dense systems."""

import numpy as np

from surfacelp.arrays import FloatArray
from surfacelp.kernel.tolerances import DEPENDENT, VANISHED


def project_onto_face(c: FloatArray, normals: FloatArray) -> FloatArray:
    """The orthogonal projection of c onto {d : normals @ d = 0}. The normals may be dependent.

    It projects twice. Once leaves an error that is small beside c, but not beside a short result.
    """
    if normals.size == 0:
        return c.copy()
    span, sizes, _ = np.linalg.svd(normals.T, full_matrices=False)
    span = span[:, sizes > DEPENDENT * sizes[0]]
    d: FloatArray = c - span @ (span.T @ c)
    return d - span @ (span.T @ d)


def project_onto_cone(
    c: FloatArray, normals: FloatArray, n_equations: int = 0
) -> tuple[FloatArray, FloatArray]:
    """Project c onto the cone where <a, d> = 0 for the first `n_equations` normals and <= 0 for the rest.

    The normals are rows of length 1, as in `Halfspaces`, and may be dependent. Return d and the multipliers:
    c = d + normals.T @ multipliers, and those of inequalities are not negative. d is the steepest feasible
    direction for maximising <c, x>. It is exactly zero at an optimum, where the multipliers are the duals.
    """
    equations, inequalities = normals[:n_equations], normals[n_equations:]
    multipliers = np.zeros(len(normals))
    multipliers[n_equations:] = _pressures(c, equations, inequalities)
    if n_equations:
        multipliers[:n_equations] = np.linalg.lstsq(equations.T, c - normals.T @ multipliers, DEPENDENT)[0]
    d = project_onto_face(c, np.vstack([equations, inequalities[multipliers[n_equations:] > 0]]))
    if np.linalg.norm(d) <= VANISHED * (np.linalg.norm(c) + np.abs(multipliers).sum()):
        d[:] = 0
    return d, multipliers


def _pressures(c: FloatArray, equations: FloatArray, inequalities: FloatArray) -> FloatArray:
    """The inequalities' multipliers, by Lawson and Hanson's non-negative least squares.

    It takes in no slope that may be rounding, which at a degenerate point would draw huge multipliers.
    """
    columns = project_onto_face(inequalities.T, equations)
    target = d = project_onto_face(c, equations)
    weights = np.zeros(len(inequalities))
    while weights.size:
        slopes = np.where(weights > 0, 0.0, d @ columns)
        if slopes.max() <= VANISHED * (np.linalg.norm(c) + weights.sum()):
            break
        trial = _take_in(int(slopes.argmax()), weights, columns, target)
        shorter = project_onto_face(target, columns.T[trial > 0])
        if np.linalg.norm(shorter) >= np.linalg.norm(d):
            break
        weights, d = trial, shorter
    return weights


def _take_in(new: int, weights: FloatArray, columns: FloatArray, target: FloatArray) -> FloatArray:
    """Fit the target with one more column, letting go of each weight that falls to zero on the way."""
    used = weights > 0
    used[new] = True
    while True:
        fit = np.zeros_like(weights)
        fit[used] = np.linalg.lstsq(columns[:, used], target, DEPENDENT)[0]
        falling = np.flatnonzero(fit < 0)
        if falling.size == 0:
            return fit
        shares = weights[falling] / (weights[falling] - fit[falling])
        weights = np.maximum(weights + shares.min() * (fit - weights), 0.0)
        used[falling[shares.argmin()]] = False
