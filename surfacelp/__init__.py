"""Linear programming by walking the surface of the feasible polytope."""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.3.0"

# Names load on first use, so that `import surfacelp` costs the adapters and the command line nothing.
_HOMES = {
    "AccidentWarning": "errors",
    "Basis": "result",
    "InputError": "errors",
    "Problem": "problem",
    "Result": "result",
    "Solver": "solver",
    "Status": "result",
    "conflict": "analysis.conflicts",
    "linprog": "scipy_api",
    "methods": "contract.registry",
    "plot": "plotting",
    "ranging": "analysis.ranges",
    "read": "formats",
    "read_basis": "formats.basis",
    "solve": "pipeline.solving",
    "solve_many": "pipeline.many.solve_many",
    "write": "formats",
    "write_basis": "formats.basis",
}
_SUBMODULES = ("generators", "plugin", "testing")

__all__ = [
    "AccidentWarning",
    "Basis",
    "InputError",
    "Problem",
    "Result",
    "Solver",
    "Status",
    "conflict",
    "linprog",
    "methods",
    "plot",
    "ranging",
    "read",
    "read_basis",
    "solve",
    "solve_many",
    "write",
    "write_basis",
]

if TYPE_CHECKING:
    from surfacelp.analysis.conflicts import conflict
    from surfacelp.analysis.ranges import ranging
    from surfacelp.contract.registry import methods
    from surfacelp.errors import AccidentWarning, InputError
    from surfacelp.formats import read, write
    from surfacelp.formats.basis import read_basis, write_basis
    from surfacelp.pipeline.many.solve_many import solve_many
    from surfacelp.pipeline.solving import solve
    from surfacelp.plotting import plot
    from surfacelp.problem import Problem
    from surfacelp.result import Basis, Result, Status
    from surfacelp.scipy_api import linprog
    from surfacelp.solver import Solver


def __getattr__(name: str) -> Any:
    if name in _SUBMODULES:
        return _import_module(f"{__name__}.{name}")
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    value = globals()[name] = getattr(_import_module(f"{__name__}.{_HOMES[name]}"), name)
    return value


def __dir__() -> list[str]:
    return sorted([*__all__, *_SUBMODULES])


def _require_kernels() -> None:
    from importlib.util import find_spec

    if find_spec(f"{__name__}._cyutility") is None:
        raise ImportError(
            f"surfacelp was imported from {__path__[0]}, which holds its sources but not its compiled "
            "modules. Start Python outside the checkout, or install it in place: pip install -e ."
        )


_require_kernels()
