from surfacelp.arrays import IntArray
from surfacelp.kernel.model import Model

def block_of_each(model: Model) -> IntArray: ...
