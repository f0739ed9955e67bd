"""Clp, through cylp, as a second peer. Install it with: pip install cylp"""

import signal
import tempfile
import time
from importlib.metadata import version
from pathlib import Path

from cylp.cy import CyClpSimplex

import surfacelp
from surfacelp.bench.peers import PeerAnswer
from surfacelp.problem import replace


def clp(problem: surfacelp.Problem, limit: float = 0) -> PeerAnswer:
    """Time `initialSolve`, which presolves and chooses its own method.

    cylp has no time limit, so at `limit` seconds an alarm ends the whole process.
    """
    sign, simplex = 1 if problem.sense == "min" else -1, CyClpSimplex()
    simplex.logLevel = 0
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "problem.mps"
        surfacelp.write(
            replace(problem, c=sign * problem.c, sense="min", offset=0, row_names=None, col_names=None), path
        )
        if simplex.readMps(str(path)):
            raise SystemExit("Clp could not read the problem")
    signal.setitimer(signal.ITIMER_REAL, limit)
    began = time.perf_counter()
    status = simplex.initialSolve()
    seconds = time.perf_counter() - began
    signal.setitimer(signal.ITIMER_REAL, 0)
    objective = sign * simplex.objectiveValue + problem.offset
    return PeerAnswer(f"Clp (cylp {version('cylp')})", status, seconds, simplex.iteration, objective)
