"""Random problems with the structure of applications. Each has an optimum."""

import numpy as np
import scipy.sparse as sp

from surfacelp.generators.arguments import random_numbers, require_room, whole
from surfacelp.problem import Problem

_PRODUCTS_A_MACHINE = 10
_SEASON = 12


def dense(m: int, n: int | None = None, seed: int = 0) -> Problem:
    """Maximise c @ x over A x <= b and x >= 0, with m rows and n columns (m unless told).

    The entries of A are normal, and the origin is a vertex.
    """
    m = whole("m", m)
    n = m if n is None else whole("n", n)
    require_room(m * n, f"m = {m} and n = {n}")
    rng = random_numbers(seed)
    A = rng.normal(size=(m, n))
    # These costs have a feasible dual, so the objective is bounded.
    c = (rng.random((m, 1)) * A).sum(axis=0) - rng.random(n)
    return Problem(c, A, row_upper=rng.uniform(1, 2, m) * np.sqrt(n), sense="max")


def transportation(sources: int, sinks: int | None = None, seed: int = 0) -> Problem:
    """Meet the demands of `sinks` (as many as `sources` unless told) at the least cost in distance.

    Column i * sinks + j ships from source i to sink j. The supplies' rows come first, and exceed the demands
    by about a tenth.
    """
    sources = whole("sources", sources)
    sinks = sources if sinks is None else whole("sinks", sinks)
    require_room(2 * sources * sinks, f"{sources} sources and {sinks} sinks")
    rng = random_numbers(seed)
    distances = np.linalg.norm(rng.random((sources, 1, 2)) - rng.random((sinks, 2)), axis=2)
    demand, share = rng.integers(10, 100, sinks), rng.uniform(1, 3, sources)
    supply = np.ceil(1.1 * demand.sum() * share / share.sum())
    leaving = sp.kron(sp.eye(sources), np.ones((1, sinks)), "csr")
    arriving = sp.kron(np.ones((1, sources)), sp.eye(sinks), "csr")
    lower, upper = np.r_[np.full(sources, -np.inf), demand], np.r_[supply, np.full(sinks, np.inf)]
    return Problem(np.round(1 + 100 * distances.ravel(), 2), sp.vstack([leaving, arriving]), lower, upper)


def production_planning(products: int, periods: int = 12, seed: int = 0) -> Problem:
    """Plan what to make and store against a seasonal demand, at the least cost.

    Products share machines, ten to one, and some are parts of others. The columns are what is made, stored
    and left unsold of each product, and then each machine's overtime, all period by period: about
    3.1 * products * periods in all. The rows are the stock balances and then the machines' hours.
    """
    products, periods = whole("products", products), whole("periods", periods)
    require_room(10 * products * periods, f"{products} products and {periods} periods")
    rng = random_numbers(seed)
    machines = -(-products // _PRODUCTS_A_MACHINE)
    parts, hours = _bill_of_materials(rng, products), _routing(rng, products, machines)
    season = np.sin(2 * np.pi * (np.arange(periods)[:, None] / _SEASON + rng.uniform(0, 0.3, products)))
    usual, cost = rng.uniform(20, 200, products), rng.uniform(5, 20, products)
    demand = np.round(usual * (1 + 0.5 * season) * rng.uniform(0.7, 1.3, season.shape)).ravel()
    capacity = np.tile(np.ceil(hours @ (usual + parts @ usual) * rng.uniform(0.95, 1.2, machines)), periods)
    value = cost + parts.T @ cost

    each_period, items = sp.eye(periods), products * periods
    carried = sp.kron(sp.eye(periods, k=-1) - each_period, sp.eye(products), "csr")
    balances = [sp.kron(each_period, sp.eye(products) - parts, "csr"), carried, sp.eye(items), None]
    loads = [sp.kron(each_period, hours, "csr"), None, None, -sp.eye(capacity.size)]
    costs = [
        (cost * rng.uniform(0.95, 1.05, season.shape)).ravel(),
        np.tile(value * rng.uniform(0.01, 0.04, products), periods),
        np.tile(value * rng.uniform(2, 4, products), periods),
        np.tile(rng.uniform(3, 8, machines), periods),
    ]
    return Problem(
        np.round(np.concatenate(costs), 2),
        sp.bmat([balances, loads]),
        row_lower=np.r_[demand, np.full(capacity.size, -np.inf)],
        row_upper=np.r_[demand, capacity],
        col_upper=np.r_[np.full(items, np.inf), np.tile(np.ceil(3 * usual), periods), demand, capacity / 5],
    )


def _bill_of_materials(rng: np.random.Generator, products: int) -> sp.csr_array:
    """How many of product i go into one of product j. Every third is assembled from the two before it."""
    assembled = np.repeat(np.arange(2, products, 3), 2)
    part = assembled - np.tile([1, 2], assembled.size // 2)
    return sp.csr_array((rng.integers(1, 4, part.size), (part, assembled)), (products, products))


def _routing(rng: np.random.Generator, products: int, machines: int) -> sp.csr_array:
    """The hours on machine i for one of product j, which visits its own machine and one nearby."""
    product = np.arange(products)
    own = product // _PRODUCTS_A_MACHINE
    visited = np.r_[own, (own + rng.integers(1, 4, products)) % machines]
    hours = np.round(rng.uniform(0.2, 1.5, visited.size), 2)
    return sp.csr_array((hours, (visited, np.tile(product, 2))), (machines, products))
