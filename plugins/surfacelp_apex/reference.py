"""Algorithms 1 to 3 of the paper, in its own notation and in plain NumPy."""

from dataclasses import dataclass

import numpy as np

from surfacelp import Status
from surfacelp.plugin import Budget, FloatArray, Halfspaces, Outcome, Round, Step, Task, tolerances
from surfacelp_apex.ends import conclude, first_point

# The paper's ε: a half-space missed by less, beside the size of the point, is met.
EPSILON = tolerances.ROW_MET_ROUGHLY
# The paper's σ for each variable, and its δ as a share of the size of the point.
SIGMA, DELTA = 20_000.0, 0.01
# Target's gains may shrink for ever. One this small beside δ is taken for none.
LEAST_GAIN = tolerances.LEAST_PROGRESS
SWEEPS = 10_000
BLOCK = 256


@dataclass(frozen=True, eq=False)
class Polytope:
    """A x <= b, with rows of length 1. It is also the job that maps formula (6) over blocks of rows."""

    A: FloatArray
    b: FloatArray

    def map(self, x: FloatArray, items: range) -> FloatArray:
        """For each block, its count of violated rows and the sum of their terms."""
        sums = np.zeros((len(items), 1 + x.size))
        for total, block in zip(sums, items, strict=True):
            rows = slice(block * BLOCK, (block + 1) * BLOCK)
            misses = self.A[rows] @ x - self.b[rows]
            violated = misses > tolerance(x)
            total[0], total[1:] = violated.sum(), misses[violated] @ self.A[rows][violated]
        return sums.ravel()

    def reduce(self, left: FloatArray, right: FloatArray) -> FloatArray:
        """The blocks are added later, in order, so that the rounding does not depend on the ranks."""
        return np.concatenate([left, right])


@dataclass(eq=False)
class Fejer:
    polytope: Polytope
    run: Round
    budget: Budget
    sweeps_left: int

    def pseudoprojection(self, x: FloatArray, counted: bool = False) -> FloatArray | None:
        """Algorithm 1. Return None if the sweeps run out, as they must on an empty polytope."""
        blocks = range(-(-self.polytope.b.size // BLOCK))
        while self.sweeps_left > 0:
            self.budget.poll()
            self.sweeps_left -= 1
            total = self.run(x, blocks).reshape(-1, 1 + x.size).sum(axis=0)
            if total[0] == 0:
                return x
            x = x - total[1:] / total[0]
            if counted:
                self.budget.check()
                self.budget.count(Step.START)
        return None


def solve(task: Task, sigma: float | None, delta: float | None, sweeps: int | None) -> Outcome:
    system = Halfspaces.of(task.model)
    polytope = Polytope(np.r_[system.A, -system.A[: system.k]], np.r_[system.b, -system.b[: system.k]])
    with task.executor.open(polytope) as run:
        fejer = Fejer(polytope, run, task.budget, sweeps or SWEEPS)
        x = fejer.pseudoprojection(first_point(task), counted=True)
        if x is None:
            return task.finish()
        task.budget.stand_on(x)
        e_c = system.c / (np.linalg.norm(system.c) or 1)
        end = target(fejer, x, e_c, sigma or SIGMA * x.size, delta)
    return conclude(task, end)


def target(fejer: Fejer, x: FloatArray, e_c: FloatArray, sigma: float, delta: float | None) -> Outcome:
    """Algorithm 2. Its claim is unchecked, and its test may well stop it short of the optimum."""
    u = fejer.pseudoprojection(x + sigma * e_c)
    if u is None or e_c @ u <= e_c @ x:
        u = x
    else:
        move_to(u, fejer.budget)
    while True:
        step = delta or DELTA * (1 + np.abs(u).max(initial=0))
        w = fejer.pseudoprojection(u + step * e_c)
        if w is None or e_c @ (w - u) <= LEAST_GAIN * step:
            return Outcome(Status.OPTIMAL, u)
        eta = gamma(fejer.polytope, u, w)
        if eta == np.inf:
            return Outcome(Status.UNBOUNDED, u, ray=w - u)
        # Going past w magnifies its error, which one more pseudoprojection takes out.
        beyond = fejer.pseudoprojection(u + eta * (w - u))
        u = w if beyond is None or e_c @ beyond < e_c @ w else beyond
        move_to(u, fejer.budget)


def gamma(polytope: Polytope, u: FloatArray, w: FloatArray) -> float:
    """How many times w - u fits in the polytope. One ratio test does the work of Algorithm 3's bisection."""
    slopes, slacks = polytope.A @ (w - u), polytope.b - polytope.A @ u
    crossed = slopes > 2 * tolerance(w)
    return max(1.0, float((slacks[crossed] / slopes[crossed]).min(initial=np.inf)))


def tolerance(x: FloatArray) -> float:
    return EPSILON * (1 + float(np.abs(x).max(initial=0)))


def move_to(u: FloatArray, budget: Budget) -> None:
    budget.check()
    budget.count(Step.MOVE, u)
