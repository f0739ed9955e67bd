from surfacelp import Basis
from surfacelp.plugin import FloatArray, Model, Outcome

def refined_optimum(model: Model, basis: Basis, values: FloatArray) -> Outcome: ...
