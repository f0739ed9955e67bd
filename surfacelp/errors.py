"""Errors that users see, and the wording that they share."""

from collections.abc import Iterable
from importlib import import_module
from types import ModuleType


class InputError(ValueError):
    """Bad input. The message names the place and the cause."""


class MissingExtraError(InputError, ImportError):
    """An optional dependency is not installed. The message gives the install command."""


def unknown_name(kind: str, name: object, known: Iterable[str]) -> InputError:
    """Build the error for a name that does not exist, offering the nearest one that does."""
    from difflib import get_close_matches

    choices = sorted(known)
    nearest = get_close_matches(str(name).lower(), choices, n=1, cutoff=0.5)
    hint = f" Did you mean {nearest[0]!r}?" if nearest else ""
    listing = f" Choose from: {', '.join(choices)}." if 0 < len(choices) <= 30 else ""
    return InputError(f"Unknown {kind} {name!r}.{hint}{listing}")


def import_extra(module: str, extra: str) -> ModuleType:
    """Import an optional dependency, or say how to install it."""
    try:
        return import_module(module)
    except ImportError as error:
        raise MissingExtraError(
            f"This needs {module}, which did not import ({error}). "
            f'In the surfacelp checkout, run: pip install ".[{extra}]"'
        ) from error
