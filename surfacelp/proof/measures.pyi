from surfacelp.arrays import FloatArray
from surfacelp.kernel.model import Model

def measure_bounds(model: Model, factors: FloatArray, slop: float) -> tuple[FloatArray, FloatArray]: ...
