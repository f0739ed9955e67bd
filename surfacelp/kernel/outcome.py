"""What a method hands back to the core, before any of it is believed."""

from dataclasses import dataclass

from surfacelp.arrays import FloatArray
from surfacelp.result import Basis, Status


@dataclass(slots=True, eq=False)
class Outcome:
    """A method's claim about the model that it was given, which is always a minimisation.

    Optimal needs `basis`, or `x` with `row_duals`. Infeasible needs `ray` over the rows. Unbounded needs
    `ray` over the columns and a feasible `x`. The core repairs a proof that is missing or does not hold,
    and counts that work in `finish_steps`.
    """

    status: Status
    x: FloatArray | None = None
    row_duals: FloatArray | None = None
    ray: FloatArray | None = None
    basis: Basis | None = None
    message: str = ""
    method: str = ""
    """The name of the method that made the claim, if it was run by another."""
    is_final: bool = False
    """Asks the core to take a proof that holds within the user's tolerances as it is, without a basis."""
    tolerance: float = 0.0
    """With `is_final`: the user's own limit on the relative residuals, which replaces the usual check."""
    # The last two are the core's own.
    dual_tails: FloatArray | None = None
    """What rounding to doubles has cut from `row_duals`. With these, even huge duals can be checked."""
    overrules: float | None = None
    """The exact optimum, if this claim takes it for an accident."""


class Stopped(Exception):
    """Ends a method from any depth: at a limit, or because the start stage has settled the problem."""

    def __init__(self, outcome: Outcome) -> None:
        super().__init__(outcome)
        self.outcome = outcome
