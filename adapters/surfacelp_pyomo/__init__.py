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

from pyomo.version import version_info as _version

from surfacelp_pyomo import outdated as _outdated

__all__: list[str] = []

_NAMES: list[str] = []


def _register(method: str) -> None:
    factories = [(_environ.SolverFactory, _outdated.OutdatedSolver)]
    if _version[:3] >= _outdated.OLDEST:
        from surfacelp_pyomo import legacy, solver, versions

        # The new factory puts a wrapper of its own into the old one, which ours then replaces.
        factories = [
            (versions.SolverFactory, solver.PersistentSolver),
            (_environ.SolverFactory, legacy.LegacySolver),
        ]
    for name in (method, f"surfacelp_{method}"):
        # A Pyomo that has no solver called "highs" yet looks for HiGHS's own program under that name.
        if name != "highs" and all(name not in factory for factory, _ in factories):
            for factory, base in factories:
                factory.register(name, doc=f"The method {method} of surfacelp")(_subclass(base, method, name))
            _NAMES.append(name)
            return


def _subclass(base: type, method: str, name: str) -> type:
    """Make the class for one method, where pickle can find it."""
    title = f"_{base.__name__}_{method}".replace(".", "_")
    globals()[title] = made = type(title, (base,), {"method": method, "name": name, "__module__": __name__})
    return made


for _method in sorted({point.name.lower() for point in _entry_points(group="surfacelp.methods")}):
    _register(_method)
