"""A feed-forward network in NumPy alone, and its file.

The file is a .npz of plain arrays: `format`, `version`, `field` (the receptive field's points, one a row),
and `weights_0`, `offsets_0`, `weights_1`, ... for the layers. Every layer but the last ends in a ReLU.
"""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from itertools import count, takewhile
from pathlib import Path
from typing import Any

import numpy as np

from surfacelp import InputError
from surfacelp.plugin import FloatArray, atomic_output

FORMAT, VERSION = "surfacelp visual network", 1
SHIPPED_FOLDER, SHIPPED_SIZES = Path(__file__).with_name("networks"), range(2, 7)
# Beyond this size, labelling the examples alone would take hours.
MOST_VARIABLES = 200

PathLike = os.PathLike[str] | str


@dataclass(frozen=True, eq=False)
class Network:
    field: FloatArray
    layers: list[tuple[FloatArray, FloatArray]]
    """The weights, with a row for each input, and the offsets."""

    @property
    def variables(self) -> int:
        return 1 + self.field.shape[1]

    def read(self, image: FloatArray) -> FloatArray:
        """The direction, in the image's frame, for one image or for each row of many."""
        for weights, offsets in self.layers[:-1]:
            image = np.maximum(image @ weights + offsets, 0)
        weights, offsets = self.layers[-1]
        return image @ weights + offsets


def file_name(variables: int) -> str:
    return f"visual-{variables}.npz"


def network_for(variables: int, path: PathLike | None = None) -> Network:
    """The user's network, or else the smallest shipped one that is large enough."""
    if path is None:
        if variables > SHIPPED_SIZES[-1]:
            raise _too_large(variables, f"the method 'visual' ships networks for up to {SHIPPED_SIZES[-1]}")
        return _shipped(max(variables, SHIPPED_SIZES[0]))
    network = load(path)
    if variables > network.variables:
        raise _too_large(variables, f"the network {os.fspath(path)} is for up to {network.variables}")
    return network


def _too_large(variables: int, limit: str) -> InputError:
    name = file_name(variables)
    advice = (
        f"Train one with `surfacelp train --variables {variables}`, and pass network={name!r} "
        f"(on the command line, -o network={name})"
        if variables <= MOST_VARIABLES
        else f"`surfacelp train --variables N` goes up to {MOST_VARIABLES}, so choose another method"
    )
    return InputError(
        f"The problem has {variables} variables, but {limit}. {advice}. engine='reference' needs no network."
    )


@cache
def _shipped(variables: int) -> Network:
    return load(SHIPPED_FOLDER / file_name(variables))


def save(network: Network, path: PathLike) -> None:
    arrays: dict[str, Any] = {"format": FORMAT, "version": VERSION, "field": network.field}
    for k, (weights, offsets) in enumerate(network.layers):
        arrays |= {f"weights_{k}": np.float32(weights), f"offsets_{k}": np.float32(offsets)}
    with atomic_output(path) as file:
        np.savez_compressed(file, **arrays)


def load(path: PathLike) -> Network:
    path = Path(os.path.expanduser(path))
    try:
        return _network_in(_arrays_in(path))
    except OSError as error:
        raise InputError(f"Cannot read the network {path}: {error.strerror or error}") from None
    except ValueError as error:
        raise InputError(f"Cannot use the network {path}: {error}. `surfacelp train` writes one.") from None


def _arrays_in(path: Path) -> dict[str, np.ndarray]:
    with open(path, "rb") as file:
        try:
            with np.lib.npyio.NpzFile(file, allow_pickle=False) as archive:
                return {name: np.asarray(archive[name]) for name in archive.files}
        except Exception:  # zipfile, zlib and NumPy's header parser have many ways to say "damaged"
            raise ValueError("it is damaged, or is not a .npz file of plain arrays") from None


def _network_in(arrays: Mapping[str, np.ndarray]) -> Network:
    if str(arrays.get("format")) != FORMAT:
        raise ValueError("it is a .npz file, but not a network of the method 'visual'")
    if str(arrays.get("version")) != str(VERSION):
        raise ValueError(f"its version is {arrays.get('version')}, and this release reads version {VERSION}")
    field = _numbers(arrays, "field", (None, None))
    width, layers = len(field), []
    for k in takewhile(lambda k: k == 0 or f"weights_{k}" in arrays, count()):
        weights = _numbers(arrays, f"weights_{k}", (width, None))
        width = weights.shape[1]
        layers.append((weights, _numbers(arrays, f"offsets_{k}", (width,))))
    network = Network(field, layers)
    if width != network.variables:
        raise ValueError(f"its field is for {network.variables} variables, but it has {width} outputs")
    return network


def _numbers(arrays: Mapping[str, np.ndarray], name: str, shape: tuple[int | None, ...]) -> FloatArray:
    """One array as doubles. None in `shape` stands for any length."""
    if name not in arrays:
        raise ValueError(f"it has no array {name!r}")
    array = arrays[name]
    fits = all(wanted in (None, length) for wanted, length in zip(shape, array.shape, strict=False))
    if array.ndim != len(shape) or array.size == 0 or not fits:
        raise ValueError(f"its array {name!r} has shape {array.shape}, which does not fit the others")
    if array.dtype.kind not in "fiu" or not np.isfinite(array).all():
        raise ValueError(f"its array {name!r} must hold finite numbers")
    return array.astype(np.float64)
