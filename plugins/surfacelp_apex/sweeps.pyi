from surfacelp.arrays import FloatArray
from surfacelp.parallel.executor import Run

class Sweeps:
    x: FloatArray
    converged: bool
    def __init__(
        self, run: Run, lower: FloatArray, upper: FloatArray, p: FloatArray, y: FloatArray
    ) -> None: ...
    def advance(self, most: int) -> int: ...
