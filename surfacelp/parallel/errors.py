"""How a failure on one rank reaches the user."""

import traceback

from surfacelp.errors import InputError


class RankError(RuntimeError):
    """A rank raised or died, or the ranks did not start."""


def portable(error: BaseException, rank: int) -> Exception:
    """Restate an error so that any process can unpickle it. Bad input stays bad input."""
    if isinstance(error, RankError):
        return error
    if isinstance(error, InputError):
        return InputError(str(error))
    restated = RankError(f"Rank {rank} raised {type(error).__name__}: {error}")
    restated.add_note("".join(traceback.format_exception(error)).rstrip())
    return restated
