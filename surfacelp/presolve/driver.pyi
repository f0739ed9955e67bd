from surfacelp.budget import Budget
from surfacelp.model import Model
from surfacelp.presolve.reduction import Reduction

def presolve(model: Model, budget: Budget) -> Reduction | None: ...
