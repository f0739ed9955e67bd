"""A claim that has passed a check, and how good its proof is."""

from dataclasses import dataclass

from surfacelp.arrays import FloatArray
from surfacelp.kernel.outcome import Outcome
from surfacelp.kernel.tolerances import LAST_DIGIT, POLISHED, SENSITIVE
from surfacelp.proof.kkt import KktCheck
from surfacelp.result import Basis, GaveWay, Status


@dataclass(slots=True)
class Verdict:
    status: Status
    check: KktCheck | None = None
    ray: FloatArray | None = None
    basis: Basis | None = None
    message: str = ""
    gave_way: GaveWay | None = None
    infeasibility: float | None = None

    @property
    def error(self) -> float:
        return 0.0 if self.check is None else self.check.error

    @property
    def is_polished(self) -> bool:
        return self.error <= POLISHED

    @property
    def is_sensitive(self) -> bool:
        """Whether the duals or the point are so large that rounding alone could hide a wrong answer."""
        return self.check is not None and self.check.sensitivity > SENSITIVE

    @property
    def condition(self) -> float:
        return 0.0 if self.check is None else self.check.condition

    @property
    def has_every_digit(self) -> bool:
        """Whether this is an optimum that no further work could improve."""
        if self.check is None or not self.is_polished:
            return False
        size = abs(self.check.objective)
        return self.check.gap * (1 + size) <= LAST_DIGIT * size

    def as_outcome(self) -> Outcome:
        x, row_duals = (None, None) if self.check is None else (self.check.x, self.check.row_duals)
        return Outcome(self.status, x, row_duals, self.ray, self.basis)
