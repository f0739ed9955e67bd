"""Errors that users see, and the wording that they share."""

from collections.abc import Iterable
from importlib import import_module
from types import ModuleType

# The share of letters that two names must have in common for one to pass as a slip for the other.
_CLOSE = 0.75


class InputError(ValueError):
    """Bad input. The message names the place and the cause."""


class MissingExtraError(InputError, ImportError):
    """An optional dependency is not installed. The message gives the install command."""


class AccidentWarning(UserWarning):
    """The exact optimum is an accident of rounding, so the answer is another vertex."""


def unknown_name(kind: str, name: object, known: Iterable[str]) -> InputError:
    """Build the error for a name that does not exist, offering one that does if it is close."""
    choices = sorted(known)
    nearest = _meant(str(name), choices)
    hint = f" Did you mean {nearest!r}?" if nearest else ""
    listing = f" Choose from: {', '.join(choices)}." if 0 < len(choices) <= 30 else ""
    return InputError(f"Unknown {kind} {name!r}.{hint}{listing}")


def _meant(name: str, choices: list[str]) -> str | None:
    """The choice that has most of the name's letters in their order, or else differs only in its vowels."""
    from difflib import get_close_matches

    spellings = {choice.lower(): choice for choice in choices}
    name, vowels = name.lower(), dict.fromkeys(map(ord, "aeiou"))
    close = get_close_matches(name, spellings, n=1, cutoff=_CLOSE)
    close += [it for it in spellings if it[:1] == name[:1] and it.translate(vowels) == name.translate(vowels)]
    return spellings[close[0]] if close else None


def import_extra(module: str, extra: str) -> ModuleType:
    """Import an optional dependency, or say how to install it."""
    try:
        return import_module(module)
    except ImportError as error:
        raise MissingExtraError(
            f"This needs {module.partition('.')[0]}, which did not import ({error}). "
            f'In the surfacelp checkout, run: pip install ".[{extra}]"'
        ) from error
