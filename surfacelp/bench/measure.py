"""One timed run, and its residuals by one yardstick for all."""

import time
from dataclasses import asdict, dataclass, replace

import numpy as np

from surfacelp import __version__
from surfacelp.arrays import FloatArray
from surfacelp.bench.contenders import Contender, load_peer
from surfacelp.errors import InputError
from surfacelp.options import Settings, parse_options
from surfacelp.pipeline.solving import solve
from surfacelp.problem import Problem
from surfacelp.result import Residuals

COUNTERS = ("start_steps", "moves", "scrolls", "finish_steps")


@dataclass(frozen=True)
class Measurement:
    """What a run has not given is None. A peer has `steps`, but not the four counters."""

    status: str
    """A `Status`, a peer's own word, "refused" or "crashed"."""
    seconds: float | None = None
    steps: int | None = None
    start_steps: int | None = None
    moves: int | None = None
    scrolls: int | None = None
    finish_steps: int | None = None
    objective: float | None = None
    primal: float | None = None
    dual: float | None = None
    gap: float | None = None
    software: str = ""
    message: str = ""


def measure(contender: Contender, problem: Problem, time_limit: float) -> Measurement:
    """Run in this process. Whatever the run raises becomes its status."""
    try:
        measurement, x, row_duals = (_of_peer if contender.is_peer else _of_method)(
            contender, problem, time_limit
        )
        if x is None or row_duals is None:
            return measurement
        return replace(measurement, **asdict(residuals(problem, x, row_duals)))
    except InputError as error:
        return Measurement("refused", message=str(error))
    except Exception as error:
        return Measurement("crashed", message=f"{type(error).__name__}: {error}")


_Run = tuple[Measurement, FloatArray | None, FloatArray | None]


def _of_peer(contender: Contender, problem: Problem, time_limit: float) -> _Run:
    presolve = parse_options(Settings, contender.options).presolve
    answer = load_peer(contender.name)(problem, time_limit, presolve)
    figures = answer.status, answer.seconds, answer.steps
    return (
        Measurement(*figures, objective=answer.objective, software=answer.software),
        answer.x,
        answer.row_duals,
    )


def _of_method(contender: Contender, problem: Problem, time_limit: float) -> _Run:
    began = time.perf_counter()
    result = solve(problem, contender.name, time_limit=time_limit, **contender.options)
    seconds = time.perf_counter() - began
    measurement = Measurement(
        str(result.status),
        seconds,
        result.stats.steps,
        **{counter: getattr(result.stats, counter) for counter in COUNTERS},
        objective=result.objective,
        software=f"surfacelp {__version__}",
        message="" if result.status == "optimal" else result.message,
    )
    return measurement, result.x, result.row_duals


def residuals(problem: Problem, x: FloatArray, row_duals: FloatArray) -> Residuals:
    """Measure an answer as it stands. The core's own check would first clip it to its bounds and signs."""
    sign = 1 if problem.sense == "min" else -1
    lower, upper = (
        np.append(problem.col_lower, problem.row_lower),
        np.append(problem.col_upper, problem.row_upper),
    )
    values = np.append(x, problem.A @ x)
    prices = sign * np.append(problem.c - problem.A.T @ row_duals, row_duals)
    distances = values - np.where(prices > 0, lower, upper)
    bounded = np.isfinite(distances)
    figures = (
        np.maximum(lower - values, values - upper).max(initial=0),
        abs(prices[~bounded]).max(initial=0),
        abs(prices[bounded] @ distances[bounded]) / (1 + abs(problem.c @ x + problem.offset)),
    )
    return Residuals(*(np.inf if np.isnan(figure) else float(figure) + 0.0 for figure in figures))
