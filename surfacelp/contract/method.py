"""The class that a method implements."""

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, Any, ClassVar

from surfacelp.kernel.outcome import Outcome
from surfacelp.options import Options

if TYPE_CHECKING:
    from surfacelp.contract.task import Task


class Method(ABC):
    """A way to solve a linear program. Name a subclass in the entry-point group `surfacelp.methods`.

    One instance serves one `solve`, or all the solves of one `Solver`.
    """

    description: ClassVar[str] = ""
    """One line, for `surfacelp methods`."""
    Options: ClassVar[type[Options]] = Options
    """The method's own options."""
    wants_presolve: ClassVar[bool] = True
    """False for a method that presolves and scales for itself, and so takes the problem as given."""
    solves_blocks_apart: ClassVar[bool] = False
    """True to be given a large model's independent blocks one after another, each as a task of its own."""

    def __init__(self, options: Any) -> None:
        self.options = options

    @property
    def ignores_scale(self) -> bool:
        """Whether scaling leaves the path as it is, so that the core may scale a walk that is watched."""
        return False

    @property
    def starts_warm(self) -> bool:
        """Whether it gains from the last basis. If not, each solve of a `Solver` is presolved afresh."""
        return True

    def check(self, n_rows: int, n_cols: int) -> None:  # noqa: B027
        """Raise `InputError` if the method cannot take a problem of this size, as the user stated it."""

    @abstractmethod
    def solve(self, task: "Task") -> Outcome:
        """Solve `task.model`, counting every step in `task.budget`."""
