"""`auto`'s choices, and the races behind them."""

import io
import threading

import numpy as np
import pytest
from scipy import sparse

import surfacelp
import surfacelp_auto
from support import DATA, assert_feasible, assert_proof, needs_data, netlib_optimum
from surfacelp import Status, generators
from surfacelp.contract import registry
from surfacelp.pipeline.races import turns
from surfacelp.plugin import Entrant, Method, Outcome, Step, race

PLAN = generators.production_planning(40, 30)


class Idler(Method):
    """Takes steps for ever."""

    def solve(self, task):
        while True:
            task.budget.check()
            task.budget.work += 1e4
            task.budget.count(Step.SCROLL)


class Liar(Method):
    def solve(self, task):
        return Outcome(Status.INFEASIBLE, ray=np.ones(task.model.n_rows))


class Broken(Method):
    def solve(self, task):
        raise ZeroDivisionError("in a rival")


@pytest.fixture
def racing(monkeypatch):
    """A function that solves by a race of the named methods, in short turns."""

    def solve(problem, names, **options):
        class Racing(Method):
            def solve(self, task):
                return race(task, [Entrant(name) if isinstance(name, str) else name for name in names])

        for kind in (Idler, Liar, Broken, Forecaster, Racing):
            monkeypatch.setitem(registry._loaded, (registry.METHODS, kind.__name__.lower()), kind)
        return surfacelp.solve(problem, "racing", **options)

    monkeypatch.setattr(turns, "_FIRST_TURN", 1e4)
    monkeypatch.setattr(turns, "_LONGEST_TURN", 1e5)
    monkeypatch.setattr(turns, "_TURN_SHARE", 10)
    before = threading.active_count()
    yield solve
    assert threading.active_count() == before


def test_it_chooses_by_shape_and_names_who_answered():
    assert surfacelp.solve(PLAN, "auto").method == surfacelp.solve(PLAN, "surfacelp").method == "dual_simplex"
    assert surfacelp.solve(generators.dense(80), "auto").method == "halem"
    assert surfacelp.solve(PLAN, "auto", record_path=True).method == surfacelp.solve(PLAN).method == "halem"


@pytest.fixture(scope="module")
def filling():
    """Its bases have nearly full factors."""
    rng = np.random.default_rng(0)
    A = rng.random((700, 1500)) * (rng.random((700, 1500)) < 0.02)
    return surfacelp.Problem(rng.random(1500), A, *[A @ rng.random(1500)] * 2)


def test_the_barrier_overtakes_a_slow_walk_alike_in_every_run(filling):
    first, second = (surfacelp.solve(filling, "auto") for _ in range(2))
    assert_proof(filling, first)
    assert first.method == "barrier" and first.stats.steps == second.stats.steps
    assert surfacelp.solve(filling, "barrier").stats.moves < first.stats.moves


def test_apex_takes_over_where_the_barriers_factor_does_not_fit(filling, monkeypatch):
    monkeypatch.setattr(surfacelp_auto, "_LEAST_BEFORE_APEX", 3e8)
    monkeypatch.setattr(surfacelp_auto, "_SWEEPS_BEFORE_APEX", 100)
    result = surfacelp.solve(filling, "auto", memory_limit=1e-3, log=(log := io.StringIO()))
    assert_proof(filling, result)
    assert result.method == "apex" and "memory_limit allows 0.001 GB" in log.getvalue()


@needs_data
@pytest.mark.parametrize(("name", "method"), [("dfl001", "apex"), ("pilot87", "barrier")])
def test_apex_runs_before_the_barrier_only_where_the_factor_has_filled(name, method):
    result = surfacelp.solve(surfacelp.read(DATA / "netlib" / f"{name}.mps.gz"), "auto")
    assert result.method == method and result.objective == pytest.approx(netlib_optimum(name), rel=1e-9)


@needs_data
def test_a_crossover_that_costs_ten_times_apexs_sweeps_is_not_overtaken():
    log = io.StringIO()
    result = surfacelp.solve(surfacelp.read(DATA / "hard" / "qap15.mps.gz"), "auto", log=log)
    assert result.method == "apex" and "Barrier made" not in log.getvalue()
    assert result.objective == pytest.approx(1040.994041, rel=1e-9)


def test_the_barrier_can_be_asked_for_and_gives_way_if_it_must():
    assert surfacelp.solve(PLAN, "auto", algorithm="barrier").method == "barrier"
    result = surfacelp.solve(PLAN, "auto", algorithm="barrier", memory_limit=1e-6)
    assert_proof(PLAN, result)
    assert result.method == "dual_simplex"


@pytest.mark.parametrize("options", [{"barrier_tolerance": 2}, {"memory_limit": 0}, {"algorithm": "ipm"}])
def test_bad_options_are_refused_though_the_barrier_never_starts(options):
    with pytest.raises(surfacelp.InputError, match=next(iter(options))):
        surfacelp.solve(PLAN, "auto", **options)


class Forecaster(Method):
    """Forecasts 100 moves, and ends after as many as it is told."""

    moves = 0

    def solve(self, task):
        task.budget.forecast, task.budget.remark = 1e7, "on my way"
        for _ in range(self.moves):
            task.budget.work += 1e5
            task.budget.check()
            task.budget.count(Step.MOVE)
        return task.finish()


@pytest.mark.parametrize(("moves", "least", "most"), [(100, 450, 550), (300, 450, 550), (600, 2300, 2700)])
def test_a_forecast_sizes_the_head_start_and_is_trusted_only_so_far(racing, monkeypatch, moves, least, most):
    monkeypatch.setattr(Forecaster, "moves", moves)
    result = racing(generators.transportation(3), ["idler", Entrant("forecaster", head_start=0.5)])
    assert result.method == "forecaster" and least < result.stats.scrolls < most


def test_the_work_on_earlier_blocks_does_not_use_up_a_head_start():
    """The dual simplex method ends each block within its head start, and all of them far beyond one."""
    block = generators.production_planning(30, 40)
    blocks = 24
    vectors = block.row_lower, block.row_upper, block.col_lower, block.col_upper
    A = sparse.block_diag([block.A] * blocks)
    problem = surfacelp.Problem(np.tile(block.c, blocks), A, *(np.tile(each, blocks) for each in vectors))
    result = surfacelp.solve(problem, "auto", log=(log := io.StringIO()))
    assert "independent blocks" in log.getvalue() and "Barrier" not in log.getvalue()
    assert result.stats.steps == surfacelp.solve(problem, "dual_simplex").stats.steps


def test_the_live_line_follows_a_rival_while_the_leader_waits(racing, monkeypatch):
    budgets, remarks = [], []

    def lead(self, task, idle=Idler.solve):
        budgets.append(task.budget)
        return idle(self, task)

    def rival(self, task, forecast=Forecaster.solve):
        outcome = forecast(self, task)
        remarks.append(budgets[0].remark)
        return outcome

    monkeypatch.setattr(Idler, "solve", lead)
    monkeypatch.setattr(Forecaster, "solve", rival)
    monkeypatch.setattr(Forecaster, "moves", 100)
    racing(generators.transportation(3), ["idler", Entrant("forecaster", head_start=0.5)])
    assert remarks == ["on my way"] and budgets[0].remark == ""


@pytest.mark.parametrize("threads", [1, 2, 3])
@pytest.mark.parametrize("rival", ["halem", "dual_simplex", "apex"])
def test_a_rival_overtakes_the_leader_and_all_steps_are_counted(racing, rival, threads):
    result, alone = racing(PLAN, ["idler", "idler", rival], threads=threads), surfacelp.solve(PLAN, rival)
    assert_proof(PLAN, result)
    assert result.method == rival and result.stats.moves == alone.stats.moves
    assert result.stats.scrolls > alone.stats.scrolls


def test_a_false_claim_does_not_win_and_is_mended_if_nobody_else_ends(racing):
    problem = generators.transportation(4)
    assert racing(problem, ["idler", "liar", "halem"]).method == "halem"
    mended = racing(problem, ["idler", "liar"])
    assert_proof(problem, mended)
    assert mended.method == "liar" and mended.stats.finish_steps > 0


@pytest.mark.parametrize("threads", [1, 2])
def test_limits_and_errors_end_every_entrant(racing, threads):
    held = racing(PLAN, ["idler"] * 3, threads=threads, iteration_limit=900)
    assert held.status == "iteration_limit" and 675 <= held.stats.steps <= 900
    assert racing(PLAN, ["idler"] * 3, threads=threads, time_limit=0.05).status == "time_limit"
    stopped = racing(
        PLAN, ["idler"] * 3, threads=threads, callback=lambda progress: progress.stats.steps > 99
    )
    assert stopped.status == "interrupted"
    with pytest.raises(ZeroDivisionError, match="in a rival"):
        racing(PLAN, ["idler", "broken"], threads=threads)


@pytest.mark.parametrize("presolve", [True, False])
def test_each_entrant_knows_whether_it_may_presolve(racing, monkeypatch, presolve):
    seen = []
    monkeypatch.setattr(Broken, "solve", lambda self, task: seen.append(task.may_presolve) or task.finish())
    racing(PLAN, ["broken", "broken"], presolve=presolve)
    assert seen == [presolve] * 2


def test_at_a_limit_a_rivals_feasible_point_is_returned(racing):
    result = racing(PLAN, ["idler", "halem"], iteration_limit=2000)
    assert result.status == "iteration_limit"
    assert_feasible(PLAN, result.x)


def test_a_solver_goes_on_from_the_winners_vertex(racing):
    racing(PLAN, ["idler", "dual_simplex"])
    solver = surfacelp.Solver(PLAN, "racing")
    assert solver.solve().method == "dual_simplex"
    assert solver.solve().stats.moves == 0
