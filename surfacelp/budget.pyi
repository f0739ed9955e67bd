from enum import IntEnum

from surfacelp.arrays import FloatArray
from surfacelp.progress import Watcher
from surfacelp.result import Stats

class Step(IntEnum):
    START = 0
    MOVE = 1
    SCROLL = 2
    FINISH = 3

class Budget:
    point: FloatArray | None
    seconds_left: float
    steps_left: int
    stats: Stats
    def __init__(self, time_limit: float | None = None, iteration_limit: int | None = None) -> None: ...
    def poll(self) -> int: ...
    def check(self) -> int: ...
    def count(self, step: Step, point: FloatArray | None = None, steps: int = 1) -> None: ...
    def stand_on(self, point: FloatArray | None) -> None: ...
    def _watch(self, watcher: Watcher | None) -> None: ...
    def _cap(self, step_limit: int) -> int: ...
