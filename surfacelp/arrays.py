"""Array types, and the conversion of a user's numbers with errors that name the place."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from surfacelp.errors import InputError
from surfacelp.usable import INFINITE_BOUND as INFINITE_BOUND
from surfacelp.usable import first_fault

FloatArray = NDArray[np.float64]
IntArray = NDArray[np.int32]
Namer = Callable[[int], str]


def as_floats(values: Any, what: str) -> FloatArray:
    """Copy `values` into a new array of doubles."""
    # A long double of 8 bytes equals a double, and only `astype` drops its type code, which kernels refuse.
    if type(values) is np.ndarray and values.dtype == np.float64:
        return values.astype(np.float64, order="C")
    if np.ma.is_masked(values):
        raise InputError(f"{what} has masked entries; fill them first")
    try:
        array = np.asarray(values)
        if array.dtype.kind in "cmM":
            raise TypeError(f"its type is {array.dtype}")
        return array.astype(np.float64, order="C")
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{what} must hold real numbers in a regular shape: {error}") from None


def as_vector(values: Any, size: int, what: str, unit: str) -> FloatArray:
    """Copy `values` into a vector with one entry for each `unit`; a scalar is repeated."""
    array = as_floats(values, what)
    if array.ndim == 0:
        return np.full(size, array)
    if array.shape != (size,):
        raise InputError(f"{what} has shape {array.shape}, but needs one entry for each {unit}: ({size},)")
    return array


def require_finite(array: FloatArray, what: str, name: Namer) -> None:
    """Refuse NaN and infinity."""
    if not np.isfinite(array).all():
        at = int(np.isfinite(array).argmin())
        raise unusable(array[at], what, name(at))


def as_bound(values: Any, size: int, what: str, unit: str, name: Namer, absent: float) -> FloatArray:
    """Copy one side's bounds. `absent` is the infinity that means no bound, for which None may stand."""
    bound = as_vector(with_absent(values, absent), size, what, unit)
    if (at := first_fault(bound, absent)) >= 0:
        raise unusable(bound[at], what, name(at), absent)
    return bound


def with_absent(values: Any, absent: float) -> Any:
    if isinstance(values, list | tuple):
        return [absent if value is None else value for value in values]
    return absent if values is None else values


def unusable(value: float, what: str, place: str, absent: float = 0.0) -> InputError:
    wanted = (
        f"a number below {INFINITE_BOUND:g} in size, or {absent} for no bound"
        if absent
        else "a finite number"
    )
    return InputError(f"{what} is {spell(value)} at {place}; it must be {wanted}")


def spell(value: float) -> str:
    """Write a number for an error message."""
    return "NaN" if np.isnan(value) else f"{value:g}"
