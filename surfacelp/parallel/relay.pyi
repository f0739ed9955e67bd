from collections.abc import Callable

from surfacelp.arrays import FloatArray

class CompiledMap:
    state_size: int
    answer_size: int
    def answer(self, state: FloatArray) -> FloatArray: ...
    def better(self, left: FloatArray, right: FloatArray) -> FloatArray: ...

class Relay: ...

class PythonRelay(Relay):
    def __init__(self, size: int, round: Callable[[FloatArray, range], FloatArray], items: range) -> None: ...

class Exchange:
    def __call__(self) -> None: ...
