import numpy as np
from numpy.typing import NDArray

from surfacelp.plugin import Budget, FloatArray, IntArray, Model

_Stripe = tuple[IntArray, IntArray, FloatArray]

def equilibrate(model: Model, budget: Budget) -> FloatArray: ...
def column_stripe(model: Model, factors: FloatArray, first: int, last: int) -> _Stripe: ...
def row_stripe(
    model: Model, factors: FloatArray, lengths: NDArray[np.intp], first: int, last: int
) -> _Stripe: ...
def lay_out(
    stripe: _Stripe, places: NDArray[np.intp], strides: IntArray, slots: IntArray, size: int
) -> tuple[IntArray, FloatArray]: ...
