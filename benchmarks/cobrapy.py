"""COBRApy's analyses of a genome-scale model, with GLPK and with surfacelp: pip install ".[cobra]" """

import sys
from functools import partial
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np

from common import publish, race, show, table

sys.path.append(str(Path(__file__).resolve().parent.parent / "tools"))

from try_application import bundled_model, flux_analyses

MODEL, SOLVERS = "iJO1366", ("glpk", "surfacelp")
TITLES = {"variability": "flux variability", "deletions": "single-gene deletions"}


def row(way: str, models: dict[str, Any]) -> list[str]:
    timed = race({name: partial(flux_analyses()[way], model) for name, model in models.items()}, repeats=2)
    (glpk, theirs), (seconds, ours) = (timed[name] for name in SOLVERS)
    difference = np.abs(np.subtract(ours, theirs)).max()
    return [TITLES[way], f"{glpk:.1f}", f"{seconds:.1f}", f"{seconds / glpk:.2f}", f"{difference:.0e}"]


if __name__ == "__main__":
    models = {name: bundled_model(MODEL, name) for name in SOLVERS}
    header = "analysis", "GLPK, s", "surfacelp, s", "time / GLPK", "greatest difference"
    versions = ", ".join(f"{name} {version(name)}" for name in ("cobra", "optlang", "swiglpk"))
    rows = [row(way, models) for way in TITLES]
    show(f"{table(header, rows)}\n\nThe versions are {versions}.")
    publish("cobrapy", ", ".join(f"{title} {ratio}" for title, _, _, ratio, _ in rows))
