"""Apex's interleaved engine: its sweeps beside plain NumPy, its proofs, and how it ends."""

from types import SimpleNamespace

import numpy as np
import pytest
import scipy.sparse as sp

import surfacelp
from support import (
    DATA,
    assert_claimed_proof,
    assert_proof,
    assert_proof_within,
    bare_task,
    needs_data,
    netlib_optimum,
    vector_widths,
)
from surfacelp import generators
from surfacelp.plugin import Executor, Model, Task
from surfacelp_apex.interleaved import share
from surfacelp_apex.interleaved.layout import Halo, Slots, balanced_cuts
from surfacelp_apex.interleaved.share import Cutter, Order


def ragged(seed, m=70, n=300):
    """Lines of every length, some of them empty and some long, and every kind of bound."""
    rng = np.random.default_rng(seed)
    A = rng.normal(size=(m, n)) * (rng.random((m, n)) < rng.choice([0, 0.01, 0.1, 0.9], (m, 1)))
    x = rng.normal(size=n)
    room = [rng.choice([0, 1, np.inf], size) for size in (m, m, n, n)]
    bounds = A @ x - room[0], A @ x + room[1], x - room[2], x + room[3]
    return Model.of(surfacelp.Problem(rng.normal(size=n), A, *bounds))


def task_for(model, ranks=1, threads=1):
    return bare_task(model, SimpleNamespace(ranks=ranks), threads)


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("shape", [(70, 300), (300, 70), (1, 1)])
def test_the_sweeps_are_the_halpern_iteration(shape, threads, monkeypatch):
    monkeypatch.setattr(share, "_LEAST_FOR_A_THREAD", 1)
    model, (m, n), tau, sigma = ragged(0, *shape), shape, 0.3, 2.0
    start = np.random.default_rng(1).normal(size=n + m)
    cutter = Cutter(task_for(model, threads=threads), start)
    C, R = cutter.factors[:n], cutter.factors[n:]
    A = R[:, None] * model.A.toarray() * C
    assert np.linalg.norm(A, 2) <= 1 + 1e-12

    def step(z):
        x = np.clip(z[:n] - tau * (model.c * C - A.T @ z[n:]), model.col_lower / C, model.col_upper / C)
        q = A @ (2 * x - z[:n]) - z[n:] / sigma
        return np.r_[x, sigma * (np.clip(q, model.row_lower * R, model.row_upper * R) - q)]

    z = anchor = start / cutter.factors
    for k in range(25):
        z = (k + 1) / (k + 2) * (2 * step(z) - z) + anchor / (k + 2)
    with Executor().spread(cutter.share) as ask:
        for order in ([Order.RESTART], [Order.SWEEP, 20, 0, tau, sigma], [Order.PROBE, tau, sigma]):
            ask(np.array(order, float))
        ask(np.array([Order.SWEEP, 5, 20, tau, sigma]))
        sums = ask(np.array([Order.PROBE, tau, sigma]))[1:]
        found = np.concatenate([ask(np.array([Order.GATHER, side, 0.0]))[1:] for side in (0, 1)])
    np.testing.assert_allclose(found, step(z), atol=1e-11)
    dx, dy = np.split(step(z) - z, [n])
    np.testing.assert_allclose(sums[:3], [dx @ dx, dy @ dy, dy @ A @ dx], atol=1e-11)


@pytest.mark.parametrize("shape", [(70, 300), (300, 70)])
@pytest.mark.parametrize("width", vector_widths(2, 4))
def test_each_width_of_vector_gives_the_scalar_bits(width, shape, monkeypatch):
    def iterates(widest):
        monkeypatch.setattr(share, "_WIDEST_VECTOR", widest)
        cutter = Cutter(task_for(ragged(0, *shape)), np.random.default_rng(1).normal(size=sum(shape)))
        orders = [Order.RESTART], [Order.SWEEP, 25, 0, 0.3, 2], [Order.PROBE, 0.3, 2], [Order.GATHER, 0, 0]
        with Executor().spread(cutter.share) as ask:
            return np.concatenate([ask(np.array(order, float)) for order in orders])

    scalar = iterates(1)
    assert np.isfinite(scalar).all() and iterates(width).tobytes() == scalar.tobytes()


def test_shares_are_balanced_and_trade_only_what_is_read():
    problem, ranks = generators.production_planning(30, 20), 4
    model = Model.of(problem)
    cutter = Cutter(task_for(model, ranks), np.zeros(model.lower.size))
    stripes = [[lines.stripe for lines in cutter.share(rank)._lines] for rank in range(ranks)]
    sizes = np.array([[stripe[2].size + 3 * stripe[0].size for stripe in own] for own in stripes])
    assert (sizes.max(axis=0) < 1.1 * sizes.min(axis=0)).all()
    cols, rows = cutter._cuts
    halos = [Halo.of(rank, Slots(own[0]), *own, (cols, rows)) for rank, own in enumerate(stripes)]
    for reader, owner in np.ndindex(ranks, ranks):
        block = problem.A[rows[reader] : rows[reader + 1], cols[owner] : cols[owner + 1]]
        read = np.count_nonzero(np.diff(block.indptr)) * (reader != owner)
        received = halos[reader].receives.get(owner, slice(0, 0))
        assert len(halos[owner].sends.get(reader, ())) == received.stop - received.start == read
    assert balanced_cuts(np.zeros(0, int), 3).tolist() == [0, 0, 0, 0]


@pytest.mark.parametrize("problem", [generators.production_planning(40, 30), generators.transportation(40)])
def test_the_crossover_leaves_few_steps_and_a_basis(problem):
    result = surfacelp.solve(problem, "apex")
    assert_proof(problem, result)
    assert result.stats.start_steps == 0 and result.stats.finish_steps < problem.A.shape[0] / 3
    assert surfacelp.solve(problem, start=result.basis).stats.steps == 0


@pytest.fixture
def no_factors(monkeypatch):
    monkeypatch.setattr(Task, "own_vertex", None)
    monkeypatch.setattr("surfacelp.contract.task.Vertex", None)


def without_crossover(problem, tolerance=1e-6, **options):
    tolerances = {"feasibility_tolerance": tolerance, "optimality_tolerance": tolerance}
    return surfacelp.solve(problem, "apex", crossover=False, **tolerances, **options)


@pytest.mark.parametrize("presolve", [True, False])
def test_without_a_crossover_it_stops_at_the_users_tolerances(no_factors, presolve):
    problem = generators.production_planning(20, 12)
    loose, tight = (without_crossover(problem, size, presolve=presolve) for size in (1e-3, 1e-8))
    assert loose.status == tight.status == "optimal" and loose.stats.steps < tight.stats.steps
    assert loose.basis is None and loose.stats.steps == loose.stats.moves
    assert_proof_within(problem, loose, 1e-3)
    assert_claimed_proof(problem, tight)


@pytest.mark.parametrize("status", ["infeasible", "unbounded"])
def test_its_own_rays_prove_that_there_is_no_optimum(no_factors, status):
    p = generators.transportation(12)
    if status == "infeasible":
        p.row_lower[12:] *= 2
    else:  # one depot's stock is endless, and a second column sells what it sends
        sale = np.zeros((24, 1))
        sale[12], p.row_upper[0] = -1, np.inf
        p = surfacelp.Problem(np.r_[p.c, -2 * p.c.max()], sp.hstack([p.A, sale]), p.row_lower, p.row_upper)
    result = without_crossover(p, presolve=False)
    assert result.status == status and result.stats.finish_steps == 0
    (assert_proof if status == "infeasible" else assert_proof_within)(p, result, 1e-6)


def test_sweeps_are_steps_and_can_be_limited():
    problem = generators.production_planning(20, 12)
    held = surfacelp.solve(problem, "apex", iteration_limit=77)
    assert (held.status, held.stats.moves) == ("iteration_limit", 77)
    short = surfacelp.solve(problem, "apex", sweeps=21)
    assert short.stats.moves == 21 and short.stats.finish_steps > 0
    assert_proof(problem, short)
    assert without_crossover(problem, sweeps=21).status == "work_limit"


def test_the_papers_path_is_walked_when_it_is_asked_for():
    problem = generators.cut_cube(5)
    for asked in ({"record_path": True}, {"start": np.zeros(5)}, {"sigma": 1e4}, {"delta": 50.0}):
        chosen, tuned = (surfacelp.solve(problem, "apex", engine=name, **asked) for name in ("auto", "tuned"))
        assert chosen.stats.moves == tuned.stats.moves < 16 <= surfacelp.solve(problem, "apex").stats.moves


@pytest.mark.parametrize(
    "options", [{"engine": "interleaved", "sigma": 2}, {"engine": "tuned", "crossover": 0}]
)
def test_options_that_clash_are_refused(options):
    with pytest.raises(surfacelp.InputError, match="interleaved"):
        surfacelp.solve(generators.cut_cube(2), "apex", **options)


@pytest.mark.parametrize("method", ["halem", "dual_simplex", "alfamove", "simplex", "auto"])
def test_it_starts_any_method_near_the_optimum(method):
    problem = generators.production_planning(15, 12)
    result = surfacelp.solve(problem, method, start="apex")
    assert_proof(problem, result)
    assert result.stats.moves <= surfacelp.solve(problem, method).stats.moves / 10


@needs_data
@pytest.mark.parametrize("name", ["25fv47", "degen3", "dfl001", "maros-r7"])
def test_netlib(name):
    result = surfacelp.solve(surfacelp.read(DATA / "netlib" / f"{name}.mps.gz"), "apex")
    assert result.objective == pytest.approx(netlib_optimum(name), rel=1e-12)
    assert result.gave_way is None or result.gave_way.amount < 1e-12
