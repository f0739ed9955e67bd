"""Models just outside the allowances, which must not be forgiven, and just inside them, which must."""

import numpy as np
import scipy.sparse as sp

from drawing import network, side_by_side
from hostile.curves import thin_miss
from hostile.energy import GAS, solar_and_gas, solar_profile_from_a_sine, sunshine
from hostile.far import average_reward_with_huge_bounds, huge
from plain.truth import INFEASIBLE, TOLERANCE, UNBOUNDED, meant, solved
from plain.units import _production
from surfacelp import Problem

INF = np.inf


def _plan(rng, rows):
    """An ordinary model in whole numbers, and its optimum."""
    gains, A, b = _production(rng, rows)
    plan = Problem(gains, A, None, b, sense="max")
    return plan, solved(plan).objective


def miss_spread_over_a_chain(rng, rows):
    """Tasks in series end too late, by less than 1e-7 for each of them.

    The times between the ends are free, so a vertex has one basic row, which would take the whole miss.
    """
    n = rows + 70
    gaps = rng.integers(1, 200, n) / 100
    deadline = gaps.sum() - thin_miss(rng, np.ones(n))
    A, free = sp.diags([-1.0, 1.0], [0, 1], (n, n + 1)), np.full(n, INF)
    costs = np.r_[np.zeros(n), rng.integers(0, 2)]
    chain = Problem(
        costs, A, gaps, gaps if rng.random() < 0.5 else INF, np.r_[0, -free], np.r_[free, deadline]
    )
    return side_by_side(chain, _plan(rng, rows // 3)[0]), INFEASIBLE


def steep_limit_that_is_real(rng, rows):
    """Panels draw a little in one night hour, which forbids them all. The duals are those of an accident.

    Any other vertex has a capacity over 100, and misses that hour's row by 3e-6 or more.
    """
    hours = 24 * (rows // 20 + 1)
    sun, demand = sunshine(rng, hours).round(6), rng.integers(100, 200, hours)
    sun[24 * rng.integers(hours // 24)] = -rng.choice([3e-8, 1e-7, 1e-6])
    return solar_and_gas(hours * rng.integers(3, 9), sun, demand), meant(GAS * demand.sum())


def small_gain_around_a_ring(rng, rows):
    """A round trip gains 20 to 130 times the tolerance, without end or up to a far bound that is real.

    The other arcs may have farther bounds that stand for none. The costs are exact in binary.
    """
    A, gain = network(rng, rows)[:, :rows], rng.integers(2, 14) * 2.0**-20
    gains, most = rng.permutation(rows) / 64 @ A, np.full(rows, INF)
    gains[rng.integers(rows)] += gain
    if is_limited := rng.random() < 0.6:
        most[:] = rng.choice([INF, 1e15, 1e19])
        most[rng.integers(rows)] = rng.integers(1, 10) * 10 ** rng.integers(9, 13)
    plan, optimum = _plan(rng, rows // 3)
    problem = side_by_side(plan, Problem(gains, A, 0, 0, 0, most, "max"))
    return problem, meant(optimum + gain * most.min()) if is_limited else UNBOUNDED


def misses_within_each_allowance(rng, rows):
    """Each group's limits fall short of its row by 2e-8 to 9e-8. Together they miss by far more than 1e-7.

    With every share on its limit these rows are basic, and no reduced cost has the wrong sign.
    """
    sizes = rng.integers(2, 7, rows)
    limits = np.concatenate([rng.dirichlet(np.full(size, 3)) for size in sizes])
    A, gains = sp.block_diag([np.ones((1, size)) for size in sizes]), rng.integers(10, 500, limits.size)
    needs = A @ limits + TOLERANCE * rng.uniform(0.2, 0.9, rows)
    groups = Problem(gains, A, needs, needs if rng.random() < 0.5 else INF, 0, limits, "max")
    plan, optimum = _plan(rng, rows // 3)
    return side_by_side(plan, groups), meant(optimum + gains @ limits)


def accidents_inside_a_larger_model(rng, rows):
    """A solar profile and a decision process lie shuffled among a plan's rows, with huge bounds for none.

    One needs a row's allowance and the other a cost's. Each is weighted to be a fair part of the objective,
    and a constant keeps the plan's gain from cancelling their costs.
    """
    solar, solar_truth = solar_profile_from_a_sine(rng, rows // 3)
    process, process_truth = average_reward_with_huge_bounds(rng, rows // 3)
    plan, optimum = _plan(rng, rows)
    whole = side_by_side(solar, process, plan)
    weights = np.repeat([1, 1000, 1], [part.c.size for part in (solar, process, plan)])
    i, j = (rng.permutation(size) for size in whole.A.shape)
    problem = Problem(
        (weights * whole.c)[j], whole.A[i][:, j], whole.row_lower[i], whole.row_upper[i], whole.col_lower[j],
        np.where(np.isinf(whole.col_upper), huge(rng), whole.col_upper)[j], offset=2 * optimum,
    )  # fmt: skip
    return problem, meant(solar_truth.objective + 1000 * process_truth.objective + optimum)
