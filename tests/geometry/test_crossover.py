"""The crossover, from optima at which both the point and the duals are far from unique."""

import numpy as np
import pytest

from support import bare_task
from surfacelp import Problem
from surfacelp.plugin import Budget, Model, Stopped, Vertex, is_proven


def known_optimum(seed, inside, m=60, n=150):
    """`inside` columns are off their bounds. A third of the rows are equations, and another third bind."""
    rng = np.random.default_rng(seed)
    A = rng.integers(-3, 4, (m, n)) * (rng.random((m, n)) < 0.1)
    at_upper, kind = rng.random(n) < 0.3, np.arange(m) % 3
    x = np.where(np.arange(n) < inside, rng.uniform(1, 4, n), 5.0 * at_upper)
    d = (np.arange(n) >= inside) * np.where(at_upper, -1, 1) * rng.uniform(0.5, 2, n)
    y = np.select([kind == 0, kind == 1], [rng.normal(size=m), rng.uniform(0.5, 2, m)])
    rows = A @ x - (kind == 2), np.where(kind == 0, A @ x, np.inf)
    return Model.of(Problem(A.T @ y + d, A, *rows, 0, 5)), x, y


@pytest.mark.parametrize("noise", [0, 1e-7])
@pytest.mark.parametrize("inside", [0, 15, 40, 120, 150])
@pytest.mark.parametrize("seed", range(3))
def test_the_pushes_alone_reach_an_optimal_basis(seed, inside, noise):
    model, x, y = known_optimum(seed, inside)
    rng, vertex = np.random.default_rng(seed), Vertex(model, Budget())
    vertex.cross_over(x + noise * rng.normal(size=x.size), y + noise * rng.normal(size=y.size))
    stats = vertex.budget.stats
    assert (inside != 40) <= stats.finish_steps == stats.steps <= model.lower.size
    assert not (vertex.basis().cols == 3).any() and vertex.improving_edges().size == 0
    assert is_proven(model, vertex.refined_optimum()) and vertex.budget.stats.steps == stats.steps
    assert model.c @ vertex.point == pytest.approx(model.c @ x, rel=1e-10)


@pytest.mark.parametrize("seed", range(5))
def test_from_any_point_and_duals_a_walk_can_go_on(seed):
    model, x, y = known_optimum(seed, 40)
    rng, vertex = np.random.default_rng(seed), Vertex(model, Budget())
    vertex.cross_over(9 * rng.normal(size=x.size), rng.normal(size=y.size))
    vertex.reach_surface(guided=True)
    assert model.c @ vertex.walk().x == pytest.approx(model.c @ x, rel=1e-8)


def test_a_tasks_crossover_holds_the_walk_to_its_work_and_then_lifts_the_limit():
    model, x, y = known_optimum(0, 40)
    near, far = (bare_task(model) for _ in range(2))
    assert model.c @ near.cross_over(x, y, most_work=0).x == pytest.approx(model.c @ x, rel=1e-8)
    with pytest.raises(Stopped) as stop:
        far.cross_over(0 * x, 0 * y, most_work=0)
    assert stop.value.outcome.status == "work_limit"
    assert model.c @ far.cross_over(0 * x, 0 * y).x == pytest.approx(model.c @ x, rel=1e-8)


def test_among_many_dependent_columns_whose_factors_fill_each_spare_one_is_pushed_once():
    model, x, y = known_optimum(0, 900, m=600, n=1000)
    vertex = Vertex(model, Budget())
    vertex.cross_over(x, y)
    assert vertex.budget.stats.steps == 900 - 400 and vertex.is_feasible()  # 400 rows bind
    assert is_proven(model, vertex.refined_optimum())
