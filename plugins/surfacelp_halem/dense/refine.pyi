from surfacelp import Basis
from surfacelp.arrays import FloatArray
from surfacelp.plugin import Model, Outcome

def refined_optimum(model: Model, basis: Basis, values: FloatArray) -> Outcome: ...
