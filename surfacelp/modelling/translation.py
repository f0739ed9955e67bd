"""Turns options that were written for any solver into the keyword arguments of `surfacelp.solve`."""

import re
import sys
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields
from difflib import get_close_matches
from functools import cache
from typing import Any

from surfacelp.arrays import INFINITE_BOUND
from surfacelp.contract.registry import load_method
from surfacelp.errors import InputError, unknown_name
from surfacelp.modelling import other_names, other_solvers
from surfacelp.modelling.spelling import as_number, is_off, is_on, key_of, keys_in, word_of
from surfacelp.options import Settings, parse_options, switches_of, takes

_OBJECTS = ("start", "callback", "log", "comm", "launcher")
# The others write "no limit" as the greatest int, or as 1e100.
_NO_LIMIT = 2**31 - 1
# Among hundreds of names one is always somewhat like a stranger, so a hint from them must be very like it.
_VERY_LIKE = 0.85


@dataclass
class Translation:
    """What a mapping of options asks for."""

    arguments: dict[str, Any] = field(default_factory=dict)
    printing: bool | None = None
    """Whether to print the log; None leaves that to the caller."""
    log_file: Any = None
    appends: bool = False
    """Whether the log goes after what that file holds."""
    thresholds: dict[str, float] = field(default_factory=dict)
    """Those of HiGHS's that were given, for `thresholds.changes_by`."""
    ignored: list[str] = field(default_factory=list)
    """Other solvers' options that mean nothing here."""
    unknown: list[str] = field(default_factory=list)
    """Names that are nobody's."""

    @property
    def warning(self) -> str:
        return (
            f"surfacelp has nothing like these options of other solvers, and ignores them: "
            f"{', '.join(self.ignored)}."
        )


def translate(options: Mapping[str, Any], method: str, sense: str = "min") -> Translation:
    """An option in our own spelling outweighs its synonyms. None sets a flag, and leaves the rest unset."""
    own, meanings, found, exact, silenced = own_options(method), _meanings(method), Translation(), {}, False
    for given, value in options.items():
        name, key = str(given), _whole_key(str(given), method)
        ours = "cutoff" if key in keys_in(other_solvers.CUTOFFS_BY_SENSE[sense]) else meanings.get(key)
        if value is None and (ours in _switches(method) or (ours is None and key not in _log_keys())):
            value = ""
            if ours is None and not _is_anothers(key):
                found.ignored.append(name)  # it may be a setting left unset, so it is no error
                continue
        if ours is not None and key == key_of(ours) and _is_meant_for_another(method, ours, value):
            ours = None
        if key in other_solvers.NEGATIONS:
            found.arguments[other_solvers.NEGATIONS[key]] = is_off(value)
        elif _asks_for_barrier(key, value) and "barrier_tolerance" in own:
            found.arguments.update({"algorithm": "barrier"} if "algorithm" in own else {})
        elif value is None:
            continue
        elif key == "log" and isinstance(value, str):
            # CBC's is a level, and GLPK's a file.
            if is_off(value) or as_number(value) is not None:
                silenced |= is_off(value)
            else:
                found.log_file, found.appends = value, False
        elif ours == name:
            exact[name] = _in_our_terms(method, name, value)
        elif ours is not None:
            found.arguments.update(_synonym(method, name, ours, value))
        elif key in keys_in(other_solvers.LOG_SWITCHES):
            found.printing = not is_off(value)
        elif key in keys_in(other_solvers.LOG_LEVELS):
            silenced |= is_off(value)
        elif key in keys_in(other_solvers.LOG_FILES):
            found.log_file, found.appends = value or None, True
        else:
            _sort_the_rest(found, name, key, value)
    found.arguments = {name: value for name, value in (found.arguments | exact).items() if value is not None}
    found.printing = False if silenced else found.printing
    return found


def asks_to_relax(options: Mapping[str, Any]) -> bool:
    """Whether another solver's flag asks for the relaxation. It must be known before the model is read."""
    flags = keys_in(other_solvers.RELAXATIONS)
    return any(is_set(name, value) for name, value in options.items() if key_of(str(name)) in flags)


def is_set(name: str, value: Any) -> bool:
    """Read a switch that may be given as a bare flag."""
    if not (value is None or is_on(value) or is_off(value) or as_number(value) == 1):
        raise InputError(f"Option {name} is {value!r}; it must be true or false")
    return value is None or not is_off(value)


def parse_words(items: Iterable[Any]) -> dict[str, Any]:
    """Read options as solvers' programs take them. A bare flag gets the value "".

    An item is a pair, "name=value", "name value", "set some name value", a flag, or the value of the flag
    before it, as in ["--tmlim", "60"].
    """
    options: dict[str, Any] = {}
    flag = ""
    for item in items:
        text = str(item).strip()
        pair = re.fullmatch(r"set\s+(.+?)\s+(\S+)|([^=\s]+)\s*[=\s]\s*(.*)", text)
        if isinstance(item, tuple | list) and len(item) == 2:
            options[item[0]] = item[1]
        elif flag and (_is_value(text) or (flag[0] == "-" and text[:1] != "-" and not pair)):
            options[flag.lstrip("-")] = text
        elif pair:
            options[(pair[1] or pair[3]).lstrip("-")] = pair[2] or pair[4]
        elif text:
            options[text.lstrip("-")], flag = "", text
            continue
        flag = ""
    return options


@cache
def own_options(method: str) -> frozenset[str]:
    schemas = Settings, load_method(method).Options
    return frozenset([*_OBJECTS, *(option.name for schema in schemas for option in fields(schema))])


def unknown_option(name: str, method: str) -> InputError:
    """The error for a name that is nobody's."""
    if key_of(name) == "method":
        return InputError(f"Unknown option {name!r}. The solver's name chooses the method.")
    theirs = {
        key_of(whole): whole for whole in _anothers().values() if key_of(whole) not in _own_keys(method)
    }
    for key in get_close_matches(key_of(name), [*theirs, *_meanings(method)], 1, _VERY_LIKE):
        if key in theirs:
            return InputError(f"Unknown option {name!r}. Did you mean {theirs[key]!r}?")
    return unknown_name("option", name, own_options(method))


def _sort_the_rest(found: Translation, name: str, key: str, value: Any) -> None:
    """Take an option that is not for our solve or its log."""
    for reason, table in other_solvers.REFUSED.items():
        if key in keys_in(table):
            raise InputError(f"Option {name} {reason}")
    if threshold := keys_in(other_solvers.THRESHOLDS).get(key):
        number, least = as_number(value), other_solvers.LEAST_INFINITY * threshold.startswith("infinite")
        if number is not None and number >= least:
            found.thresholds[threshold] = number
        else:  # HiGHS passes over such a value too
            found.ignored.append(name)
    elif key == "method" and value != "" and as_number(value) is None:
        # Gurobi's is a number. A name there is meant for us, and to pass over it would mislead.
        found.unknown.append(name)
    elif key not in keys_in(other_solvers.GAPS) and key not in keys_in(other_solvers.RELAXATIONS):
        (found.ignored if _is_anothers(key) else found.unknown).append(name)


def _whole_key(name: str, method: str) -> str:
    """The key of a name, or of the one that it stands for if CBC would take it as cut short."""
    key = key_of(name)
    return key if key in _meanings(method) else key_of(keys_in(other_names.CBC).get(key, key))


@cache
def _anothers() -> dict[str, str]:
    """Each key that some other solver takes, with its spelling there."""
    named = other_solvers.SYNONYMS, other_solvers.BARRIER_SYNONYMS, other_solvers.REFUSED
    tables = [*other_names.ALL, *(table for each in named for table in each.values())]
    tables += (
        other_solvers.GAPS,
        other_solvers.LOG_SWITCHES,
        other_solvers.LOG_LEVELS,
        *other_solvers.NEGATIONS,
    )
    return {key: name for table in tables for key, name in keys_in(table).items()}


def _is_anothers(key: str) -> bool:
    return key in _anothers() or key.startswith(key_of(other_names.GUROBI_HIDDEN))


@cache
def _log_keys() -> frozenset[str]:
    tables = other_solvers.LOG_SWITCHES, other_solvers.LOG_LEVELS, other_solvers.LOG_FILES
    return frozenset(key for table in tables for key in keys_in(table))


@cache
def _own_keys(method: str) -> dict[str, str]:
    return {key_of(name): name for name in own_options(method)}


@cache
def _switches(method: str) -> frozenset[str]:
    return switches_of(Settings) | switches_of(load_method(method).Options)


@cache
def _meanings(method: str) -> dict[str, str]:
    tables = other_solvers.SYNONYMS | other_solvers.BARRIER_SYNONYMS
    synonyms = {key: ours for ours in tables if ours in own_options(method) for key in keys_in(tables[ours])}
    return synonyms | _own_keys(method)


def _is_meant_for_another(method: str, ours: str, value: Any) -> bool:
    """Whether a method's own option has another solver's name, and a value that only that solver takes."""
    schema = load_method(method).Options
    if not _is_anothers(key_of(ours)) or all(option.name != ours for option in fields(schema)):
        return False
    is_theirs = as_number(value) is not None or word_of(value) in keys_in(other_solvers.ALGORITHMS)
    return is_theirs and not takes(schema, ours, _in_our_terms(method, ours, value))


def _asks_for_barrier(key: str, value: Any) -> bool:
    word = word_of(value).removesuffix(".0")
    return any(
        word in values.split() if values else not is_off(value)
        for name, values in other_solvers.ASK_FOR_BARRIER.items()
        if key == key_of(name)
    )


def _synonym(method: str, name: str, ours: str, value: Any) -> dict[str, Any]:
    """Check the value here, so that an error gives the name that the user wrote."""
    number = as_number(value)
    if number is not None and ours == "time_limit":
        if number == -1 and key_of(name).startswith("sec"):
            return {ours: None}
        value = number / 1000 if name.lower() == other_solvers.MILLISECONDS else value
    if number is not None and ours == "barrier_tolerance" and number >= 1:
        return {}  # the others allow a gap that asks for nothing
    for theirs, off in other_solvers.NO_CROSSOVER.items():
        if number is not None and key_of(name) == key_of(theirs):
            value = number != off
    arguments = {ours: _in_our_terms(method, ours, value)}
    if ours in other_solvers.SYNONYMS and arguments[ours] is not None:
        try:
            parse_options(Settings, arguments)
        except InputError as error:
            raise InputError(f"{error} (it was given as {name})") from None
    return arguments


def _in_our_terms(method: str, ours: str, value: Any) -> Any:
    """None where the others' value means their default. One that nobody takes is left for the core."""
    number = as_number(value)
    if ours == "threads" and number in (0, -1):
        return None
    if ours == "iteration_limit" and number is not None and number >= _NO_LIMIT:
        return None
    if ours == "cutoff" and number is not None and abs(number) >= INFINITE_BOUND:
        return None  # whatever its sign, since a settings file may serve models of both senses
    if ours == "barrier_tolerance" and number == 0:  # Gurobi's way to ask for all the digits
        return sys.float_info.epsilon
    if ours in other_solvers.WORDS_FOR_ON and not isinstance(value, bool):
        if number is not None:
            return number != 0
        if word_of(value) in keys_in(f"{other_solvers.WORDS_FOR_ANY} {other_solvers.WORDS_FOR_ON[ours]}"):
            return True
    return True if ours in _switches(method) and is_on(value) else value


def _is_value(word: str) -> bool:
    words = keys_in(f"{other_solvers.WORDS_FOR_ANY} {other_solvers.WORDS_FOR_ON['scale']}")
    return as_number(word) is not None or is_on(word) or is_off(word) or word.lower() in words
