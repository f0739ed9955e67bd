"""What opens the pickles and files of earlier releases. Nothing else in the project knows their forms."""

import sys
from collections.abc import Callable
from dataclasses import replace
from types import ModuleType
from typing import Any

# Classes that pickles of 0.1.0 name, in solvers of Pyomo and in solved problems of PuLP.
_DISCARDED = {"surfacelp_pyomo.expressions:Reader", "surfacelp_pulp.versions:RowReader"}


class _Discarded:
    """Takes the place of an object that nothing reads any more."""

    def __init__(self, *arguments: Any) -> None:
        pass


# A Solver that 0.1.0 pickled looks for its Request in this module.
sys.modules["surfacelp.request"] = ModuleType("surfacelp.request")
vars(sys.modules["surfacelp.request"])["Request"] = _Discarded


def solver_state(state: dict[str, Any]) -> dict[str, Any]:
    """Up to 0.3.0 a Solver pickled its attributes, and gave no version."""
    if "version" in state:
        return state
    options = state["_options"] | {"start": state["_first_start"]}
    position = {"x": state["_point"], "basis": state["_basis"]}
    return {"problem": state["_problem"], "method": state["_request"].name, "options": options, **position}


def result_fields(stored: dict[str, Any]) -> dict[str, Any]:
    """Each release has added fields to Result."""
    bound = stored["objective"] if stored["status"] == "optimal" else None
    return {"gave_way": None, "infeasibility": None, "method": "", "overruled": None, "bound": bound} | stored


def pickled_class(module: str, name: str) -> type:
    """The `__getattr__` of a module in which old pickles look for a class that is gone."""
    if f"{module}:{name}" not in _DISCARDED:
        raise AttributeError(f"module {module!r} has no attribute {name!r}")
    return _Discarded


def pyomo_solver_state(state: dict[str, Any]) -> dict[str, Any]:
    """0.1.0 pickled the reader of the model, and the settings themselves in place of their values."""
    config = state["config"]
    return state | {"_reader": None, "config": config if isinstance(config, dict) else config.value()}


def names_in_old_bases(names: list[str], rules: Any, unused_name: Callable[..., str]) -> list[str]:
    """The names in a basis file of 0.1.0, which cut them at 230 letters and kept a lone sign.

    `rules` are MPS's `NameRules`. They and `unused_name` are passed in, since `formats` is a higher layer.
    """
    taken, roomy = set(names), replace(rules, most_bytes=1000)
    return [
        name
        if name in ("+", "-") or (len(name) <= 230 and roomy.allows(name))
        else unused_name(roomy.nearest(name[:229]), taken, k)
        for k, name in enumerate(names)
    ]
