import numpy as np
from numpy.typing import NDArray

from surfacelp import Basis
from surfacelp.arrays import FloatArray
from surfacelp.parallel.executor import Run
from surfacelp.plugin import Budget, Model

class Corner:
    values: FloatArray
    point: FloatArray
    states: NDArray[np.int8]
    def __init__(self, model: Model, run: Run) -> None: ...
    def basis(self) -> Basis: ...
    def stand_on(self, basis: Basis, values: FloatArray) -> None: ...
    def rebuild(self, budget: Budget) -> bool: ...
    def violation(self) -> float: ...
