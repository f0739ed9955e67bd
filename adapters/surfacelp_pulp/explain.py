"""Explains a problem's last solve in PuLP's own variables and constraints."""

from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any

import pulp

from surfacelp_pulp.solver import kept_by
from surfacelp_pulp.versions import key_of

if TYPE_CHECKING:
    from surfacelp.modelling.answer import Answer, ModelConflict, ModelRanging
    from surfacelp.result import Stats


def conflict(problem: pulp.LpProblem) -> "ModelConflict":
    """After an infeasible solve: `.constraints` and `.bounds` that cannot all hold, and none to spare."""
    return _answer(problem).conflict(_MemberMap)


def direction(problem: pulp.LpProblem) -> Mapping[pulp.LpVariable, float]:
    """After an unbounded solve: the variables' rates along a ray that improves the objective for ever."""
    return _answer(problem).direction(_MemberMap)


def ranging(problem: pulp.LpProblem) -> "ModelRanging":
    """After an optimal solve: the ranges of `.costs` and `.rhs` over which the basis stays optimal."""
    return _answer(problem).ranging(_MemberMap)


def stats(problem: pulp.LpProblem) -> "Stats":
    """The steps and seconds of the last solve."""
    return _answer(problem).result.stats


def _answer(problem: pulp.LpProblem) -> "Answer":
    from surfacelp_pulp.model import SolverError

    kept = kept_by(problem)
    if kept is None or kept.session.answer is None:
        raise SolverError(f"Problem {problem.name!r} has no solve to explain; solve it with surfacelp first")
    return kept.session.answer


class _MemberMap(Mapping[Any, Any]):
    """A mapping from variables or constraints. A dict will not do: PuLP's `==` builds a constraint."""

    def __init__(self, pairs: Iterable[tuple[Any, Any]]) -> None:
        self._pairs = {key_of(member): (member, value) for member, value in pairs}

    def __getitem__(self, member: Any) -> Any:
        if not isinstance(member, pulp.LpVariable | pulp.LpConstraint) or key_of(member) not in self._pairs:
            raise KeyError(member)
        return self._pairs[key_of(member)][1]

    def __iter__(self) -> Iterator[Any]:
        return (member for member, _ in self._pairs.values())

    def __len__(self) -> int:
        return len(self._pairs)

    def __repr__(self) -> str:
        pairs = self._pairs.values()
        return "{" + ", ".join(f"{member.name or member}: {value!r}" for member, value in pairs) + "}"
