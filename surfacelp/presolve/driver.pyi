from surfacelp.kernel.budget import Budget
from surfacelp.kernel.model import Model
from surfacelp.presolve.reduction import Reduction

def presolve(model: Model, budget: Budget) -> Reduction | None: ...
