"""The cubes that the papers test on. All are maximised."""

import numpy as np

from surfacelp.errors import InputError, unknown_name
from surfacelp.generators.arguments import random_numbers, require_room, whole
from surfacelp.problem import Problem

_SIDE = 200.0
# The last bound of the next cube, 5²⁹, is above 1e20.
_LARGEST_KLEE_MINTY = 28


def klee_minty(n: int) -> Problem:
    """The Klee–Minty cube, whose optimum is 5ⁿ at (0, ..., 0, 5ⁿ).

    From the origin, Dantzig's rule visits all its 2ⁿ vertices.
    """
    n = whole("n", n)
    if n > _LARGEST_KLEE_MINTY:
        raise InputError(
            f"n is {n}; it must be at most {_LARGEST_KLEE_MINTY}, "
            "since the cube's bounds reach 5**n and a bound of 1e20 or more counts as infinite"
        )
    i, j = np.indices((n, n))
    A = np.tril(2.0 ** (i - j + 1), -1) + np.eye(n)
    bounds = [float(5**k) for k in range(1, n + 1)]
    return Problem(2.0 ** np.arange(n)[::-1], A, row_upper=bounds, sense="max")


def cut_cube(n: int, form: str = "halem") -> Problem:
    """The cube 0 <= x <= 200 with its far vertex cut off by sum(x) <= 200 n - 100.

    Args:
        form: "halem", or "alfamove", for c = (1, ..., n) and the optimum (100, 200, ..., 200).
            "apex" adds the row sum(x) >= 100 and has c = (10 n, ..., 10), so the optimum is reversed.
    """
    n = whole("n", n)
    require_room(2 * n, f"n = {n}")
    forms = ("halem", "alfamove", "apex")
    if form not in forms:
        raise unknown_name("form", form, forms)
    c, cut = np.arange(1.0, n + 1), _SIDE * n - _SIDE / 2
    if form == "apex":
        return Problem(10 * c[::-1], np.ones((2, n)), [-np.inf, _SIDE / 2], [cut, np.inf], 0, _SIDE, "max")
    return Problem(c, np.ones((1, n)), row_upper=cut, col_upper=_SIDE, sense="max")


def random_lp(n: int, cuts: int | None = None, seed: int = 0) -> Problem:
    """The cube 0 <= x <= 200, cut by random half-spaces (n of them unless told), in the manner of FRaGenLP.

    Each cut passes 50 to 100 from the centre, on the side where the objective grows. So each meets the
    cube, and all keep the ball of radius 50 round its centre.
    """
    n = whole("n", n)
    cuts = n if cuts is None else whole("cuts", cuts, least=0)
    require_room((cuts + 1) * n, f"n = {n} and {cuts} cuts")
    rng = random_numbers(seed)
    c = rng.permutation(n) + 1.0
    A = rng.normal(size=(cuts, n))
    A *= (np.copysign(1, (A * c).sum(axis=1)) / np.linalg.norm(A, axis=1))[:, None]
    bounds = _SIDE / 2 * A.sum(axis=1) + rng.uniform(_SIDE / 4, _SIDE / 2, cuts)
    return Problem(c, A, row_upper=bounds, col_upper=_SIDE, sense="max")
