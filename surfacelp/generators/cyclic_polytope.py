"""Cyclic polytopes, whose vertices are all degenerate and, from four dimensions up, all neighbours."""

from collections.abc import Iterator
from itertools import combinations, islice

import numpy as np
from numpy.polynomial.chebyshev import chebfromroots

from surfacelp.errors import InputError
from surfacelp.generators.arguments import random_numbers, whole
from surfacelp.kernel.tolerances import GATHERED_ROUNDING
from surfacelp.problem import Problem

_MOST_FACETS = 20_000
# Beyond these, neighbouring facets differ by little more than their rounding.
_MOST_DIMENSIONS = 24
_MOST_VERTICES = 200


def cyclic(n: int, vertices: int | None = None, seed: int = 0) -> Problem:
    """Maximise a random objective over the cyclic polytope in n dimensions, with one row for each facet.

    Its vertices, 2 n unless told, are (T₁(t), ..., Tₙ(t)) at the Chebyshev nodes t. That is the moment curve
    in well-conditioned coordinates, with the origin at the centre. The variables are free.
    """
    n = whole("n", n, least=2)
    count = 2 * n if vertices is None else whole("vertices", vertices, least=n + 1)
    sizes = f"n = {n} and {count} vertices"
    if n > _MOST_DIMENSIONS or count > _MOST_VERTICES:
        raise InputError(f"The limits are n = {_MOST_DIMENSIONS} and {_MOST_VERTICES} vertices, not {sizes}")
    facets = list(islice(_facets(n, count), _MOST_FACETS + 1))
    if len(facets) > _MOST_FACETS:
        raise InputError(f"With {sizes} the polytope would have more than {_MOST_FACETS:,} facets")
    nodes = np.cos(np.pi * (np.arange(count) + 0.5) / count)
    # The polynomial with a root at each of a facet's nodes has one sign at all the others.
    polynomials = np.array([chebfromroots(nodes[facet]) for facet in facets])
    A = -polynomials[:, 1:] / polynomials[:, :1]
    A[np.abs(A) < GATHERED_ROUNDING] = 0
    return Problem(random_numbers(seed).normal(size=n), A, row_upper=1, col_lower=-np.inf, sense="max")


def _facets(n: int, count: int) -> Iterator[list[int]]:
    """Gale's evenness condition: but for the two ends, a facet's vertices come in adjacent pairs."""
    last = count - 1
    if n % 2:
        yield from ([0, *pairs] for pairs in _pairs(1, count, n // 2))
        yield from ([*pairs, last] for pairs in _pairs(0, last, n // 2))
    else:
        yield from _pairs(0, count, n // 2)
        yield from ([0, *pairs, last] for pairs in _pairs(1, last, n // 2 - 1))


def _pairs(start: int, stop: int, count: int) -> Iterator[list[int]]:
    for places in combinations(range(start, stop - count), count):
        yield [place + k + side for k, place in enumerate(places) for side in (0, 1)]
