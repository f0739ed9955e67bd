"""Models as people compute them, each with the optimum of the clean model that it stands for.

A family takes a random generator and a number of rows, and returns the problem and that optimum. The optimum
comes from a closed form, or from a twin with clean data whose proof is checked by `assert_proof`.

Two other answers are right. Where the stated data miss by more than the tolerance, so is `infeasible` or
`unbounded` with a ray that shows it. And a regression on cut shares may have the optimum of those digits.
"""

import numpy as np
import scipy.sparse as sp

import surfacelp
from drawing import by_name, draw_from, network, sparse, table_sides, table_sums, to_digits
from exact import exact_dot
from hostile.fits import stated_optimum
from plain.fits import _least_deviations
from plain.truth import TOLERANCE, ray_by_highs
from support import assert_proof, exact_margin
from surfacelp import Problem

INF = np.inf
EXACT = {"feasibility_tolerance": 0, "optimality_tolerance": 0}
REFUSED, AS_STATED = "refused", "as stated"
# A ray in doubles may leave this share of its terms in a sum that is 0.
RAY_NOISE = 1e-12


class Optimum(float):
    """The clean model's optimum. It carries what is needed to grade the other right answers."""

    problem = None
    stated = None
    """For a regression, the optimum of its digits as they stand."""
    miss = 0.0
    """Where no one ray can show it: by how much the clean optimal vertex must miss some stated row."""


def _distance(objective, optimum):
    return abs(objective - optimum) / max(1, abs(optimum))


def error(answer, optimum):
    if answer.status != "optimal":
        return 0.0
    return min(_distance(answer.objective, value) for value in (optimum, optimum.stated) if value is not None)


def is_right(answer, optimum):
    if answer.status == "optimal":
        return error(answer, optimum) <= 1e-5
    if answer.status not in ("infeasible", "unbounded"):
        return False
    # A peer's answer has no ray, so HiGHS is asked for one.
    ray = answer.ray if hasattr(answer, "ray") else ray_by_highs(optimum.problem, answer.status)
    if ray is None or answer.status == "unbounded":
        return ray is not None and bool(_gains_too_much(optimum.problem, ray))
    return bool(_least_miss(optimum.problem, ray) > (0 if optimum.miss > TOLERANCE else TOLERANCE))


def other_way(answer, optimum):
    """In which way a right answer differs from the clean optimum, or None."""
    if answer.status != "optimal":
        return REFUSED
    return AS_STATED if _distance(answer.objective, optimum) > 1e-5 else None


def _least_miss(problem, y):
    """In its own units, the least by which any one row would have to give way to undo a Farkas ray."""
    A, lower, upper = problem.A, problem.col_lower, problem.col_upper
    # Rounding the ray to doubles leaves weights that would press on endless bounds.
    is_noise, origin = abs(A.T @ y) <= RAY_NOISE * (abs(A).T @ abs(y)), np.clip(0, lower, upper)
    bounds = (np.where(is_noise & np.isinf(side), origin, side) for side in (lower, upper))
    margin = exact_margin(Problem(problem.c, A, problem.row_lower, problem.row_upper, *bounds), y)
    units = np.minimum(abs(A).toarray().max(axis=1), 1)
    return margin / (abs(y) * units).max()


def _gains_too_much(problem, ray):
    """Whether a direction is endless, and its exact gain is more than any one of its costs could absorb.

    A reduced cost near 0 has terms of at least twice its cost, whatever the duals are.
    """
    change = problem.A @ ray
    change[abs(change) <= RAY_NOISE * (abs(problem.A) @ abs(ray))] = 0
    sides = (ray, problem.col_lower, problem.col_upper), (change, problem.row_lower, problem.row_upper)
    is_endless = all(
        np.isinf(np.where(rate > 0, upper, lower)[rate != 0]).all() for rate, lower, upper in sides
    )
    gain = exact_dot(problem.c, ray) * (1 if problem.sense == "max" else -1)
    return is_endless and gain > TOLERANCE * (abs(ray) * np.minimum(2 * abs(problem.c), 1)).max()


def solved(twin):
    result = surfacelp.solve(twin, **EXACT)
    assert result.status == "optimal", result.message
    assert_proof(twin, result)
    return result


def single(values):
    return np.float64(np.float32(values))


def cut(values, rng, fewest=8):
    """To between `fewest` and 12 significant digits."""
    return to_digits(values, rng.integers(fewest, 13))


def _transport(rng, supply, demand, rounded):
    """Between points on a line, where the distance is the area between the two distribution functions."""
    p, q = supply.size, demand.size
    here, there = 10 * rng.random(p), 10 * rng.random(q)
    places = np.r_[here, there]
    order = places.argsort()
    optimum = abs(np.r_[supply, -demand][order].cumsum()[:-1]) @ np.diff(places[order])
    b = rounded(np.r_[supply, demand])
    return Problem(abs(here[:, None] - there).ravel(), table_sums(p, q), b, b), optimum


def transport_in_float32(rng, rows):
    return _transport(rng, *(rng.dirichlet(np.ones(size)) for size in table_sides(rng, rows)), single)


def transport_of_tiny_masses(rng, rows):
    masses = [10 ** -rng.uniform(0, rng.choice([12, 30, 60]), size) for size in table_sides(rng, rows)]
    return _transport(rng, *(mass / mass.sum() for mass in masses), np.asarray)


def _blend(rng, rows, rounded):
    """Each ingredient's shares sum to 1, so the last row repeats the others. The twin leaves it out."""
    n = rows + rng.integers(1, rows + 2)
    parts = sparse(rng, rows - 1, n, entries=4)
    shares, costs = parts / parts.sum(axis=0), rng.uniform(1, 10, n)
    target = shares @ rng.dirichlet(np.ones(n))
    b = np.r_[rounded(target), 1]
    problem = Problem(costs, np.vstack([rounded(shares), np.ones(n)]), b, b)
    return problem, solved(Problem(costs, shares, target, target)).objective


def blend_in_float32(rng, rows):
    return _blend(rng, rows, single)


def blend_cut_to_digits(rng, rows):
    return _blend(rng, rows, lambda values: cut(values, rng))


def _birth_and_death(up, down):
    """The balance equations of a chain, a row for each state."""
    leaving = np.r_[up[:-1], 0] + np.r_[0, down[1:]]
    return sp.diags([up[:-1], -leaving, down[1:]], [-1, 0, 1])


def _steady(up, down):
    weights = np.cumprod(np.r_[1, up[:-1] / down[1:]])
    return weights / weights.sum()


def stationary_distribution(rng, rows):
    n = rows - 1
    up, down = rng.integers(5, 35, n) / 100, rng.integers(40, 65, n) / 100
    A, b = sp.vstack([_birth_and_death(up, down), np.ones((1, n))]), np.r_[np.zeros(n), 1]
    A = A if rng.random() < 0.5 else A.toarray().round(2)
    return Problem(np.arange(1.0, n + 1), A, b, b), _steady(up, down) @ np.arange(1, n + 1)


def average_cost_decisions(rng, rows):
    """A queue with a slow and a fast server. The best policy is fast from some length on."""
    n, arrivals = rows - 1, rng.integers(5, 30) / 100
    slow, fast = np.sort(rng.choice(np.arange(35, 70), 2, replace=False)) / 100
    up, length, surcharge = np.full(n, arrivals), np.arange(1.0, n + 1), rng.uniform(0.5, 8)
    A = sp.hstack([_birth_and_death(up, np.full(n, rate)) for rate in (slow, fast)])
    A, b = sp.vstack([A, np.ones((1, 2 * n))]), np.r_[np.zeros(n), 1]
    A = A if rng.random() < 0.5 else A.toarray().round(2)
    return Problem(np.r_[length, length + surcharge], A, b, b), _best_policy(
        up, slow, fast, length, surcharge
    )


def _best_policy(up, slow, fast, length, surcharge):
    """Near a full queue the fast server stops paying, so the best is fast on some interval of lengths."""
    n, states = length.size, np.arange(length.size)
    ends = range(1, n + 1) if n <= 60 else [n]
    policies = ((states >= first) & (states < end) for end in ends for first in range(1, min(end, 60) + 1))
    return min(_steady(up, np.where(on, fast, slow)) @ (length + surcharge * on) for on in policies)


def _production(rng, rows):
    n = rows + rng.integers(0, rows + 1)
    A, b = sparse(rng, rows, n) / 7, rng.uniform(10, 100, rows)
    return Problem(rng.uniform(1, 10, n), A, row_upper=b, sense="max")


def leftover_capacity(rng, rows):
    """What our own plan leaves is offered to new products. The twin has exact zeros where a row was tight."""
    first, second = _production(rng, rows), _production(rng, rows)
    left = first.row_upper - first.A @ surfacelp.solve(first).x
    twin = Problem(second.c, second.A, row_upper=np.where(abs(left) < 1e-9, 0, left), sense="max")
    return Problem(second.c, second.A, row_upper=left, sense="max"), solved(twin).objective


def objective_capped_at_its_optimum(rng, rows):
    """A second objective among the optima of the first. The twin holds what the first's duals hold."""
    first = _production(rng, rows)
    (m, n), A, b = first.A.shape, first.A, first.row_upper
    c = np.where(rng.random(n) < 0.3, 0, first.c)
    result, second = solved(Problem(c, A, row_upper=b, sense="max")), rng.normal(size=n)
    held = np.where(result.row_duals > 1e-9, b, -INF), b, 0, np.where(result.reduced_costs < -1e-9, 0, INF)
    capped = Problem(
        second, sp.vstack([A, c[None]]), np.r_[np.full(m, -INF), result.objective], np.r_[b, INF]
    )
    return capped, solved(Problem(second, A, *held)).objective


def huge_bounds_for_none(rng, rows):
    """Times with least gaps between them. Only differences count, so the whole schedule can slide."""
    n = max(2, rows // 2)
    early = rng.integers(0, n - 1, rows)
    late = rng.integers(early + 1, n)
    A = np.eye(n)[late] - np.eye(n)[early]
    gaps, costs = rng.uniform(0.1, 5, rows).round(1), rng.integers(0, 4, rows) @ A
    big = 10.0 ** rng.integers(9, 19)
    lower = -big if rng.random() < 0.7 else 0
    problem = Problem(costs, A, gaps, big if rng.random() < 0.5 else INF, lower, big)
    return problem, solved(Problem(costs, A, gaps)).objective


def bounds_crossed_by_rounding(rng, rows):
    """Some columns and rows are pinned by two sums of the same decimals, added in opposite orders."""
    plan = _production(rng, rows)
    (m, n), A = plan.A.shape, plan.A
    parts = rng.integers(1, 9, (n, 3)) / 100
    forward, backward = parts.cumsum(axis=1)[:, -1], parts[:, ::-1].cumsum(axis=1)[:, -1]
    pinned, idle = rng.random(n) < 0.4, rng.random(n) < 0.2
    lower = np.where(pinned, np.maximum(forward, backward), 0)
    upper = np.where(pinned, np.minimum(forward, backward), np.where(idle, -abs(forward - backward), INF))
    twin = Problem(plan.c, A, None, plan.row_upper, lower, np.maximum(upper, lower), "max")
    return Problem(plan.c, A, np.full(m, -INF), plan.row_upper, lower, upper, "max"), solved(twin).objective


def normals_from_cos_and_sin(rng, rows):
    """The largest circles in strips, squares and octagons, some of which have shrunk to a point."""
    sides = rng.choice([2, 4, 8], max(1, rows // 5))
    radii = np.where(rng.random(sides.size) < 0.5, 0, rng.uniform(0, 3, sides.size))
    blocks, b = [], []
    for count, radius in zip(sides, radii, strict=True):
        angles = np.pi / 2 + 2 * np.pi * np.arange(count) / count
        normals = np.c_[np.cos(angles), np.sin(angles)]
        blocks.append(np.c_[normals, np.ones(count)])
        b.append(normals @ rng.uniform(-2, 2, 2) + radius)
    costs, lower = np.tile([0, 0, 1], sides.size), np.tile([-INF, -INF, 0], sides.size)
    return Problem(costs, sp.block_diag(blocks), None, np.concatenate(b), lower, sense="max"), radii.sum()


def flow_with_supplies_from_a_file(rng, rows):
    """Every node has its balance, so one is redundant, and the supplies no longer sum to zero."""
    A, supply = network(rng, rows), rng.normal(size=rows) * 10 ** rng.uniform(0, 4)
    supply -= supply.mean()
    costs, b = rng.uniform(1, 10, A.shape[1]), single(supply) if rng.random() < 0.5 else cut(supply, rng)
    return Problem(costs, A, b, b), solved(Problem(costs, A[1:], supply[1:], supply[1:])).objective


def exchange_rates_that_nearly_close(rng, rows):
    """Costs are differences of logarithms, so each cycle is free, and rounding makes some cycles pay."""
    A, logs = network(rng, rows), rng.normal(size=rows)
    b = np.r_[1, np.zeros(rows - 2), -1]
    costs = single(logs @ A) if rng.random() < 0.5 else cut(logs @ A, rng)
    return Problem(costs, A, b, b), logs @ b


def shares_that_fill_their_limits(rng, rows):
    """Each group must be shared out whole among members whose limits, before rounding, sum to exactly 1."""
    limits = [rng.dirichlet(np.ones(rng.integers(2, 7))) for _ in range(rows)]
    A, upper = sp.block_diag([np.ones((1, group.size)) for group in limits]), np.concatenate(limits)
    costs = rng.uniform(1, 10, upper.size)
    return Problem(costs, A, 1, 1, 0, single(upper) if rng.random() < 0.5 else cut(upper, rng)), costs @ upper


def rows_repeated_in_other_units(rng, rows):
    """Some equations come twice: once as measured, and once converted and written with fewer digits."""
    m = max(2, 2 * rows // 3)
    A = sparse(rng, m, 3 * m)
    b, costs = A @ rng.uniform(0.5, 2, 3 * m), rng.uniform(1, 10, 3 * m)
    again, factors = rng.integers(0, m, rows - m), rng.choice([0.45359237, 1 / 3.6, 1 / 0.3048], rows - m)
    converted = cut(np.c_[A, b][again] * factors[:, None], rng, fewest=9)
    both = np.r_[b, converted[:, -1]]
    clean = solved(Problem(costs, A, b, b))
    optimum = Optimum(clean.objective)
    off = np.array([float(exact_dot(row, np.r_[clean.x, -1])) for row in converted]) / factors
    for i in set(again):  # one form of each equation holds, and the others take the miss
        shifts, sizes = np.r_[0, off[again == i]], np.r_[1, factors[again == i]]
        optimum.miss = max(optimum.miss, (sizes * abs(shifts[:, None] - shifts)).max(axis=1).min())
    return Problem(costs, np.r_[A, converted[:, :-1]], both, both), optimum


def regression_on_shares_and_a_constant(rng, rows):
    """Least absolute deviations, where the rounded shares nearly repeat the intercept."""
    shares, y = rng.dirichlet(np.ones(rng.integers(2, min(rows, 6))), rows), rng.normal(size=rows)
    X, optimum = np.c_[cut(shares, rng, fewest=9), np.ones(rows)], Optimum(stated_optimum(shares, y))
    optimum.stated = stated_optimum(X, y)
    return _least_deviations(X, y), optimum


FAMILIES = by_name(
    transport_in_float32, transport_of_tiny_masses, blend_in_float32, blend_cut_to_digits,
    stationary_distribution, average_cost_decisions, leftover_capacity, objective_capped_at_its_optimum,
    huge_bounds_for_none, bounds_crossed_by_rounding, normals_from_cos_and_sin,
    flow_with_supplies_from_a_file, exchange_rates_that_nearly_close, shares_that_fill_their_limits,
    rows_repeated_in_other_units, regression_on_shares_and_a_constant,
)  # fmt: skip


def draw(family, seed, most_rows=300):
    problem, value = draw_from(FAMILIES, family, seed, most_rows)
    optimum = value if isinstance(value, Optimum) else Optimum(value)
    optimum.problem = problem
    return problem, optimum
