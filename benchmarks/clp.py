"""Clp, through cylp, as a second peer. Install it with: pip install cylp"""

import tempfile
import time
from importlib.metadata import version
from pathlib import Path

from cylp.cy import CyClpSimplex

import surfacelp
from surfacelp.bench.peers import PeerAnswer
from surfacelp.problem import replace


def clp(problem: surfacelp.Problem) -> PeerAnswer:
    """Time `initialSolve`, which presolves and chooses its own method. The problem must be a minimisation."""
    simplex = CyClpSimplex()
    simplex.logLevel = 0
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "problem.mps"
        surfacelp.write(replace(problem, offset=0, row_names=None, col_names=None), path)
        if simplex.readMps(str(path)):
            raise SystemExit("Clp could not read the problem")
    began = time.perf_counter()
    status = simplex.initialSolve()
    seconds = time.perf_counter() - began
    objective = simplex.objectiveValue + problem.offset
    return PeerAnswer(f"Clp (cylp {version('cylp')})", status, seconds, simplex.iteration, objective)
