"""For a walk that is not tied to vertices: its end, stated so that the gate can accept it."""

from collections.abc import Iterator

import numpy as np

from surfacelp.arrays import FloatArray
from surfacelp.kernel.model import Model
from surfacelp.kernel.outcome import Outcome
from surfacelp.kernel.tolerances import NOISES, WITHOUT_BASIS
from surfacelp.proof import rays
from surfacelp.proof.kkt import Kkt
from surfacelp.result import Basis, Status


def claim_optimal(model: Model, x: FloatArray, row_duals: FloatArray, basis: Basis | None = None) -> Outcome:
    """State an optimum. The core refines a basis itself; any other proof needs its zeros exact."""
    if basis is None and not _is_exact(model, x, row_duals):
        x = _tidy_point(model, x)
        row_duals = next((y for y in by_drop_tolerance(row_duals) if _is_exact(model, x, y)), row_duals)
    return Outcome(Status.OPTIMAL, x, row_duals, basis=basis)


def claim_unbounded(model: Model, x: FloatArray, direction: FloatArray) -> Outcome:
    """State that the objective falls without end from x along `direction`."""
    ray = next((ray for ray in by_drop_tolerance(direction) if is_ray(model, ray)), direction)
    return Outcome(Status.UNBOUNDED, _tidy_point(model, x), ray=ray)


def is_proven(model: Model, claim: Outcome) -> bool:
    """Whether a claim of optimal or unbounded holds well enough to stand without a basis."""
    if claim.x is None or (claim.ray is not None and not is_ray(model, claim.ray)):
        return False
    has_proof = claim.ray is not None or claim.row_duals is not None
    return has_proof and _is_exact(model, claim.x, claim.row_duals)


def is_ray(model: Model, direction: FloatArray) -> bool:
    """Whether the objective falls along a direction, and no bound ends it."""
    ray = rays.tidy_direction(model, direction)
    return ray is not None and rays.descent(model, ray) > 0


def _is_exact(model: Model, x: FloatArray, row_duals: FloatArray | None = None) -> bool:
    return Kkt(model, x, row_duals, WITHOUT_BASIS).is_exact


def _tidy_point(model: Model, x: FloatArray) -> FloatArray:
    return next((point for point in by_drop_tolerance(x) if _is_exact(model, point)), x)


def by_drop_tolerance(vector: FloatArray) -> Iterator[FloatArray]:
    """The vector with its small entries made zero, for each drop tolerance in turn."""
    largest = np.abs(vector).max(initial=1.0)
    return (np.where(np.abs(vector) > noise * largest, vector, 0.0) for noise in NOISES)
