"""Hands an answer back through Pyomo's solution loader."""

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from pyomo.common.collections import ComponentMap
from pyomo.common.gc_manager import PauseGC
from pyomo.core import Suffix
from pyomo.core.staleflag import StaleFlagManager

from surfacelp_pyomo.versions import NoDualsError, NoReducedCostsError, NoSolutionError, SolutionLoader

if TYPE_CHECKING:
    from surfacelp.modelling.answer import Answer

ROW_SUFFIXES = ("dual", "slack")
COLUMN_SUFFIXES = ("rc", "lrc", "urc")


class Loader(SolutionLoader):
    """Holds its own answer, so it stays valid after later solves."""

    def __init__(self, model: Any, answer: "Answer") -> None:
        self._pyomo_model = model
        self._answer = answer
        self._variables = answer.formulation.cols.objects
        self._constraints = answer.formulation.rows.objects

    def get_number_of_solutions(self) -> int:
        return int(self._answer.x is not None)

    def load_solution(self) -> None:
        self.load_vars()
        self.load_import_suffixes()

    def load_vars(self, vars_to_load: Sequence[Any] | None = None) -> None:
        if vars_to_load is not None or self._answer.x is None:
            return super().load_vars(vars_to_load)
        # The usual case, without the cost of a ComponentMap.
        for variable, value in zip(self._variables, self._answer.x.tolist(), strict=True):
            variable.set_value(value, True)
        StaleFlagManager.mark_all_as_stale(delayed=True)

    def get_vars(self, vars_to_load: Sequence[Any] | None = None) -> Mapping[Any, float]:
        x = _required(self._answer.x, NoSolutionError)
        return _select(self._variables, x, vars_to_load, lambda variable: variable.value)

    get_primals = get_vars

    def get_duals(self, cons_to_load: Sequence[Any] | None = None) -> dict[Any, float]:
        duals = _required(self._answer.duals, NoDualsError)
        return dict(_select(self._constraints, duals, cons_to_load).items())

    def get_reduced_costs(self, vars_to_load: Sequence[Any] | None = None) -> Mapping[Any, float]:
        return _select(
            self._variables, _required(self._answer.reduced_costs, NoReducedCostsError), vars_to_load
        )

    def get_slacks(self, cons_to_load: Sequence[Any] | None = None) -> dict[Any, float]:
        """Each constraint's bound minus its body; for a range, the nearer bound."""
        slacks = _required(self._answer.slacks(), NoSolutionError)
        return dict(_select(self._constraints, slacks, cons_to_load).items())

    def load_import_suffixes(self) -> None:
        """Fill the suffixes that the answer has values for. A stop at a limit has slacks but no duals."""
        outermost: dict[str, Any] = {}
        for suffix in import_suffixes(self._pyomo_model):
            suffix.clear()
            outermost.setdefault(suffix.local_name, suffix)
        with PauseGC():
            for name, suffix in outermost.items():
                if (values := suffix_values(self._answer, name)) is not None:
                    members = self._constraints if name in ROW_SUFFIXES else self._variables
                    suffix.update(zip(members, values.tolist(), strict=True))


def import_suffixes(model: Any) -> list[Any]:
    """Those of a block come before those of the blocks in it."""
    return [suffix for suffix in model.component_objects(Suffix, active=True) if suffix.import_enabled()]


def suffix_values(answer: "Answer", name: str) -> Any:
    """The values of a suffix, for each constraint or each variable; None if there are none."""
    if name in ROW_SUFFIXES:
        return answer.duals if name == "dual" else answer.slacks()
    costs = answer.reduced_costs if name in COLUMN_SUFFIXES else None
    if costs is None or name == "rc":
        return costs
    # As with CPLEX, `lrc` is the reduced cost where it belongs to the lower bound, and `urc` to the upper.
    positive = (name == "lrc") == (answer.formulation.sense == "min")
    return costs.clip(min=0.0) if positive else costs.clip(max=0.0)


def _required(values: Any, error: Any) -> Any:
    if values is None:
        raise error(error.default_message)
    return values


def _select(
    objects: Sequence[Any],
    values: Any,
    wanted: Sequence[Any] | None,
    absent: Callable[[Any], Any] | None = None,
) -> Any:
    """Pair objects with values. One that was not in the problem gets `absent(it)`, or else is left out."""
    known = ComponentMap(zip(objects, values.tolist(), strict=True))
    if wanted is None:
        return known
    if absent is None:
        return ComponentMap((it, known[it]) for it in wanted if it in known)
    return ComponentMap((it, known[it] if it in known else absent(it)) for it in wanted)
