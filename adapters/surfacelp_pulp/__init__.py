"""Registers each installed method with PuLP: `surfacelp_pulp.HALEM()` or `pulp.getSolver("HALEM")`.

Importing this loads no plugin, no NumPy and nothing of the core. They load at the first solve.
"""

from importlib.metadata import entry_points as _entry_points

try:
    import pulp as _pulp
except ImportError:
    from surfacelp.errors import import_extra as _import_extra

    _pulp = _import_extra("pulp", "pulp")

from surfacelp_pulp.explain import conflict, direction, ranging, stats
from surfacelp_pulp.solver import MethodSolver as _MethodSolver

__all__ = ["conflict", "direction", "ranging", "stats"]

_SOLVERS: dict[str, type[_MethodSolver]] = {}


def __getattr__(name: str) -> type[_MethodSolver]:
    if name not in _SOLVERS:
        raise AttributeError(
            f"module {__name__!r} has no attribute {name!r}; its solvers are {', '.join(_SOLVERS)}"
        )
    return _SOLVERS[name]


def __dir__() -> list[str]:
    return sorted(__all__)


def _register(method: str) -> None:
    title = "".join(letter if letter.isalnum() else "_" for letter in method.upper())
    taken = {solver.name.upper() for solver in _pulp.apis._all_solvers}
    name = f"SURFACELP_{title}" if title in taken else title
    if name in taken:
        return
    solver = type(name, (_MethodSolver,), {"method": method, "name": name, "__module__": __name__})
    _SOLVERS[name] = solver
    __all__.append(name)
    # PuLP 3 has no function for this.
    getattr(_pulp.apis, "addSolver", _pulp.apis._all_solvers.append)(solver)


for _method in sorted({point.name.lower() for point in _entry_points(group="surfacelp.methods")}):
    _register(_method)
