"""HiGHS as a peer: its own time and its own answer, which the core neither checks nor refines."""

import time
from functools import partial
from typing import Any

import numpy as np

from surfacelp import Problem
from surfacelp.plugin import PeerAnswer, import_extra
from surfacelp_highs import _SOLVERS, _STATUSES, _holding, _iterations

highspy = import_extra("highspy", "highs")


def run(solver: str, problem: Problem, time_limit: float, presolve: bool = True) -> PeerAnswer:
    settings = {"threads": 1, "time_limit": float(time_limit), "presolve": "choose" if presolve else "off"}
    highs = loaded(problem, **settings | _SOLVERS[solver])
    seconds = _timed(highs)
    if highs.getModelStatus() == highspy.HighsModelStatus.kNotset:
        # HiGHS has one pool of threads for the process, and refuses to run if that has another size.
        highspy.Highs.resetGlobalScheduler(True)
        seconds = _timed(highs)
    info, solution, state = highs.getInfo(), highs.getSolution(), highs.getModelStatus()
    status = str(_STATUSES.get(state.name) or highs.modelStatusToString(state).lower().replace(" ", "_"))
    head = f"HiGHS {highs.version()}", status, seconds, _iterations(highs)
    if status != "optimal" or not solution.value_valid:
        return PeerAnswer(*head)
    return PeerAnswer(
        *head, info.objective_function_value, np.array(solution.col_value), np.array(solution.row_dual)
    )


def loaded(problem: Problem, **options: Any) -> Any:
    """A silent `highspy.Highs` that holds the problem."""
    A, sense = problem.A, 1 if problem.sense == "min" else -1
    return _holding(problem, (A.indptr, A.indices, A.data), sense, problem.offset, options)


def _timed(highs: Any) -> float:
    began = time.perf_counter()
    highs.run()
    return time.perf_counter() - began


default, dual, primal, ipm = (partial(run, solver) for solver in ("default", "dual", "primal", "ipm"))
