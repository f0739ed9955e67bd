"""The PuLP solver that each method's class is made from."""

import os
import sys
import weakref
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

import pulp

from surfacelp_pulp import versions

if TYPE_CHECKING:
    from surfacelp.modelling.answer import Answer
    from surfacelp.modelling.session import Session

# CBC's arguments for branching and for its own program and files. None of them bears on a linear program.
_IGNORED = {"cuts", "gapAbs", "gapRel", "keepFiles", "maxNodes", "path", "strong", "timeMode"}


class SolverModel(NamedTuple):
    """What a solved problem keeps as its `solverModel`, so that the same solver can walk on."""

    solver: "MethodSolver"
    session: "Session"
    link: Any
    owner: "weakref.ref[Any] | None" = None

    def __reduce__(self) -> tuple[Any, ...]:
        # It is of no use to a deep copy or a pickle of the problem.
        return type(None), ()


def kept_by(lp: Any) -> SolverModel | None:
    """What our last solve of `lp` left. PuLP hands `solverModel` on to copies, whose it is not."""
    kept = getattr(lp, "solverModel", None)
    return kept if isinstance(kept, SolverModel) and kept.owner and kept.owner() is lp else None


class MethodSolver(pulp.LpSolver):
    """Solves a linear PuLP problem with one method of surfacelp.

    `mip=False` solves the relaxation of a problem with integer variables. `warmStart` starts from the
    variables' values, and `logPath` names a file for the log. Other keywords go to `surfacelp.solve`, as do
    `options`, which are a mapping or a list like `["rule=steepest"]`. Other solvers' options are translated.
    """

    method: ClassVar[str]

    def __init__(
        self,
        mip: bool = True,
        msg: bool = True,
        timeLimit: float | None = None,
        *,
        options: Iterable[str] | Mapping[str, Any] | None = None,
        warmStart: bool | None = None,
        logPath: "str | os.PathLike[str] | None" = None,
        **keywords: Any,
    ) -> None:
        path = None if logPath is None else os.fspath(logPath)
        super().__init__(mip, msg, options, timeLimit, warmStart=warmStart, logPath=path, **keywords)

    def available(self) -> bool:
        from surfacelp.modelling.session import is_available

        return is_available(self.method)

    def actualSolve(self, lp: Any, **keywords: Any) -> Any:
        """Solve `lp`. If this solver solved it last, walk on from that vertex."""
        from surfacelp.errors import InputError
        from surfacelp_pulp.model import SolverError

        start = versions.clocks()
        try:
            answer = self._solve(lp, keywords)
        except InputError as error:
            raise SolverError(str(error)) from error.__cause__
        return versions.report(
            self, lp, answer.result.status, answer.x is not None, answer.result.bound, start
        )

    def actualResolve(self, lp: Any, **keywords: Any) -> Any:
        outcome = self.actualSolve(lp, **keywords)
        lp.solver = self
        return outcome

    def copy(self) -> "MethodSolver":
        options = dict(self.options) if isinstance(self.options, Mapping) else self.options[:]
        return type(self)(self.mip, self.msg, self.timeLimit, options=options, **self.optionsDict)

    def toDict(self) -> dict[str, Any]:
        # PuLP would drop a limit of zero.
        return super().toDict() | ({} if self.timeLimit is None else {"timeLimit": self.timeLimit})

    to_dict = toDict

    def _solve(self, lp: Any, keywords: Mapping[str, Any]) -> "Answer":
        from surfacelp.modelling.log import Log
        from surfacelp.modelling.session import Session
        from surfacelp.modelling.translation import asks_to_relax

        kept = kept_by(lp)
        if kept is None or kept.solver is not self:
            kept = SolverModel(self, Session(self.method), versions.link_to(lp), weakref.ref(lp))
        lp.solverModel, kept.session.answer = kept, None
        options = self._arguments(keywords)
        warm, path = options.pop("warmStart", False), options.pop("logPath", None)
        model = kept.link.read(lp, self, relax=not self.mip or asks_to_relax(options))
        values = [variable.varValue for variable in model.cols.objects] if warm else None
        answer = kept.session.solve(model, options, Log([sys.stdout] if self.msg else [], path), values)
        kept.link.write(answer)
        return answer

    def _arguments(self, keywords: Mapping[str, Any]) -> dict[str, Any]:
        from surfacelp.modelling.translation import parse_words

        options = self.options
        if not isinstance(options, Mapping):
            options = parse_words([options] if isinstance(options, str) else options)
        given = {"time_limit": self.timeLimit, **options, **self.optionsDict, **keywords}
        return {name: value for name, value in given.items() if name not in _IGNORED}
