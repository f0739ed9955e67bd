from typing import Any

import numpy as np
from numpy.typing import NDArray

from surfacelp.arrays import FloatArray

def release_rows(basis: Any, leaving: NDArray[np.int8], room: FloatArray) -> None: ...
def room_through_rows(basis: Any, chosen: NDArray[np.int8], room: FloatArray) -> FloatArray: ...
