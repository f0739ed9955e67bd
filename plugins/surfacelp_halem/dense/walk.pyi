from enum import IntEnum

from surfacelp.plugin import Budget
from surfacelp_halem.dense.corner import Corner

class Stop(IntEnum):
    AT_OPTIMUM = 0
    ENDLESS_EDGE = 1
    WORN = 2

class Walk:
    endless_variable: int
    def __init__(self, corner: Corner, budget: Budget, steepest: bool, patience: int) -> None: ...
    def run(self) -> Stop: ...
