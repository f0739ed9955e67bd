"""Finds methods and starts through entry points. The core knows none of them by name."""

import warnings
from importlib.metadata import EntryPoint, entry_points
from typing import Any

from surfacelp.contract.method import Method
from surfacelp.errors import InputError, unknown_name

METHODS = "surfacelp.methods"
STARTS = "surfacelp.starts"

_loaded: dict[tuple[str, str], Any] = {}


def methods() -> dict[str, str]:
    """Each installed method's name and description. One that fails to load is left out, with a warning."""
    found = {}
    for name in sorted(entries(METHODS)):
        try:
            found[name] = load_method(name).description
        except InputError as error:
            warnings.warn(str(error), stacklevel=2)
    return found


def load_method(name: str) -> type[Method]:
    """Return the class of the method called `name`, in any letter case."""
    method = load_entry(METHODS, "method", name)
    if not (isinstance(method, type) and issubclass(method, Method)):
        raise InputError(f"The method {name!r} failed to load: {method!r} is not a subclass of Method")
    return method


def load_start(name: str) -> Any:
    """The function that finds the start called `name`: it takes a `Task` and returns a point or None."""
    return load_entry(STARTS, "start", name)


def entries(group: str) -> dict[str, EntryPoint]:
    return {point.name.lower(): point for point in entry_points(group=group)}


def load_entry(group: str, kind: str, name: str) -> Any:
    key = (group, str(name).lower())
    if key not in _loaded:
        installed = entries(group)
        if key[1] not in installed:
            raise unknown_name(kind, name, installed)
        point = installed[key[1]]
        try:
            _loaded[key] = point.load()
        except Exception as error:
            cause = f"{type(error).__name__}: {error}"
            raise InputError(f"The {kind} {name!r} failed to load from {point.value}: {cause}") from error
    return _loaded[key]


def distinct_methods() -> list[str]:
    """The installed methods, each under the first of its names."""
    return sorted({load_method(name): name for name in reversed(methods())}.values())
