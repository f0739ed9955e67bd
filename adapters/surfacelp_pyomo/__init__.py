"""Registers each installed method with both of Pyomo's solver factories: `SolverFactory("halem")`.

Importing this loads no plugin, no NumPy and nothing of the core. They load at the first solve.
"""

from importlib.metadata import entry_points as _entry_points

try:
    # Pyomo's own solvers must be registered first, so that none of them is replaced.
    import pyomo.environ as _environ
except ImportError:
    from surfacelp.errors import import_extra as _import_extra

    _environ = _import_extra("pyomo.environ", "pyomo")

from pyomo.contrib.solver.common.factory import SolverFactory as _SolverFactory

from surfacelp_pyomo.legacy import LegacySolver as _LegacySolver
from surfacelp_pyomo.solver import PersistentSolver as _PersistentSolver

__all__: list[str] = []


def _register(method: str) -> None:
    for name in (method, f"surfacelp_{method}"):
        if name not in _SolverFactory and name not in _environ.SolverFactory:
            classes = _subclass(_PersistentSolver, method, name), _subclass(_LegacySolver, method, name)
            _SolverFactory.register(name, doc=f"The method {method} of surfacelp")(*classes)
            return


def _subclass(base: type, method: str, name: str) -> type:
    """Make the class for one method, where pickle can find it."""
    title = f"_{base.__name__}_{method}".replace(".", "_")
    globals()[title] = made = type(title, (base,), {"method": method, "name": name, "__module__": __name__})
    return made


for _method in sorted({point.name.lower() for point in _entry_points(group="surfacelp.methods")}):
    _register(_method)
