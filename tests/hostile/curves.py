"""Second differences, along which a real miss could be spread at under 1e-7 a row."""

import numpy as np
import scipy.sparse as sp

from drawing import side_by_side, to_digits
from plain.truth import INFEASIBLE, TOLERANCE, meant
from surfacelp import Problem

INF = np.inf


def _second_differences(points):
    return sp.diags([1.0, -2.0, 1.0], [0, 1, 2], (points - 2, points))


def thin_miss(rng, weights):
    """At least 20 times what any row of a certificate could absorb. If it can be, less than all could."""
    return TOLERANCE * max(20 * weights.max(), rng.uniform(0.3, 0.95) * weights.sum())


def convex_curve_through_a_hump(rng, rows):
    """Both ends are at 1, and a point between them must be higher."""
    n = 10 * rows
    hump, inner = rng.integers(n // 3, 2 * n // 3), np.arange(1, n - 1)
    weights = np.minimum(inner, hump) * (n - 1 - np.maximum(inner, hump)) / (n - 1)
    lower, upper = np.r_[1, np.zeros(n - 2), 1], np.r_[1, np.full(n - 2, 2), 1]
    lower[hump] = 1 + to_digits(thin_miss(rng, weights), 2)
    costs = np.full(n, rng.choice([0, 0, 1, -1]))
    return Problem(costs, _second_differences(n), 0, INF, lower, upper), INFEASIBLE


def move_with_limited_acceleration(rng, rows):
    """From rest to rest, too far or nearly as far as full thrust and then full braking would go.

    There are no costs, or those of a plan beside it, or a gain on the position after a quarter of the time.
    """
    n, limit = 2 * rows + 6, rng.choice([2e-7, 5e-7, 1e-6, 5e-6])
    A, reach = _second_differences(n), limit * ((n - 2) ** 2 // 4)
    if too_far := rng.random() < 0.7:
        distance = reach + thin_miss(rng, abs(np.arange(n - 2) - (n - 3) / 2))
    else:
        distance = reach * (1 - rng.choice([1e-2, 1e-3, 1e-5]))
    distance, kind, quarter = to_digits(distance, 7), rng.choice(["none", "plan", "position"]), n // 4
    bounds = (np.r_[0, 0, np.full(n - 4, side), distance, distance] for side in (-1, 1))
    costs = (np.arange(n) == quarter) * (kind == "position") * 1.0
    problem = Problem(costs, A, -limit, limit, *bounds, "max")
    optimum = costs.sum() * limit * quarter * (quarter - 1) / 2
    if kind == "plan":
        plan = Problem([3, 5], [[1, 2], [3, 2]], None, [12, 18], sense="max")
        problem, optimum = side_by_side(problem, plan), 31.5
    if too_far:
        return problem, INFEASIBLE
    return problem, meant(optimum, accepts=lambda x: abs(A @ x[:n]).max() <= limit + TOLERANCE)
