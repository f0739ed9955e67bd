"""Each installed method as a solver for CVXPY: `problem.solve(solver=surfacelp_cvxpy.HALEM())`."""

from surfacelp.contract.registry import METHODS as _METHODS
from surfacelp.contract.registry import entries as _entries
from surfacelp.errors import import_extra as _import_extra

_cvxpy = _import_extra("cvxpy", "cvxpy")

from surfacelp_cvxpy.solver import MethodSolver as _MethodSolver  # noqa: E402

__all__: list[str] = []

_SOLVERS: dict[str, type[_MethodSolver]] = {}


def __getattr__(name: str) -> type[_MethodSolver]:
    if name not in _SOLVERS:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}; it has {', '.join(_SOLVERS)}")
    return _SOLVERS[name]


def __dir__() -> list[str]:
    return sorted(__all__)


for _method in sorted(_entries(_METHODS)):
    _name = "".join(letter if letter.isalnum() else "_" for letter in _method.upper())
    # CVXPY refuses a solver that has the name of one of its own.
    _name = f"SURFACELP_{_name}" if _name in _cvxpy.settings.SOLVERS else _name
    if _name not in _SOLVERS:
        _SOLVERS[_name] = type(_name, (_MethodSolver,), {"method": _method, "__module__": __name__})
        __all__.append(_name)
