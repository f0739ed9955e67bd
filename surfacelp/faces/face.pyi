import numpy as np
from numpy.typing import NDArray

from surfacelp.arrays import FloatArray

class Face:
    sides: NDArray[np.int8]
    values: FloatArray
