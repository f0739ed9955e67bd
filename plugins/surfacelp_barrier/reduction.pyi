import numpy as np
from numpy.typing import NDArray

from surfacelp.plugin import Budget, FloatArray, IntArray

class Reduction:
    indptr: IntArray
    indices: IntArray
    def __init__(
        self,
        indptr: IntArray,
        indices: IntArray,
        data: FloatArray,
        is_border: NDArray[np.int8],
        n_others: int,
        lines_are_rows: bool,
        budget: Budget,
        most_entries: float,
    ) -> None: ...
    def assemble(self, diagonal: FloatArray, threads: int) -> FloatArray: ...
    def reduce(self, right_side: FloatArray) -> FloatArray: ...
    def expand(self, right_side: FloatArray, reduced_solution: FloatArray) -> FloatArray: ...
    def residual(
        self, diagonal: FloatArray, right_side: FloatArray, solution: FloatArray, weights: FloatArray
    ) -> tuple[FloatArray, float]: ...
