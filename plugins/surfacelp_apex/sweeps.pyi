from surfacelp.plugin import FloatArray, Round

class Sweeps:
    x: FloatArray
    converged: bool
    def __init__(
        self, run: Round, lower: FloatArray, upper: FloatArray, p: FloatArray, y: FloatArray
    ) -> None: ...
    def advance(self, most: int) -> int: ...
