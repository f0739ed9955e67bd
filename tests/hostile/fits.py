"""Fits on coordinates far from their origin, and the LP dual of each, which has the same optimum.

Rounding the powers moves these optima, so each truth is that of the stated doubles.
"""

import numpy as np
import scipy.sparse as sp

from exact import orthogonal_parts
from plain.fits import _best_fit, _least_deviations, _minimax
from plain.truth import meant
from surfacelp import Problem

INF = np.inf


def stated_optimum(X, y, model=_least_deviations):
    """By a twin whose columns were made orthogonal in exact arithmetic, so that they span the same space."""
    parts = orthogonal_parts(np.c_[X, y])
    columns, residuals = parts[:, :-1], parts[:, -1]
    return _best_fit(model, columns[:, columns.any(axis=0)], residuals)[0] if residuals.any() else 0.0


def _fit(X, y):
    return _least_deviations(X, y), meant(stated_optimum(X, y))


def _dual(rng, X, y):
    """A weight from -1 to 1 for each point. Those limits are bounds, or rows as a textbook has them."""
    truth, (m, k) = meant(stated_optimum(X, y)), X.shape
    if rng.random() < 0.7:
        return Problem(y, X.T, 0, 0, -1, 1, "max"), truth
    limits = np.repeat([0, 1], [k, m])
    return Problem(y, sp.vstack([X.T, sp.eye(m)]), -limits, limits, -INF, INF, "max"), truth


def _powers(times, degree):
    return times[:, None] ** np.arange(degree, -1, -1)


def _monthly(rng, rows):
    """The middle of each month to four decimals, over one to 26 years."""
    months = np.arange(rows + 9)
    dates = (rng.integers(1960, 2000) + (months + 0.5) / 12).round(4)
    trend = np.polyval(rng.normal(0, 6, 4), np.linspace(-1, 1, months.size))
    return _powers(dates, 3), (385 + trend + rng.normal(0, 0.5, months.size)).round(2)


def _daily(rng, rows):
    """Each day as a year with three decimals, over 20 to 170 days."""
    days = np.arange(rows // 2 + 19)
    dates = (rng.integers(2000, 2030) + days / 365).round(3)
    trend = np.polyval(rng.normal(0, 5, 3), np.linspace(-1, 1, days.size))
    return _powers(dates, 2), (50 + trend + rng.normal(0, 0.5, days.size)).round(2)


def _quarterly(rng, rows):
    """Quarters, whose cubes are exact in doubles."""
    dates = rng.integers(1990, 2020) + np.arange(rows // 8 + 8) / 4
    return _powers(dates, 3), rng.integers(60, 140, dates.size).astype(float)


def _heights(rng, rows):
    """A quadratic surface over a few kilometres, in degrees to six decimals."""
    offsets = rng.uniform(-1, 1, (2, rows // 2 + 10))
    places = (rng.uniform(20, 60, (2, 1)) + rng.uniform(0.01, 0.03) * offsets).round(6)
    X, local = (np.c_[np.ones(u.size), u, v, u * u, u * v, v * v] for u, v in (places, offsets))
    return X, (115 + local @ rng.normal(0, 6, 6) + rng.normal(0, 1, len(X))).round(1)


def _ring(rng, rows):
    """Points of a tank's wall to the millimetre. The truth is the least difference of two squared radii."""
    angles = rng.uniform(0, 2 * np.pi, rows // 3 + 8)
    radii = rng.uniform(8, 20) + rng.choice([-1, 1], angles.size) * rng.uniform(0.005, 0.02, angles.size)
    points = (rng.uniform(5000, 30_000, 2) + radii[:, None] * np.c_[np.cos(angles), np.sin(angles)]).round(3)
    squares, ones = (points**2).sum(axis=1), np.ones((angles.size, 1))
    width = 2 * stated_optimum(np.c_[2 * points, ones], squares, _minimax)
    A = np.block([[2 * points, ones, 0 * ones], [2 * points, 0 * ones, ones]])
    return A, squares, meant(width)


def cubic_on_decimal_dates(rng, rows):
    return _fit(*_monthly(rng, rows))


def quadratic_on_a_short_span(rng, rows):
    return _fit(*_daily(rng, rows))


def quarterly_trend(rng, rows):
    return _fit(*_quarterly(rng, rows))


def surface_on_gps(rng, rows):
    return _fit(*_heights(rng, rows))


def roundness_on_a_site_grid(rng, rows):
    A, squares, truth = _ring(rng, rows)
    endless = np.full(squares.size, INF)
    return Problem([0, 0, 1, -1], A, np.r_[squares, -endless], np.r_[endless, squares], -INF), truth


def dual_of_the_cubic(rng, rows):
    return _dual(rng, *_monthly(rng, rows))


def dual_of_the_quadratic(rng, rows):
    return _dual(rng, *_daily(rng, rows))


def dual_of_the_quarterly_trend(rng, rows):
    return _dual(rng, *_quarterly(rng, rows))


def dual_of_the_surface(rng, rows):
    return _dual(rng, *_heights(rng, rows))


def dual_of_the_roundness(rng, rows):
    A, squares, truth = _ring(rng, rows)
    signs, b = np.repeat([1, -1], squares.size), [0, 0, 1, -1]
    return Problem(signs * np.tile(squares, 2), A.T * signs, b, b, sense="max"), truth
