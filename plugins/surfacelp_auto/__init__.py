"""`auto`: chooses among the other methods by the presolved model's shape, and lets rivals overtake it."""

from surfacelp import Basis
from surfacelp.plugin import Entrant, Method, Model, Outcome, Task, race

__all__ = ["Auto"]

_STEEPEST = {"rule": "steepest"}
# Apex usually needs some thousands of sweeps. So where the dual simplex method has done the work of this many
# without an end, its factors have filled, and the others join in. Below the least work nobody would notice.
_HEAD_START_SWEEPS, _LEAST_HEAD_START = 20_000, 1.5e9
# HAlEM seldom wins, but where a feasible vertex is near it wins by far.
_HALEM_SHARE = 0.15
# A matrix this full, and with at least this many lines each way, is best kept as a tableau.
_FULL, _LEAST_LINES = 0.25, 50


class Auto(Method):
    description = "The choice for speed: dual simplex, HAlEM or apex, by the model's shape and by a race"
    solves_blocks_apart = True

    @property
    def ignores_scale(self) -> bool:
        """A walk that the user starts or records is HAlEM's."""
        return True

    def solve(self, task: Task) -> Outcome:
        model = task.model
        if task.as_given or _is_dense(model):
            return task.run("halem")
        if isinstance(task.start, Basis):
            return task.run("halem", **_STEEPEST)
        delay = max(_HEAD_START_SWEEPS * (model.data.size + 3 * model.lower.size), _LEAST_HEAD_START)
        rivals = Entrant("apex", delay=delay), Entrant("halem", _STEEPEST, _HALEM_SHARE, delay)
        return race(task, [Entrant("dual_simplex"), *rivals])


def _is_dense(model: Model) -> bool:
    m, n = model.n_rows, model.n_cols
    return bool(min(m, n) >= _LEAST_LINES and model.data.size >= _FULL * m * n)
