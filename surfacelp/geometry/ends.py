"""For a walk that is not tied to vertices: where it begins, and the proof that it ends with."""

from collections.abc import Iterator

import numpy as np

from surfacelp.arrays import FloatArray
from surfacelp.geometry.vertex import Vertex
from surfacelp.model import Model
from surfacelp.outcome import Outcome
from surfacelp.result import Basis, Status
from surfacelp.task import Task
from surfacelp.verify import POLISHED_ERROR, Audit, checked_direction

# A start may miss a bound by this much, beside its terms. Files round their digits.
NEARLY_FEASIBLE = 1e-9
# Entries this small beside the largest may be zeros that rounding has disturbed. The check decides.
NOISES = (1e-15, 1e-22, 0.0, 1e-13, 1e-11)


def first_point(task: Task) -> Vertex:
    """Stand on the start, or without one on the origin, if that is feasible; else on the first vertex.

    What is returned need not be a vertex: its basis then has free nonbasic variables.
    """
    model = task.model
    x = np.zeros(model.n_cols) if task.start is None else task.start
    if isinstance(x, Basis) or not is_feasible(model, x):
        return task.first_vertex()
    task.budget.stand_on(x)
    place = Vertex(model, task.budget)
    place.load_point(x)
    return place


def is_feasible(model: Model, x: FloatArray) -> bool:
    terms = model.data * np.repeat(x, np.diff(model.indptr))
    values = np.r_[x, np.bincount(model.indices, terms, model.n_rows)]
    allowed = NEARLY_FEASIBLE * (
        1 + np.r_[np.abs(x), np.bincount(model.indices, np.abs(terms), model.n_rows)]
    )
    return bool(np.all((values >= model.lower - allowed) & (values <= model.upper + allowed)))


def optimal(model: Model, x: FloatArray, row_duals: FloatArray, basis: Basis | None) -> Outcome:
    """State an optimum. The core refines a basis itself; any other proof needs its zeros exact."""
    if basis is None and Audit(model, x, row_duals).error > POLISHED_ERROR:
        x = tidy_point(model, x)
        row_duals = min(readings(row_duals), key=lambda y: Audit(model, x, y).error)
    return Outcome(Status.OPTIMAL, x, row_duals, basis=basis)


def unbounded(model: Model, x: FloatArray, direction: FloatArray) -> Outcome:
    ray = next((ray for ray in readings(direction) if checked_direction(model, ray) is not None), direction)
    return Outcome(Status.UNBOUNDED, tidy_point(model, x), ray=ray)


def tidy_point(model: Model, x: FloatArray) -> FloatArray:
    return min(readings(x), key=lambda point: Audit(model, point).error)


def readings(vector: FloatArray) -> Iterator[FloatArray]:
    """The vector with its small entries made zero, for each guess at what is small."""
    largest = np.abs(vector).max(initial=1.0)
    return (np.where(np.abs(vector) > noise * largest, vector, 0.0) for noise in NOISES)
