"""Energy models with entries of 1e-13 and less, which come from rounding or from decay."""

import numpy as np
import scipy.sparse as sp
from scipy.linalg import toeplitz

from drawing import to_digits
from plain.truth import meant, solved
from surfacelp import Problem

INF, GAS = np.inf, 80


def sunshine(rng, hours):
    """A sine from 6 to 18 o'clock, on a clock that has run for days. At dawn and dusk it leaves ±1e-14."""
    clock = 24 * rng.integers(0, 30) + np.arange(hours)
    wave = rng.choice([0.6, 0.75, 0.8]) * np.sin(2 * np.pi * (clock - 6) / 24)
    return np.where(abs(clock % 24 - 12) <= 6, wave, 0)


def solar_and_gas(price, sun, demand):
    """The columns are the solar capacity, each hour's solar output, and each hour's gas."""
    same, none = sp.eye(sun.size), np.zeros(sun.size)
    A = sp.bmat([[-sun[:, None], same, None], [None, same, same]])
    return Problem(np.r_[price, none, none + GAS], A, np.r_[none - INF, demand], np.r_[none, demand])


def solar_profile_from_a_sine(rng, rows):
    """As stated, one negative crumb forbids all solar. The meant capacity just covers some hour's demand."""
    hours = 24 * (rows // 7 + 1)
    sun, price = to_digits(sunshine(rng, hours), rng.choice([12, 17])), hours * rng.integers(3, 9)
    demand = rng.integers(60, 140, hours) if rng.random() < 0.5 else np.full(hours, 100)
    clean = np.where(sun > 1e-9, sun, 0)
    capacities = demand[clean > 0] / clean[clean > 0]
    costs = price * capacities + GAS * (demand - np.outer(capacities, clean)).clip(0).sum(axis=1)
    return solar_and_gas(price, sun, demand), meant(costs.min())


def _region(rng, hours):
    """Wind, solar, gas and a store. Four capacities come first, and then each series of hours.

    The series are three outputs, and the store's charge, discharge and level. The last rows meet the demand.
    """
    same, none = sp.eye(hours), np.zeros(hours)
    sun = np.sin(2 * np.pi * (np.arange(hours) + rng.integers(24)) / 24).clip(0).round(6)
    available = np.r_[rng.beta(2, 3, hours), sun, np.repeat([1, 1, 1, 4], hours)]
    capacity = -available[:, None] * np.eye(4)[np.repeat([0, 1, 2, 3, 3, 3], hours)]
    carried = same - np.roll(np.eye(hours), 1, axis=0)
    balances = sp.bmat([[None] * 3 + [-0.96 * same, same / 0.96, carried], [same] * 3 + [-same, same, None]])
    A = sp.bmat([[capacity, sp.eye(6 * hours)], [None, balances]])
    costs = np.r_[
        hours * rng.uniform([8, 4, 4, 3], [16, 8, 8, 9]), np.repeat([0.02, 0.01, GAS, 0, 0.01, 0], hours)
    ]
    b = np.r_[none, rng.uniform(200, 600, hours)]
    return costs, A, np.r_[np.full(6 * hours, -INF), b], np.r_[np.zeros(6 * hours), b]


def _regions(rng, rows):
    """Up to three regions in a line, each with a link to the next that carries 100 either way."""
    count, hours = rng.integers(1, 4), rows // 10 + 2
    costs, blocks, lower, upper = zip(*(_region(rng, hours) for _ in range(count)), strict=True)
    ends = np.eye(count, count - 1) - np.eye(count, count - 1, -1)
    links, costs = sp.kron(ends, sp.eye(8 * hours, hours, -7 * hours)), np.concatenate(costs)
    sizes = [costs.size, links.shape[1]]
    return Problem(
        np.r_[costs, np.zeros(sizes[1])], sp.hstack([sp.block_diag(blocks), links]), np.concatenate(lower),
        np.concatenate(upper), np.repeat([0, -100], sizes), np.repeat([INF, 100], sizes),
    )  # fmt: skip


def energy_model_with_crumbs(rng, rows):
    """Bounds are written as rows, and crumbs lie in the matrix and on the right. The twin has none.

    No value passes 1e4, so no crumb moves its row by more than 1e-9.
    """
    twin = _regions(rng, rows)
    A = sp.vstack([twin.A, sp.eye(twin.c.size)])
    (m, n), count = A.shape, A.shape[0] // 6
    crumbs = rng.choice([-1, 1], count) * 10 ** rng.uniform(-18, -13, count)
    A += sp.coo_array((crumbs, (rng.integers(0, m, count), rng.integers(0, n, count))), (m, n))
    shifts = (rng.random(m) < 0.1) * 10 ** rng.uniform(-15, -11.3, m)
    lower, upper = np.r_[twin.row_lower, twin.col_lower], np.r_[twin.row_upper, twin.col_upper]
    return Problem(twin.c, A, lower + shifts, upper + shifts, -INF), meant(solved(twin).objective)


def leaky_store(rng, rows):
    """Each level is written as the decayed sum of all earlier trades. The twin has a column for it."""
    periods, kept = 60 + rows // 2, rng.choice([0.5, 0.6, 0.6, 0.7])
    prices, room, none = rng.integers(10, 90, periods), rng.integers(1, 4), np.zeros(periods)
    decay, same = toeplitz(kept ** np.arange(periods), none), sp.eye(periods)
    balance = sp.hstack([0.9 * same, -same / 0.9, kept * sp.eye(periods, k=-1) - same])
    twin = Problem(np.r_[prices, -prices, none], balance, 0, 0, 0, np.repeat([1, 1, room], periods))
    problem = Problem(np.r_[prices, -prices], np.c_[0.9 * decay, -decay / 0.9], 0, room, 0, 1)
    return problem, meant(solved(twin).objective)
