"""Small problems with known answers. All have 2 to 6 variables, so that a method for few can take them."""

from typing import NamedTuple

import numpy as np
from numpy import inf

from surfacelp import generators
from surfacelp.problem import Problem, replace


class Known(NamedTuple):
    problem: Problem
    objective: float


def workshop() -> Problem:
    """The optimum is 36 at (2, 6), with the duals (0, 1.5, 1)."""
    return Problem([3, 5], [[1, 0], [0, 2], [3, 2]], row_upper=[4, 12, 18], sense="max")


def ordinary() -> dict[str, Known]:
    uneven = [[2e4, 0], [0, 2e-7], [3e7, 0.2]]
    return {
        "a maximum": Known(workshop(), 36),
        "a minimum away from the origin": Known(Problem([2, 3], [[1, 1], [1, 3]], row_lower=[4, 6]), 9),
        "equations": Known(Problem([1, 2, 3], [[1, 1, 1], [1, -1, 0]], [6, 1], [6, 1]), 8.5),
        "ranges": Known(Problem([1, -2], [[1, 1], [1, -1]], [1, -2], [3, 2]), -4.5),
        "free variables": Known(Problem([1, 3], [[1, 1], [-1, 1]], [-4, -2], inf, col_lower=-inf), -10),
        "negative bounds": Known(Problem([1, -1], [[1, 1]], -9, inf, [-5, -inf], [-1, -2]), -3),
        "a fixed variable": Known(Problem([1, 1, 1], [[1, 2, 1]], 8, inf, [0, 0, 2], [9, 9, 2]), 5),
        "a constant": Known(replace(workshop(), offset=-50.0), -14),
        "no rows": Known(Problem([1, -1], None, col_upper=3), -3),
        "no objective": Known(Problem([0, 0], [[1, 1]], 1, 2), 0),
        "an empty row and column": Known(Problem([1, 1], [[0, 0], [1, 0]], [-1, 2], [1, 5]), 2),
        "a line in the polytope": Known(Problem([1, 1], [[1, 1]], 2, 5, col_lower=-inf), 2),
        "an unbounded polytope": Known(Problem([2, -1], [[1, -1]], -3, inf), -3),
        "bad scaling": Known(Problem([3e4, 5e-4], uneven, -inf, [8, 0.012, 18e3], sense="max"), 36),
        "the Klee-Minty cube": Known(generators.klee_minty(4), 625),
        "the cut cube": Known(generators.cut_cube(5), 2900),
    }


def degenerate() -> dict[str, Known]:
    sides = [[1, 0, 1], [-1, 0, 1], [0, 1, 1], [0, -1, 1]]
    beale = [[0.25, -8, -1, 9], [0.5, -12, -0.5, 3], [0, 0, 1, 0]]
    sums = [[1, 1, 0], [0, 1, 1], [1, 2, 1]]
    return {
        "a pyramid's tip": Known(Problem([0.1, 0.2, 1], sides, -inf, 1, [-inf, -inf, 0], sense="max"), 1),
        "Beale's cycle": Known(Problem([-0.75, 20, -0.5, 6], beale, row_upper=[0, 0, 1]), -1.25),
        "repeated rows": Known(Problem([1, 2], [[1, 1], [2, 2], [1, 1]], -inf, [4, 8, 4], sense="max"), 8),
        "dependent equations": Known(Problem([1, 1, 1], sums, [2, 3, 5], [2, 3, 5]), 3),
        "an implied equation": Known(Problem([-1, -2], [[1, 1], [-1, -1]], row_upper=[3, -3]), -6),
        "a single point": Known(Problem([-1, -1], [[1, 1], [1, -1]], row_upper=0), 0),
        "an optimal face": Known(Problem([1, 1], [[1, 1]], row_upper=2, sense="max"), 2),
    }


def infeasible() -> dict[str, Problem]:
    cycle = [[1, -1, 0], [0, 1, -1], [-1, 0, 1]]
    return {
        "opposed rows": Problem([1, 1], [[1, 1], [1, 1]], [3, -inf], [inf, 2]),
        "a row beyond the bounds": Problem([1, 1], [[1, 2]], row_lower=7, col_upper=2),
        "equations": Problem([1, 0, 1], cycle, 1, 1, col_lower=-inf),
        "an improving ray too": Problem([-1, -1], [[1, -1], [-1, 1]], row_upper=-1),
    }


def unbounded() -> dict[str, Problem]:
    return {
        "a strip": Problem([1, 2], [[1, -1]], -1, 1, sense="max"),
        "an equation": Problem([-1, 0, 0], [[1, -1, 2]], 4, 4),
        "a line": Problem([1, -1], [[1, 1]], 0, 1, col_lower=-inf),
        "no rows": Problem([1, -1], None),
    }


def with_ties(seed: int) -> Known:
    """Small whole numbers, built round a point and duals that prove it optimal, often with zeros in both."""
    rng = np.random.default_rng(seed)
    m, n = int(rng.integers(1, 8)), int(rng.integers(2, 7))
    A, x = rng.integers(-3, 4, (m, n)), rng.integers(-2, 3, n)
    values, duals = np.r_[x, A @ x], rng.integers(-2, 3, n + m)
    below, above = rng.choice([0, 1, 2, 3, inf], (2, n + m))
    lower, upper = values - np.where(duals > 0, 0, below), values + np.where(duals < 0, 0, above)
    c = duals[:n] + A.T @ duals[n:]
    return Known(Problem(c, A, lower[n:], upper[n:], lower[:n], upper[:n]), float(c @ x))
