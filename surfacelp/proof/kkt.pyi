from surfacelp.arrays import FloatArray
from surfacelp.kernel.model import Model

class Kkt:
    x: FloatArray
    row_duals: FloatArray | None
    reduced_costs: FloatArray | None
    values: FloatArray  # the columns, then the rows' activities
    objective: float
    bound: float  # that of the duals, or -inf if they prove none
    # The residuals that the user sees.
    primal: float
    dual: float
    gap: float
    # The excesses over rounding. The last exists only with duals.
    misses: FloatArray  # of each variable's bounds, negative below the lower one
    row_errors: FloatArray  # the size of that, or of a row's distance from the bound that its dual prices
    cost_errors: FloatArray  # of each reduced cost that calls for a bound on which its column does not rest
    is_finite: bool
    is_exact: bool  # there is no excess, or only such as leaves a negligible gap
    is_clear: bool  # and neither large terms' rounding nor huge duals are needed for that
    # Sizes.
    weight: float  # of the objective's terms: the sum of |c x|
    dual_sum: float  # the sum of |y|
    whole_gap: float  # the gap, with no term cancelling another, and none excused as rounding
    dearest: float  # the largest cost of a column that is not zero
    largest: float  # the largest of `values`
    def __init__(
        self, model: Model, x: FloatArray, y: FloatArray | None, share: float, tails: FloatArray | None = None
    ) -> None: ...
    def duals_times(self, sign: float) -> tuple[FloatArray | None, FloatArray | None]: ...
