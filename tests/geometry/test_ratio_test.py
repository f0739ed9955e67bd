"""Harris's ratio test, against brute force."""

import numpy as np
import pytest

TOLERANCE = 1e-9


def test_it_takes_the_largest_pivot_among_the_bounds_that_are_nearly_first(probes):
    rng, ends = np.random.default_rng(0), set()
    for _ in range(2000):
        m = rng.integers(1, 12)
        falls = rng.choice([0, 1, -1, 2, -0.5], m) * rng.choice([1, 1, 1e-3, 30], m)
        below, above = rng.choice([0, 4e-10, 1, 1 + 4e-10, 2, np.inf, np.inf, np.inf], (2, m))
        reach = rng.choice([0.7, np.inf])
        position, at_upper, length, _ = probes.ratio_test(falls, below, above, reach, TOLERANCE)
        moving = np.flatnonzero(falls)
        slacks, slopes = np.where(falls > 0, below, above)[moving], abs(falls[moving])
        farthest = ((slacks + TOLERANCE) / slopes).min(initial=np.inf)
        ends.add((position is None, length == 0, length == np.inf))
        if farthest >= reach:
            assert (position, length) == (None, reach)
            continue
        assert abs(falls[position]) == slopes[slacks / slopes <= farthest].max()
        assert at_upper == (falls[position] < 0)
        slack = (above if at_upper else below)[position]
        assert length == (slack / abs(falls[position]) if slack > TOLERANCE else 0)
        assert np.all(slacks - length * slopes >= -1.001 * TOLERANCE)
    assert len(ends) == 4


@pytest.mark.parametrize(
    ("falls", "position", "safe"), [([1e-10, 1], 1, True), ([1e-7, 1], 0, False), ([1e-3, 1e9], 0, False)]
)
def test_small_pivots(probes, falls, position, safe):
    """A slope that may be rounding blocks nothing. One that is small, or small in its column, is unsafe."""
    found = probes.ratio_test(falls, [0, 1e12], [np.inf, np.inf], np.inf, TOLERANCE)
    assert (found[0], found[3]) == (position, safe)


def test_a_slope_that_has_overflowed_leaves_the_edge_unsafe_and_without_a_blocker(probes):
    position, _, length, is_safe = probes.ratio_test([np.inf], [1.0], [np.inf], 5.0, TOLERANCE)
    assert (position, length, is_safe) == (None, 5.0, False)
