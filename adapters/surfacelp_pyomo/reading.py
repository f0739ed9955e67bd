"""Reads a Pyomo model into arrays."""

from collections.abc import Iterable, Sequence
from typing import Any

import pyomo.environ as pyo
from pyomo.common.gc_manager import PauseGC
from pyomo.common.numeric_types import native_types
from pyomo.contrib.solver.common.util import IncompatibleModelError
from pyomo.network import Port
from pyomo.repn.linear import LinearRepnVisitor
from pyomo.repn.util import InvalidNumber, categorize_valid_components

from surfacelp.errors import InputError
from surfacelp.modelling.formulation import Formulation, Members, Terms, formulate, refuse_integers

_UNDERSTOOD = {
    pyo.Block, pyo.Constraint, pyo.Expression, pyo.ExternalFunction, pyo.Objective, pyo.Param, pyo.RangeSet,
    pyo.Set, pyo.Suffix, pyo.Var, Port,
}  # fmt: skip
_TO_RELAX = (
    "pass options={'relax': True}, or apply TransformationFactory('core.relax_integer_vars') to the model"
)


class ModelError(InputError, IncompatibleModelError):
    """The model is not a linear program."""


def active_objective(model: Any) -> Any:
    """The model's one active objective, or None."""
    found = list(model.component_data_objects(pyo.Objective, active=True, descend_into=True))
    if len(found) > 1:
        names = ", ".join(repr(objective.name) for objective in found)
        raise ModelError(f"The model has {len(found)} active objectives ({names}); deactivate all but one.")
    return found[0] if found else None


def read_model(model: Any, objective: Any, constraints: Sequence[Any], relax: bool) -> Formulation:
    """State the model with its parameters and fixed variables at their current values."""
    _refuse_other_components(model)
    with PauseGC():
        reader = _Reader()
        reader.read(objective, 0 if objective is None else objective.expr, "Objective")
        row_bounds = [reader.read_constraint(constraint) for constraint in constraints]
        variables = reader.used_variables(model)
        try:
            if not relax:
                discrete = (variable for variable in variables if not variable.is_continuous())
                refuse_integers(discrete, lambda variable: variable.bounds, _TO_RELAX)
            col_bounds = [variable.bounds for variable in variables]
            sense = "max" if objective is not None and objective.sense == pyo.maximize else "min"
            return formulate(
                _members(constraints), _members(variables), reader.terms, row_bounds, col_bounds, sense
            )
        except InputError as error:
            raise ModelError(str(error)) from None


def _members(objects: Sequence[Any]) -> Members:
    return Members(objects, [id(member) for member in objects])


def _refuse_other_components(model: Any) -> None:
    if hasattr(model, "is_constructed") and not model.is_constructed():
        raise ModelError(f"The model {model.name!r} is abstract; solve the result of create_instance().")
    _, others = categorize_valid_components(model, active=True, valid=_UNDERSTOOD)
    for kind, components in others.items():
        raise ModelError(
            f"{kind.__name__} {components[0].name!r} is not part of a linear program; "
            "transform it into linear constraints or deactivate it."
        )


class _Reader:
    """Walks expressions with Pyomo's linear visitor, which tells `add` of each variable that it meets."""

    def __init__(self) -> None:
        self.terms = Terms()
        self.var_map: dict[int, Any] = {}
        self._walk = LinearRepnVisitor({}, var_recorder=self).walk_expression

    def add(self, variable: Any) -> None:
        self.var_map[id(variable)] = variable

    def read(self, component: Any, expression: Any, kind: str) -> None:
        form = self._walk(expression)
        if form.nonlinear is not None:
            term = str(form.nonlinear)
            raise ModelError(
                f"{kind} {component.name!r} has the nonlinear term {term[:80]}{'...' * (len(term) > 80)}, "
                "and surfacelp solves only linear programs. Linearise it, or fix enough of its variables."
            )
        if InvalidNumber in (type(form.constant), *map(type, form.linear.values())):
            raise ModelError(
                f"{kind} {component.name!r} has a coefficient or constant that is NaN or has no value; "
                "check its parameters and fixed variables."
            )
        self.terms.append(form.linear, form.linear.values(), form.constant)

    def read_constraint(self, constraint: Any) -> tuple[Any, Any]:
        """Read the body and return the bounds."""
        lower, body, upper = constraint.to_bounded_expression()
        self.read(constraint, body, "Constraint")
        return _number(lower, constraint), _number(upper, constraint)

    def used_variables(self, model: Any) -> list[Any]:
        """Those with a coefficient, and any other whose crossed bounds make the model infeasible."""
        used = set(self.terms.keys)
        declared = model.component_data_objects(pyo.Var, active=True, descend_into=True)
        crossed = {id(v): v for v in _crossed(v for v in declared if id(v) not in used)}
        return [v for key, v in self.var_map.items() if key in used] + list(crossed.values())


def _crossed(variables: Iterable[Any]) -> Iterable[Any]:
    for variable in variables:
        sides = () if variable.fixed else (variable.lower, variable.upper)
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
