"""What stands in for the solvers where Pyomo is too old for them."""

import logging
from typing import Any, NoReturn

from pyomo.common.errors import ApplicationError
from pyomo.opt import OptSolver
from pyomo.version import version

OLDEST = (6, 7, 1)


class OutdatedSolver(OptSolver):
    """Says which version is needed. Pyomo's factory would swallow an error that the constructor raised."""

    def __init__(self, **config: Any) -> None:
        super().__init__(type=self.name)
        needed = ".".join(map(str, OLDEST))
        self._cause = f"The solver {self.name!r} needs Pyomo {needed} or later, and this is Pyomo {version}."
        logging.getLogger("pyomo.solvers").warning(self._cause)

    def available(self, exception_flag: bool = True) -> bool:
        return self.solve() if exception_flag else False

    def solve(self, *models: Any, **settings: Any) -> NoReturn:
        raise ApplicationError(self._cause)
