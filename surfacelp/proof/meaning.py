"""The model that the user means: the stated one, less what can only be rounding."""

import numpy as np

from surfacelp.kernel.model import Model, first_crossed, has_entry_below
from surfacelp.kernel.tolerances import NOISE_ENTRY, NOISE_ENTRY_AT_MOST
from surfacelp.proof.allowances import Allowances, Tolerances, with_bounds
from surfacelp.result import GaveWay


def as_meant(stated: Model, tolerances: Tolerances) -> Model:
    """Return `stated` itself if nothing in it looks like rounding."""
    model = stated
    if not tolerances.are_zero and has_entry_below(stated, NOISE_ENTRY_AT_MOST):
        model = _without_noise(stated, tolerances)
    if tolerances.feasibility and first_crossed(model) >= 0:
        model = _uncrossed(model, tolerances)
    return model


def largest_dropped(stated: Model, meant: Model) -> GaveWay | None:
    """Of the coefficients and costs that were taken for zeros, the largest beside its row."""
    found = []
    if meant.data.size < stated.data.size:
        shares = _shares(stated)
        at = int(np.where(_is_noise(stated.data, shares), shares, 0.0).argmax())
        found.append(
            GaveWay("coefficient", int(stated.indices[at]), abs(float(stated.data[at])), float(shares[at]))
        )
    if (dropped := np.abs(stated.c - meant.c)).any():
        amount = float(dropped.max())
        found.append(GaveWay("cost", int(dropped.argmax()), amount, amount / float(np.abs(stated.c).max())))
    return max(found, key=lambda gave: gave.share, default=None)


def _shares(model: Model) -> np.ndarray:
    sizes, largest = np.abs(model.data), np.zeros(model.n_rows)
    np.maximum.at(largest, model.indices, sizes)
    return sizes / largest[model.indices]


def _is_noise(values: np.ndarray, shares: np.ndarray) -> np.ndarray:
    """Such as cos(pi / 2) beside 1. The 1 beside a big M of 1e18 is no such thing."""
    return (shares < NOISE_ENTRY) & (np.abs(values) < NOISE_ENTRY_AT_MOST) & (values != 0)


@np.errstate(all="ignore")
def _without_noise(model: Model, tolerances: Tolerances) -> Model:
    entries = _is_noise(model.data, _shares(model)) & (tolerances.feasibility >= NOISE_ENTRY)
    shares = np.abs(model.c) / (np.abs(model.c).max(initial=0.0) or 1.0)
    costs = _is_noise(model.c, shares) & (tolerances.optimality >= NOISE_ENTRY)
    if not (entries.any() or costs.any()):
        return model
    matrix = model.indptr, model.indices, model.data
    if entries.any():
        kept = np.r_[0, np.cumsum(~entries)].astype(np.int32)
        matrix = kept[model.indptr], model.indices[~entries], model.data[~entries]
    return Model(np.where(costs, 0.0, model.c), *matrix, model.lower.copy(), model.upper.copy(), model.offset)


@np.errstate(all="ignore")
def _uncrossed(model: Model, tolerances: Tolerances) -> Model:
    """Bounds that cross by no more than their allowances meet: at the one that is written more simply."""
    lower, upper = model.lower.copy(), model.upper.copy()
    allowed = Allowances(model, tolerances).bounds.min(axis=0)
    for at in np.flatnonzero((lower > upper) & (lower - upper <= allowed)):
        lower[at] = upper[at] = min(float(lower[at]), float(upper[at]), key=lambda bound: len(repr(bound)))
    return with_bounds(model, lower, upper)
