"""Reads a Pyomo model into arrays."""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any

import pyomo.environ as pyo
from pyomo.common.gc_manager import PauseGC
from pyomo.common.numeric_types import native_types
from pyomo.network import Port
from pyomo.repn.util import categorize_valid_components

from surfacelp.errors import InputError
from surfacelp.modelling.formulation import Formulation, Members, Terms, formulate, refuse_integers
from surfacelp_pyomo.expressions import ModelError, Reader

_UNDERSTOOD = {
    pyo.Block, pyo.Constraint, pyo.Expression, pyo.ExternalFunction, pyo.Objective, pyo.Param, pyo.RangeSet,
    pyo.Set, pyo.Suffix, pyo.Var, Port,
}  # fmt: skip
_TO_RELAX = (
    "pass options={'relax': True}, or apply TransformationFactory('core.relax_integer_vars') to the model"
)


def require_model(model: Any) -> None:
    if not hasattr(model, "component_data_objects"):
        raise ModelError(f"Expected a Pyomo model or block, not {type(model).__name__}.")
    if hasattr(model, "is_constructed") and not model.is_constructed():
        raise ModelError(f"The model {model.name!r} is abstract; solve the result of create_instance().")


def active_objective(model: Any) -> Any:
    """The model's one active objective, or None."""
    found = list(model.component_data_objects(pyo.Objective, active=True, descend_into=True))
    if len(found) > 1:
        names = ", ".join(repr(objective.name) for objective in found)
        raise ModelError(f"The model has {len(found)} active objectives ({names}); deactivate all but one.")
    return found[0] if found else None


def read_model(
    model: Any, objective: Any, constraints: list[Any], reader: Reader, relax: bool
) -> Formulation:
    """State the model with its parameters and fixed variables at their current values."""
    _refuse_other_components(model)
    with PauseGC():
        forms, terms = reader.read_all(objective, constraints), Terms()
        for form in forms:
            terms.append(form.linear, form.linear.values(), form.constant)
        row_bounds = [
            (_number(form.lower, constraint), _number(form.upper, constraint))
            for form, constraint in zip(forms[1:], constraints, strict=True)
        ]
        variables = _variables(model, reader, set(terms.keys))
        sense = "max" if objective is not None and objective.sense == pyo.maximize else "min"
        try:
            if not relax:
                discrete = (variable for variable in variables if not variable.is_continuous())
                refuse_integers(discrete, lambda variable: variable.bounds, _TO_RELAX)
            col_bounds = [variable.bounds for variable in variables]
            return formulate(_members(constraints), _members(variables), terms, row_bounds, col_bounds, sense)
        except InputError as error:
            raise ModelError(str(error)) from None


def _variables(model: Any, reader: Reader, used: set[Hashable]) -> list[Any]:
    """Those that the expressions hold, though only with a coefficient of zero, and any crossed ones."""
    declared = model.component_data_objects(pyo.Var, active=True, descend_into=True)
    idle = {
        id(variable): variable for variable in declared if id(variable) not in used and not variable.fixed
    }
    # Dropping the unused also frees variables that have left the model.
    reader.var_map = {key: variable for key, variable in reader.var_map.items() if key in used}
    mentioned = [idle.pop(id(v)) for v in reader.mentioned() if id(v) in idle] if idle else []
    return [*reader.var_map.values(), *mentioned, *_crossed(idle.values())]


def _members(objects: Sequence[Any]) -> Members:
    return Members(objects, [id(member) for member in objects])


def _refuse_other_components(model: Any) -> None:
    _, others = categorize_valid_components(model, active=True, valid=_UNDERSTOOD)
    for kind, components in others.items():
        raise ModelError(
            f"{kind.__name__} {components[0].name!r} is not part of a linear program; "
            "transform it into linear constraints or deactivate it."
        )


def _crossed(variables: Iterable[Any]) -> Iterable[Any]:
    """Unused variables are left out of the problem, but for these, which make it infeasible."""
    for variable in variables:
        sides = variable.lower, variable.upper
        bounds = [pyo.value(side, exception=False) for side in sides if side is not None]
        if len(bounds) == 2 and None not in bounds and bounds[0] > bounds[1]:
            yield variable


def _number(bound: Any, constraint: Any) -> Any:
    if type(bound) in native_types:
        return bound
    number = pyo.value(bound, exception=False)
    if number is None:
        raise ModelError(f"Constraint {constraint.name!r} has the bound {bound}, which has no value.")
    return number
