from surfacelp.arrays import FloatArray
from surfacelp.kernel.model import Model

class KktCheck:
    x: FloatArray
    row_duals: FloatArray | None
    reduced_costs: FloatArray | None
    objective: float
    primal: float
    dual: float
    gap: float
    error: float
    weight: float
    relative_gap: float
    condition: float
    is_far_out: bool
    sensitivity: float
    def __init__(
        self, model: Model, x: FloatArray, row_duals: FloatArray | None = None, settled: bool = False
    ) -> None: ...

def checked_farkas_ray(
    model: Model, ray: FloatArray, reach: FloatArray | None = None
) -> tuple[FloatArray, float] | None: ...
def checked_direction(model: Model, ray: FloatArray) -> FloatArray | None: ...
