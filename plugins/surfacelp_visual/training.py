"""Fits a network to labelled images, with scikit-learn."""

import warnings
from collections.abc import Callable
from itertools import islice
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from surfacelp.plugin import FloatArray, import_extra
from surfacelp_visual.examples import labelled_images
from surfacelp_visual.network import Network

HIDDEN_LAYERS = (128, 128)
EPOCHS = 30
# Batches grow from the first size to the last, which quiets the steps as a falling learning rate would.
_BATCHES = (64, 1024)
# Part of every seed here. It keeps the two sets of problems apart, and apart from those of a plain seed.
_TRAINING, _HELD_OUT = 1, 2
_HELD_OUT_IMAGES = 500

Report = Callable[[float], None]
"""Is told the share of the work that is done."""


def usual_examples(variables: int) -> int:
    return min(8000 * (variables - 1), 40_000)


def fit(field: FloatArray, examples: int, epochs: int, seed: int, report: Report) -> Network:
    """Label `examples` images and learn them. The same arguments give the same weights on one machine."""
    regressor = import_extra("sklearn.neural_network", "train").MLPRegressor
    # The number of threads would change the rounding, and matrices this small gain nothing from more.
    with threadpool_limits(1):
        rng = np.random.default_rng([seed, field.shape[1], _TRAINING])
        images, directions = _collect(field, examples, rng, lambda share: report(share / 2))
        state = np.random.RandomState(rng.integers(2**32))
        model = regressor(hidden_layer_sizes=HIDDEN_LAYERS, random_state=state)
        for epoch, batch in enumerate(np.geomspace(*_BATCHES, epochs), 1):
            _learn(model.set_params(batch_size=min(round(batch), examples)), images, directions)
            report((1 + epoch / epochs) / 2)
    return Network(field, list(zip(model.coefs_, model.intercepts_, strict=True)))


def angle_errors(network: Network, seed: int = 0, examples: int = _HELD_OUT_IMAGES) -> FloatArray:
    """The degrees between the network's direction and the exact one, on problems that training never sees."""
    rng = np.random.default_rng([seed, network.field.shape[1], _HELD_OUT])
    images, directions = _collect(network.field, examples, rng, lambda _: None)
    guesses = network.read(images)
    cosines = np.sum(guesses * directions, axis=1) / np.linalg.norm(guesses, axis=1)
    return np.degrees(np.arccos(np.clip(cosines, -1, 1)))


def _collect(field: FloatArray, examples: int, rng: np.random.Generator, report: Report) -> tuple[Any, Any]:
    images = np.empty((examples, len(field)), np.float32)
    directions = np.empty((examples, 1 + field.shape[1]), np.float32)
    for k, example in enumerate(islice(labelled_images(field, rng), examples)):
        images[k], directions[k] = example
        report(k / examples)
    return images, directions


def _learn(model: Any, images: Any, directions: Any) -> None:
    """One epoch. scikit-learn turns Ctrl-C into a warning and carries on, so turn it back."""
    with warnings.catch_warnings():
        warnings.filterwarnings("error", "Training interrupted", UserWarning)
        try:
            model.partial_fit(images, directions)
        except UserWarning as warning:
            if isinstance(warning.__context__, KeyboardInterrupt):
                raise KeyboardInterrupt from None
            raise
