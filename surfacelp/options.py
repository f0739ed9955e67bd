"""Typed options: a frozen dataclass states them, and values or their spellings are checked against it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, fields
from functools import cache, lru_cache
from numbers import Integral, Real
from types import NoneType, UnionType
from typing import Any, Literal, TypeVar, Union, cast, get_args, get_origin, get_type_hints

import numpy as np

from surfacelp.errors import InputError, unknown_name

# The default of both tolerances. Single precision rounds by a little less.
USUAL_TOLERANCE = 1e-7

_TRUTHS = {
    "true": True,
    "yes": True,
    "on": True,
    "1": True,
    "false": False,
    "no": False,
    "off": False,
    "0": False,
}
_WANTED = {bool: "true or false", int: "a whole number", float: "a number", str: "text"}


@dataclass(frozen=True)
class Options:
    """The base of a method's options.

    Subclass it as a frozen dataclass whose fields have defaults and are typed bool, int, float, str or
    Literal, with or without None. Check ranges in `__post_init__`, raising `InputError`.
    """


@dataclass(frozen=True)
class Settings(Options):
    """The plain-valued arguments of `solve`, which every method has."""

    time_limit: float | None = None
    iteration_limit: int | None = None
    presolve: bool = True
    scale: bool = True
    record_path: bool = False
    threads: int = 1
    ranks: int = 1
    feasibility_tolerance: float = USUAL_TOLERANCE
    optimality_tolerance: float = USUAL_TOLERANCE
    cutoff: float | None = None

    def __post_init__(self) -> None:
        for name, least in (("time_limit", 0), ("iteration_limit", 0), ("threads", 1), ("ranks", 1)):
            value = getattr(self, name)
            if value is not None and value < least:
                raise InputError(f"Option {name} is {value!r}; it must be at least {least}")
        for name in ("feasibility_tolerance", "optimality_tolerance"):
            if not 0 <= getattr(self, name) < 1:
                raise InputError(
                    f"Option {name} is {getattr(self, name)!r}; it must be at least 0 and below 1"
                )


T = TypeVar("T", bound=Options)


def parse_options(schema: type[T], values: Mapping[str, Any]) -> T:
    """Check `values` against `schema`. Text, as from a command line or a settings file, is converted."""
    hints = _hints(cast(Any, schema))
    for name in values:
        if name not in hints:
            raise unknown_name("option", name, {*hints, *_hints(Settings), "start", "callback", "log"})
    converted = {name: _convert(name, value, *hints[name]) for name, value in values.items()}
    try:
        return schema(**converted)
    except InputError:
        raise
    except ValueError as error:  # a plugin's own check of a range
        raise InputError(str(error)) from error


def takes(schema: type[Options], name: str, value: Any) -> bool:
    """Whether the value is of the type of this option. Its range is not looked at."""
    try:
        _convert(name, value, *_hints(cast(Any, schema))[name])
    except InputError:
        return False
    return True


def switches_of(schema: type[Options]) -> frozenset[str]:
    return frozenset(name for name, (kind, _) in _hints(cast(Any, schema)).items() if kind is bool)


def parse_settings(values: Mapping[str, Any]) -> Settings:
    """Many small solves give the same settings, and to check them would be a tenth of each."""
    try:
        return _known_settings(**values)
    except TypeError:  # a value cannot be hashed
        return parse_options(Settings, values)


@lru_cache(typed=True)
def _known_settings(**values: Any) -> Settings:
    return parse_options(Settings, values)


@cache
def _hints(schema: type) -> dict[str, tuple[Any, bool]]:
    """Each option's type, and whether it may be None."""
    declared = get_type_hints(schema)
    hints = {}
    for field in fields(schema):
        hint = declared[field.name]
        members = get_args(hint) if get_origin(hint) in (Union, UnionType) else (hint,)
        hints[field.name] = next(kind for kind in members if kind is not NoneType), NoneType in members
    return hints


def _convert(name: str, value: Any, kind: Any, optional: bool) -> Any:
    if type(value) is kind and value == value:
        return value
    if optional and (value is None or (isinstance(value, str) and value.lower() == "none")):
        return None
    if optional and kind is int and isinstance(value, float) and value == math.inf:
        return None
    if get_origin(kind) is Literal:
        if not isinstance(value, str | int) or value not in get_args(kind):
            raise unknown_name(f"value for option {name}:", value, map(str, get_args(kind)))
        return value
    if kind not in _WANTED:
        return value
    try:
        return _convert_plain(value, kind)
    except (KeyError, ValueError, OverflowError):
        raise InputError(f"Option {name} is {value!r}; it must be {_WANTED[kind]}") from None


def _convert_plain(value: Any, kind: type) -> Any:
    if kind is bool and isinstance(value, str | Integral | np.bool_):
        return _TRUTHS[str(value).lower()]
    if kind is str or isinstance(value, bool) or not isinstance(value, str | Real):
        raise ValueError
    number = float(value)
    if math.isnan(number) or (kind is int and not number.is_integer()):
        raise ValueError
    return int(value) if kind is int and isinstance(value, Integral) else kind(number)
