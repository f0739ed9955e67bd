"""Finds a model's components, and reads its variables' bounds."""

from collections.abc import Iterable, Sequence
from itertools import chain
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.network import Port
from pyomo.repn.util import categorize_valid_components

from surfacelp.arrays import FloatArray
from surfacelp.modelling.formulation import Sides
from surfacelp_pyomo.expressions import ModelError, evaluate

_UNDERSTOOD = {
    pyo.Block, pyo.Constraint, pyo.Expression, pyo.ExternalFunction, pyo.Objective, pyo.Param, pyo.RangeSet,
    pyo.Set, pyo.Suffix, pyo.Var, Port,
}  # fmt: skip


def require_model(model: Any) -> None:
    if not hasattr(model, "component_data_objects"):
        raise ModelError(f"Expected a Pyomo model or block, not {type(model).__name__}.")
    if hasattr(model, "is_constructed") and not model.is_constructed():
        raise ModelError(f"The model {model.name!r} is abstract; solve the result of create_instance().")


def refuse_other_components(model: Any) -> None:
    _, others = categorize_valid_components(model, active=True, valid=_UNDERSTOOD)
    for kind, components in others.items():
        raise ModelError(
            f"{kind.__name__} {components[0].name!r} is not part of a linear program; "
            "transform it into linear constraints or deactivate it."
        )


def active_objective(model: Any) -> Any:
    """The model's one active objective, or None."""
    found = list(model.component_data_objects(pyo.Objective, active=True, descend_into=True))
    if len(found) > 1:
        names = ", ".join(repr(objective.name) for objective in found)
        raise ModelError(f"The model has {len(found)} active objectives ({names}); deactivate all but one.")
    return found[0] if found else None


def active_constraints(block: Any) -> dict[Any, None]:
    return dict.fromkeys([row for row in _members(block, pyo.Constraint) if row.active])


def declared_variables(block: Any) -> list[Any]:
    return list(_members(block, pyo.Var))


def bounds_of(variables: Sequence[Any]) -> tuple[Sides, list[Any]]:
    """The variables' bounds, with NaN for one that has no value; and the variables that are discrete."""
    try:
        domains = [variable._domain for variable in variables]
    except AttributeError:
        # Those of pyomo.kernel have no domain that bounds them.
        lower = _numbers([variable.lower for variable in variables], -np.inf)
        upper = _numbers([variable.upper for variable in variables], np.inf)
        return (lower, upper), [variable for variable in variables if not variable.is_continuous()]
    # The public `bounds` asks the domain anew for each variable, which takes longer than all the rest.
    ids = np.fromiter(map(id, domains), np.intp, len(domains))
    _, firsts, kinds = np.unique(ids, return_index=True, return_inverse=True)
    limits = [domains[at].bounds() for at in firsts]
    lower = _numbers([variable._lb for variable in variables], -np.inf)
    upper = _numbers([variable._ub for variable in variables], np.inf)
    lower = np.maximum(lower, _numbers([least for least, _ in limits], -np.inf)[kinds])
    upper = np.minimum(upper, _numbers([most for _, most in limits], np.inf)[kinds])
    discrete = np.array([not variables[at].is_continuous() for at in firsts], dtype=bool)[kinds]
    return (lower, upper), [variables[at] for at in np.flatnonzero(discrete).tolist()]


def _members(block: Any, kind: type) -> Iterable[Any]:
    """As `component_data_objects`, without its cost for each member, and with the inactive ones too."""
    if not hasattr(block, "is_constructed"):
        return block.component_data_objects(kind, active=True, descend_into=True)
    return chain.from_iterable(
        component._data.values() if type(component._data) is dict else component.values()
        for component in block.component_objects(kind, active=True, descend_into=True)
    )


def _numbers(bounds: list[Any], absent: float) -> FloatArray:
    plain = float, int
    return np.array(
        [absent if bound is None else bound if type(bound) in plain else evaluate(bound) for bound in bounds],
        dtype=float,
    )
