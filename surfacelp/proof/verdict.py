"""What the gate says of a claim."""

from dataclasses import dataclass
from enum import IntEnum
from math import inf

from surfacelp.arrays import FloatArray
from surfacelp.kernel.outcome import Outcome
from surfacelp.proof.kkt import Kkt
from surfacelp.result import GaveWay


class Grade(IntEnum):
    FAILED = 0
    MARGINAL = 1
    """A true ray, but by so little that the allowances might undo it."""
    PASSED = 2
    """It holds, though only with an allowance, or with the rounding of large terms."""
    CLEAR = 3
    """It holds, and no refinement could change the answer."""


_CLEAR = Grade.CLEAR  # to look a member up in its enum is slow, beside a small re-solve


@dataclass(slots=True)
class Verdict:
    claim: Outcome
    grade: Grade
    kkt: Kkt | None = None
    """The claim's point and duals, as the user gets them, with their residuals."""
    ray: FloatArray | None = None
    gave_way: GaveWay | None = None
    is_far: bool = False
    """A value is so large that it may rest on a far bound, or on a crumb."""
    is_steep: bool = False
    """The rows' allowances are worth so much of the objective that it may be an accident."""
    infeasibility: float | None = None
    bound: float = -inf
    """At a stop: what the duals prove of the objective."""
    needed: float | None = None
    """About the least tolerance that would undo the ray."""
    forgiven_at: float | None = None
    """A larger tolerance at which the model has an optimum."""

    @property
    def passes(self) -> bool:
        return self.grade >= Grade.PASSED

    @property
    def is_answer(self) -> bool:
        """Whether it leaves nothing for a repair to do."""
        return self.grade is _CLEAR and not (self.is_far or self.is_steep)
