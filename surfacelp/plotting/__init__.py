"""Pictures of the methods' walks. Matplotlib is imported only when one is drawn."""

from collections.abc import Iterable
from typing import Any

from surfacelp.plotting.walks import take_walks
from surfacelp.problem import Problem, require_problem

__all__ = ["plot"]


def plot(
    problem: Problem,
    methods: str | Iterable[str] | None = None,
    start: Any = None,
    time_limit: float | None = 10.0,
    ax: Any = None,
    **options: Any,
) -> Any:
    """Draw each method's path on the polytope, for 2 or 3 variables, or else its objective by step.

    Args:
        methods: one name or several. By default, every installed method that shows its steps.
        start: where each method begins, as in `solve`.
        time_limit: seconds, for each method.
        **options: further keywords of `solve`.
        ax: Matplotlib axes to draw on, with the 3d projection for 3 variables. By default, new ones.

    Returns:
        The Matplotlib figure. A notebook shows it, and its `savefig` writes it.
    """
    require_problem(problem)
    from surfacelp.plotting.drawing import draw

    return draw(problem, take_walks(problem, methods, start=start, time_limit=time_limit, **options), ax)
