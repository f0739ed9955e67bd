"""What opens the pickles and files of earlier releases. Nothing else in the project knows their forms."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

# Classes that pickles of 0.1.0 name, in solvers of Pyomo and in solved problems of PuLP.
_DISCARDED = {"surfacelp_pyomo.expressions:Reader", "surfacelp_pulp.versions:RowReader"}


class _Discarded:
    """Takes the place of an object that nothing reads any more."""

    def __init__(self, *arguments: Any) -> None:
        pass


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
