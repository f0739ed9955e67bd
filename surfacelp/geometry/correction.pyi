from typing import Any

from surfacelp.arrays import FloatArray
from surfacelp.geometry.vertex import Vertex
from surfacelp.kernel.outcome import Outcome

def solve_with_basis(basis: Any, vector: FloatArray, transposed: bool) -> FloatArray: ...
def walk_correction(
    vertex: Vertex,
    costs: FloatArray,
    bounds: FloatArray,
    states: Any,
    share: float,
    patience: int,
    optimize: bool,
) -> Outcome: ...
