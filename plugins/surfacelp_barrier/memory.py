"""Whether a factor fits. It is filled page by page, so one too large would end in a kill, not an error."""

import math
from functools import cached_property

from surfacelp.plugin import available_memory

# The bytes that an entry of the Newton system takes at least: in its pattern, its graph and the factor.
_BYTES_AN_ENTRY = 40
# To ask the system takes as long as an iteration on a small model, so this much is taken for granted.
_SURELY_FREE = 5e7


class Memory:
    def __init__(self, limit_in_gb: float | None) -> None:
        self._limit_in_gb, self._is_given = limit_in_gb, limit_in_gb is not None

    def require(self, needed: float) -> None:
        if self._may_lack(needed) and needed > self._limit:
            raise MemoryError(f"its factor needs {needed / 1e9:.3g} GB, and {self}")

    def most_entries(self, at_most: float) -> float:
        """The entries that a Newton system may have, given a bound on those that it does have."""
        return self._limit / _BYTES_AN_ENTRY if self._may_lack(at_most * _BYTES_AN_ENTRY) else math.inf

    def __str__(self) -> str:
        size = f"{self._limit / 1e9:.3g} GB"
        return f"memory_limit allows {size}" if self._is_given else f"this machine has {size} free"

    def _may_lack(self, needed: float) -> bool:
        return self._is_given or needed > _SURELY_FREE

    @cached_property
    def _limit(self) -> float:
        return available_memory() if self._limit_in_gb is None else 1e9 * self._limit_in_gb
