"""The generators under one signature, for the command line: a size, a seed, and options by keyword.

The first line of each docstring is the family's help.
"""

from collections.abc import Callable

from surfacelp import generators
from surfacelp.problem import Problem


def _klee_minty(size: int, seed: int = 0) -> Problem:
    """The Klee-Minty cube in SIZE variables"""
    return generators.klee_minty(size)


def _cut_cube(size: int, seed: int = 0, form: str = "halem") -> Problem:
    """The cube in SIZE variables with one vertex cut off; form is halem or apex"""
    return generators.cut_cube(size, form)


def _random(size: int, seed: int = 0, cuts: int | None = None) -> Problem:
    """A cube in SIZE variables with random cuts that keep a central ball"""
    return generators.random_lp(size, cuts, seed)


def _cyclic(size: int, seed: int = 0, vertices: int | None = None) -> Problem:
    """A cyclic polytope in SIZE variables"""
    return generators.cyclic(size, vertices, seed)


def _dense(size: int, seed: int = 0, rows: int | None = None) -> Problem:
    """A dense random problem in SIZE variables"""
    return generators.dense(size if rows is None else rows, size, seed)


def _transportation(size: int, seed: int = 0, sinks: int | None = None) -> Problem:
    """Shipping from SIZE sources to sinks"""
    return generators.transportation(size, sinks, seed)


def _production_planning(size: int, seed: int = 0, periods: int = 12) -> Problem:
    """Making and storing SIZE products over several periods"""
    return generators.production_planning(size, periods, seed)


FAMILIES: dict[str, Callable[..., Problem]] = {
    "klee-minty": _klee_minty,
    "cut-cube": _cut_cube,
    "random": _random,
    "cyclic": _cyclic,
    "dense": _dense,
    "transportation": _transportation,
    "production-planning": _production_planning,
}
