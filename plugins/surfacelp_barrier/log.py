"""What the user sees of an iterate: a line in the log, and a shorter one on a terminal."""

from surfacelp.plugin import Task
from surfacelp_barrier.form import Measures

_HEADER = (
    f"{'barrier':>9} {'objective':>17} {'dual objective':>17} {'primal':>8} {'dual':>8} {'gap':>8} "
    f"{'seconds':>8}"
)
_LINE = "{:9} {:17.9e} {:17.9e} {:8.1e} {:8.1e} {:8.1e} {:8.2f}"
_REMARK = "barrier {}   primal {:.1e}   dual {:.1e}   gap {:.1e}"


def report(
    task: Task, unit: float, offset: float, count: int, measures: Measures, errors: tuple[float, ...]
) -> None:
    """The objectives are the user's own, and the errors are the relative ones that end the iterations."""
    if count == 0:
        task.note(_HEADER)
    objectives = (unit * (each + offset) for each in (measures.objective, measures.dual_objective))
    task.note(_LINE.format(count, *objectives, *errors, task.budget.stats.seconds))
    task.budget.remark = _REMARK.format(count, *errors)
