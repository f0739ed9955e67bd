"""Proofs that there is no optimum. The difference of the iterates then tends to a ray."""

from collections.abc import Iterator

import numpy as np

from surfacelp import Status
from surfacelp.plugin import FloatArray, Outcome, Task, is_ray, tolerances
from surfacelp_apex.interleaved.iteration import Iteration, Vector

# A try costs some tens of sweeps, so the sweeps must have grown by this factor before the next.
_PAUSE = 1.3


class Rays:
    def __init__(self, task: Task, iteration: Iteration) -> None:
        self._task, self._iteration, self._next_try = task, iteration, 0.0
        self.direction: FloatArray | None = None
        """Once this is found, the iteration looks only for a feasible point."""
        self.failed_tries = 0

    def proof(self) -> Outcome | None:
        """A proof of infeasibility that has passed the core's check, if the last probe gives one."""
        iteration = self._iteration
        if iteration.sweeps < self._next_try or not (iteration.looks_infeasible or iteration.looks_unbounded):
            return None
        self._next_try, self.failed_tries = _PAUSE * iteration.sweeps, self.failed_tries + 1
        for vector in (Vector.DRIFT, Vector.STEP):
            if iteration.looks_infeasible:
                claim = Outcome(Status.INFEASIBLE, ray=iteration.rows(vector), is_final=True)
                if self._task.is_proof(claim):
                    return claim
                continue
            for ray in _readings(iteration.columns(vector)):
                if is_ray(self._task.model, ray):
                    self.direction, self.failed_tries = ray, 0
                    iteration.drop_costs()
                    return None
        return None


def _readings(ray: FloatArray) -> Iterator[FloatArray]:
    sizes = np.abs(ray)
    return (np.where(sizes > noise * sizes.max(initial=0.0), ray, 0.0) for noise in (0.0, tolerances.FAINT))
