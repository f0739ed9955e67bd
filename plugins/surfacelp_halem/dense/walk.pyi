from enum import IntEnum

from surfacelp.plugin import Budget
from surfacelp_halem.dense.vertex import DenseVertex

class Stop(IntEnum):
    AT_OPTIMUM = 0
    ENDLESS_EDGE = 1
    NEEDS_REBUILD = 2

class Walk:
    endless_variable: int
    def __init__(self, vertex: DenseVertex, budget: Budget, steepest: bool, patience: int) -> None: ...
    def run(self) -> Stop: ...
