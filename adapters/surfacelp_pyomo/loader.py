"""Hands an answer back through Pyomo's solution loader."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from pyomo.common.collections import ComponentMap
from pyomo.contrib.solver.common.solution_loader import SolutionLoader
from pyomo.contrib.solver.common.util import NoDualsError, NoReducedCostsError, NoSolutionError
from pyomo.core.staleflag import StaleFlagManager

if TYPE_CHECKING:
    from surfacelp.modelling.answer import Answer


class Loader(SolutionLoader):
    """Holds its own answer, so it stays valid after later solves."""

    def __init__(self, model: Any, answer: "Answer") -> None:
        self._pyomo_model = model
        self._answer = answer
        self._variables = answer.formulation.cols.objects
        self._constraints = answer.formulation.rows.objects

    def get_number_of_solutions(self) -> int:
        return int(self._answer.x is not None)

    def load_vars(self, vars_to_load: Sequence[Any] | None = None) -> None:
        if vars_to_load is not None or self._answer.x is None:
            return super().load_vars(vars_to_load)
        # The usual case, without the cost of a ComponentMap.
        for variable, value in zip(self._variables, self._answer.x.tolist(), strict=True):
            variable.set_value(value, skip_validation=True)
        StaleFlagManager.mark_all_as_stale(delayed=True)

    def get_vars(self, vars_to_load: Sequence[Any] | None = None) -> Mapping[Any, float]:
        if self._answer.x is None:
            raise NoSolutionError
        return _select(self._variables, self._answer.x, vars_to_load, lambda variable: variable.value)

    def get_duals(self, cons_to_load: Sequence[Any] | None = None) -> dict[Any, float]:
        if self._answer.result.row_duals is None:
            raise NoDualsError
        return dict(_select(self._constraints, self._answer.result.row_duals, cons_to_load).items())

    def get_reduced_costs(self, vars_to_load: Sequence[Any] | None = None) -> Mapping[Any, float]:
        if self._answer.result.reduced_costs is None:
            raise NoReducedCostsError
        return _select(self._variables, self._answer.result.reduced_costs, vars_to_load)

    def get_slacks(self, cons_to_load: Sequence[Any] | None = None) -> dict[Any, float]:
        """Each constraint's bound minus its body; for a range, the nearer bound."""
        if self._answer.x is None:
            raise NoSolutionError
        return dict(_select(self._constraints, self._answer.slacks(), cons_to_load).items())

    def load_import_suffixes(self) -> None:
        """Fill the suffixes that the answer has values for. A stop at a limit has slacks but no duals."""
        suffixes = self._collect_and_clear_import_suffixes()
        for name, (objects, values) in suffix_values(self._answer).items():
            if name in suffixes:
                suffixes[name].update(zip(objects, values.tolist(), strict=True))


def suffix_values(answer: "Answer") -> dict[str, tuple[Sequence[Any], Any]]:
    """For each suffix that has values: its components, and an array."""
    rows, cols = answer.formulation.rows.objects, answer.formulation.cols.objects
    known = {
        "dual": (rows, answer.result.row_duals),
        "rc": (cols, answer.result.reduced_costs),
        "slack": (rows, answer.slacks()),
    }
    return {name: pair for name, pair in known.items() if pair[1] is not None}


def _select(objects: Sequence[Any], values: Any, wanted: Sequence[Any] | None, absent: Any = None) -> Any:
    """Pair objects with values. One that was not in the problem gets `absent(it)`, or else is left out."""
    known = ComponentMap(zip(objects, values.tolist(), strict=True))
    if wanted is None:
        return known
    return ComponentMap(
        (it, known[it] if it in known else absent(it)) for it in wanted if it in known or absent
    )
