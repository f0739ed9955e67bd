"""Receptive fields: the points at which an image samples the bias.

A field of an n-variable problem lies across c, so it has n - 1 axes. Its points are rows, with coordinates
from -1 to 1. `density` is the paper's η, the number of points along an axis, which is odd.
"""

from numbers import Integral

import numpy as np

from surfacelp import InputError
from surfacelp.plugin import FloatArray, unknown_name

# A larger field is more likely a slip than a wish: a hypercubic one soon outgrows any memory.
_MOST_POINTS = 1_000_000


def cruciform(axes: int, density: int) -> FloatArray:
    """The centre, and the other points of each axis."""
    arm = np.delete(np.linspace(-1, 1, density), density // 2)
    return np.vstack([np.zeros(axes), np.kron(np.eye(axes), arm[:, None])])


def hypercubic(axes: int, density: int) -> FloatArray:
    """The whole lattice, with the last axis running fastest."""
    return np.linspace(-1, 1, density)[np.indices((density,) * axes).reshape(axes, -1).T]


FIELDS = {"cruciform": cruciform, "hypercubic": hypercubic}


def receptive_field(shape: str, axes: int, density: int, most: int = _MOST_POINTS) -> FloatArray:
    """Check a user's choice of field, and build it."""
    if shape not in FIELDS:
        raise unknown_name("field", shape, FIELDS)
    if not isinstance(density, Integral) or density < 3 or density % 2 == 0:
        raise InputError(f"density is {density!r}; it must be an odd whole number of at least 3")
    density = int(density)
    if (density**axes if shape == "hypercubic" else (density - 1) * axes + 1) > most:
        raise InputError(
            f"A {shape} field of density {density} for {axes + 1} variables has more than {most:,} points"
        )
    return FIELDS[shape](axes, density)
