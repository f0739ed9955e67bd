import numpy as np
from numpy.typing import NDArray

from surfacelp.arrays import FloatArray
from surfacelp.geometry.cone_sparse import Cone
from surfacelp.plugin import Budget, Model

class Walk:
    values: FloatArray
    cone: Cone
    def __init__(self, model: Model, values: FloatArray, sides: NDArray[np.int8], budget: Budget) -> None: ...
    def run(self) -> bool: ...
    def hold_vertex(self) -> bool: ...
