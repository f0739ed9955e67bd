from scipy.sparse import csc_array

from surfacelp.arrays import FloatArray, IntArray
from surfacelp.problem import Problem

class Model:
    n_cols: int
    n_rows: int
    c: FloatArray
    indptr: IntArray
    indices: IntArray
    data: FloatArray
    lower: FloatArray
    upper: FloatArray
    offset: float
    stall_limit: int
    A: csc_array
    col_lower: FloatArray
    col_upper: FloatArray
    row_lower: FloatArray
    row_upper: FloatArray
    def __init__(
        self,
        c: FloatArray,
        indptr: IntArray,
        indices: IntArray,
        data: FloatArray,
        lower: FloatArray,
        upper: FloatArray,
        offset: float = 0.0,
    ) -> None: ...
    @staticmethod
    def of(problem: Problem) -> Model: ...
    def row_sums(self, x: FloatArray) -> tuple[FloatArray, FloatArray]: ...
    def with_activities(self, x: FloatArray) -> FloatArray: ...
    def with_data(
        self, c: FloatArray | None = None, lower: FloatArray | None = None, upper: FloatArray | None = None
    ) -> Model: ...
    def copy(self) -> Model: ...
    def column_sums(self, y: FloatArray) -> tuple[FloatArray, FloatArray]: ...
    def is_feasible(self, x: FloatArray) -> bool: ...

def first_crossed(model: Model) -> int: ...
def checked_model(problem: Problem) -> tuple[Problem, Model]: ...
def has_far_bound(model: Model) -> bool: ...
