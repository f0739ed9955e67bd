"""Prices and budgets whose last digits, or whose tiny entries, are meant."""

import numpy as np

from drawing import side_by_side, sparse, to_digits
from plain.truth import INFEASIBLE, UNBOUNDED, meant
from surfacelp import Problem

INF, GIB = np.inf, 2.0**30


def bond_budget_in_32nds(rng, rows):
    """Least holdings that cost billions, and a budget that is dollars short or just enough. All is exact."""
    n = rows // 4 + 2
    prices, coupons = rng.integers(95 * 64, 105 * 64, n) / 64, rng.integers(300, 500, n) / 100
    least = 100_000 * rng.integers(5, 50, n)
    spare = -rng.integers(1, 100) if rng.random() < 0.7 else rng.choice([0, 1, 50])
    problem = Problem(-coupons, prices[None], None, prices @ least + spare, least)
    return problem, INFEASIBLE if spare < 0 else meant(-coupons @ least - spare * (coupons / prices).max())


def dinar_payments(rng, rows):
    """Payments to three decimals, from a fund that is a few fils short or that is their decimal sum."""
    fils = rng.integers(2_000_000, 90_000_000, rows)
    short = rng.choice([1, rng.integers(2, 200)]) if rng.random() < 0.8 else 0
    problem = Problem(np.ones(rows), np.ones((1, rows)), None, (fils.sum() - short) / 1000, fils / 1000)
    return problem, INFEASIBLE if short else meant(fils.sum() / 1000)


def prices_per_gib(rng, rows):
    """One budget buys servers, and bytes at a price per GiB. The best margins are bought first."""
    tiers, servers = rows // 10 + 2, rng.integers(1, 3)
    prices = np.r_[rng.integers(10, 40, tiers) / 1000 / GIB, rng.integers(5000, 15_000, servers)]
    gains = np.r_[rng.integers(20, 90, tiers) / 1000 / GIB, rng.integers(10**7, 2 * 10**7, servers) / 1000]
    most = np.r_[10_000 * rng.integers(100, 900, tiers) * GIB, rng.integers(2, 10, servers)]
    budget, order = round(rng.uniform(0.2, 0.9) * prices @ most, -3), (-gains / prices).argsort()
    spent = np.diff(np.minimum((prices * most)[order].cumsum(), budget), prepend=0)
    return Problem(gains, prices[None], None, budget, 0, most, "max"), meant((gains / prices)[order] @ spent)


def compute_budget_per_flop(rng, rows):
    """The most operations that a budget buys, at 1e-17 each, after fees that must be paid."""
    machines, fees = rows // 10 + 2, rng.integers(10, 100, rng.integers(1, 3))
    prices = rng.integers(50, 500, machines) / 100 / (3600e12 * rng.integers(20, 100, machines))
    is_work, left = np.repeat([1, 0], [machines, fees.size]), rng.integers(100, 1000)
    problem = Problem(is_work, np.r_[prices, fees][None], None, fees.sum() + left, 1 - is_work, sense="max")
    return problem, meant(left / prices.min())


def thin_arbitrage(rng, rows):
    """Rates to nine digits, with a spread. Each triangle through one stale quote gains 5 to 50 millionths."""
    n, kept = round(rows**0.4) + 1, 1 - rng.choice([1e-4, 5e-4, 1e-3])
    worth = np.r_[1, 10 ** rng.uniform(-2.5, 0.5, n - 1)]
    middle, (i, j) = worth[:, None] / worth, rng.choice(n, 2, replace=False)
    middle[i, j] *= (1 + 5e-6 * 10 ** rng.random()) / kept**3
    middle[j, i] = 1 / middle[i, j]
    sold, bought = np.nonzero(1 - np.eye(n))
    A = np.eye(n)[:, bought] * to_digits(kept * middle[sold, bought], 9) - np.eye(n)[:, sold]
    return Problem(A[0], A[1:], 0, INF, sense="max"), UNBOUNDED


def unbounded_price_per_byte(rng, rows):
    """Bytes are resold without limit, beside a plan. The margin is over 3e-13 of the plan's largest cost."""
    m, bought = rows // 3, rng.integers(1, 10)
    prices = np.array([-bought, bought + rng.integers(2, 10)]) / 10 ** rng.integers(9, 12)
    plan = Problem(rng.integers(1, 60, m), sparse(rng, m, m), None, rng.integers(10, 100, m), sense="max")
    return side_by_side(Problem(prices, [[1, -1]], 0, 0, sense="max"), plan), UNBOUNDED
