"""What the core hands to a method."""

from surfacelp.arrays import FloatArray
from surfacelp.budget import Budget
from surfacelp.model import Model
from surfacelp.parallel.executor import Executor
from surfacelp.result import Basis


class Task:
    """One solve: the model after presolve and scaling, where to start, and the means to work with."""

    def __init__(
        self, model: Model, budget: Budget, start: FloatArray | Basis | None, executor: Executor, threads: int
    ) -> None:
        self.model = model
        self.budget = budget
        self.start = start
        """A point, which may be infeasible, or a basis, or None."""
        self.executor = executor
        self.threads = threads
