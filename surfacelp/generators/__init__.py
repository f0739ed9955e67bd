"""Families of test problems. The same arguments always give the same problem."""

from surfacelp.generators.cubes import cut_cube, klee_minty, random_lp
from surfacelp.generators.cyclic_polytope import cyclic
from surfacelp.generators.models import dense, production_planning, transportation

__all__ = [
    "cut_cube",
    "cyclic",
    "dense",
    "klee_minty",
    "production_planning",
    "random_lp",
    "transportation",
]
