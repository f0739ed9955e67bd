"""What the sets of families share: their seeds, their names, a few random matrices, and rounding."""

import numpy as np
import scipy.sparse as sp

from surfacelp import Problem


def by_name(*families):
    return {family.__name__.replace("_", " "): family for family in families}


def draw_from(families, family, seed, most_rows=300):
    """Sizes are spread evenly on a log scale from 3."""
    rng = np.random.default_rng([seed, *family.encode()])
    return families[family](rng, round(3 * (most_rows / 3) ** rng.random()))


def sparse(rng, m, n, entries=5):
    """Small positive whole numbers, with at least one in each column."""
    A = rng.integers(1, 10, (m, n)) * (rng.random((m, n)) < entries / m)
    A[rng.integers(0, m, n), np.arange(n)] = rng.integers(1, 10, n)
    return A.astype(float)


def network(rng, nodes):
    """The incidence matrix of a ring, whose arcs come first, and of twice as many other arcs."""
    tails = np.r_[np.arange(nodes), rng.integers(0, nodes, 2 * nodes)]
    heads = np.r_[np.roll(np.arange(nodes), 1), (tails[nodes:] + rng.integers(1, nodes, 2 * nodes)) % nodes]
    return np.eye(nodes)[:, tails] - np.eye(nodes)[:, heads]


def table_sides(rng, rows):
    few = rng.integers(1, min(rows // 2, 25) + 1)
    return few, rows - few


def table_sums(p, q):
    """The matrix that sums each line of a flattened p × q table, and then each column."""
    return sp.vstack([sp.kron(sp.eye(p), np.ones((1, q))), sp.kron(np.ones((1, p)), sp.eye(q))])


def to_digits(values, digits):
    """As read back from a file that keeps this many significant digits."""
    return np.reshape([float(f"{value:.{digits}g}") for value in np.ravel(values)], np.shape(values))


def side_by_side(*problems):
    """Problems that share no row and no column, as one. It has the sense of the first."""
    sense, A = problems[0].sense, sp.block_diag([part.A for part in problems])
    costs = np.concatenate([part.c if part.sense == sense else -part.c for part in problems])
    sides = ("row_lower", "row_upper", "col_lower", "col_upper")
    return Problem(costs, A, *(np.concatenate([getattr(p, side) for p in problems]) for side in sides), sense)
