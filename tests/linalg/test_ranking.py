"""The tree that finds the greatest key, against a plain array."""

import numpy as np
import pytest


@pytest.mark.parametrize("size", [1, 15, 16, 17, 255, 256, 5000])
def test_it_follows_keys_that_rise_fall_and_tie(probes, size):
    rng, ranked, keys = np.random.default_rng(size), probes.Ranked(size), np.zeros(size)
    for _ in range(300):
        items = np.unique(np.r_[rng.integers(size, size=rng.choice([0, 1, 5, 100])), keys.argmax()])
        keys[items] = rng.choice([0, 0, 1, 2, 3], items.size) * rng.choice([1, rng.random()])
        ranked.set(items, keys[items])
        floor, enough = rng.choice([0, 1, 2.5]), rng.choice([3, size + 1])
        above, listed = np.flatnonzero(keys > floor).tolist(), ranked.above(floor, enough)
        assert listed == above[: len(listed)] and len(listed) >= min(enough, len(above))
        assert ranked.highest(floor) == (keys.argmax() if above else -1)


def test_it_may_be_empty(probes):
    assert probes.Ranked(0).highest(0) == -1
