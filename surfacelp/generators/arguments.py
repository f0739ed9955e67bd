"""Checks that the generators share."""

from numbers import Integral

import numpy as np

from surfacelp.errors import InputError

# Building more takes several gigabytes, and is more likely a slip than a wish.
MOST_ENTRIES = 100_000_000


def whole(name: str, value: object, least: int = 1) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{name} is {value!r}; it must be a whole number of at least {least}")
    return int(value)


def random_numbers(seed: object) -> np.random.Generator:
    return np.random.default_rng(whole("seed", seed, least=0))


def require_room(entries: int, sizes: str) -> None:
    if entries > MOST_ENTRIES:
        raise InputError(f"With {sizes} the problem would have more than {MOST_ENTRIES:,} nonzeros")
