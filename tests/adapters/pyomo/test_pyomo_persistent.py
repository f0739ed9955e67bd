"""Pyomo's new interface: re-solves, and explanations in Pyomo's own objects."""

import copy
import math
import pickle
import random
import runpy
from pathlib import Path

import pytest

import surfacelp

pyo = pytest.importorskip("pyomo.environ")

from pyomo.version import version_info  # noqa: E402

from surfacelp_pyomo.versions import SolverFactory  # noqa: E402


def lenient(name="halem"):
    return SolverFactory(name, load_solutions=False, raise_exception_on_nonoptimal_result=False)


def edit(m, rng):
    i, j = rng.randrange(20), rng.randrange(25)
    edits = [
        lambda: m.a[i, j].set_value(rng.choice([0, rng.gauss()])),
        lambda: m.b[i].set_value(rng.gauss(0, 3)),
        lambda: m.c[j].set_value(rng.gauss()),
        lambda: m.x[j].setub(rng.choice([None, rng.random()])),
        lambda: m.x[j].fix(rng.random()),
        lambda: m.x.unfix(),
        lambda: m.row[i].deactivate(),
        lambda: m.row.activate(),
        lambda: m.gain.set_sense(-m.gain.sense),
    ]
    rng.choice(edits)()


@pytest.mark.parametrize("seed", range(3))
def test_resolves_agree_with_fresh_ones_after_any_edits(dense, seed):
    rng, solver = random.Random(seed), lenient()
    for _ in range(25):
        for _ in range(3):
            edit(dense, rng)
        warm, cold = solver.solve(dense), lenient("surfacelp_highs").solve(dense)
        assert warm.termination_condition == cold.termination_condition
        if cold.incumbent_objective is not None:
            for read in ("get_vars", "get_duals", "get_reduced_costs"):
                ours, theirs = (getattr(results.solution_loader, read)() for results in (warm, cold))
                assert [ours[it] for it in theirs] == pytest.approx(list(theirs.values()), abs=1e-6)


@pytest.mark.parametrize("warmstart", [False, True])
def test_a_resolve_walks_on_from_the_last_vertex(dense, warmstart):
    solver = SolverFactory("halem", warmstart=warmstart)
    cold = solver.solve(dense).extra_info.stats.steps
    for parameter in (dense.c[0], dense.b[0], dense.a[0, 0]):
        parameter.value *= 1.01
        assert solver.solve(dense).extra_info.stats.steps < cold / 4


def test_remembered_rows_follow_fixing_and_rewriting(plan):
    solver = SolverFactory("halem")
    plan.cap = pyo.Expression(expr=10)
    plan.link = pyo.Constraint(expr=plan.x + plan.z + 1 <= 2 * plan.y - (plan.z + plan.x + 3) + plan.z)
    plan.named = pyo.Constraint(expr=plan.y <= plan.cap)
    for change, optimum in [
        (lambda: None, 41),
        (lambda: plan.z.fix(2), 34),
        (lambda: plan.z.fix(3), 27.5),
        (plan.z.unfix, 41),
        (lambda: plan.wood.set_value(plan.x <= 1), 38),
        (lambda: plan.cap.set_value(2.5), 19),
    ]:
        change()
        assert solver.solve(plan).incumbent_objective == pytest.approx(optimum)


def test_constraints_can_be_managed_by_hand(plan):
    solver = SolverFactory("halem")
    solver.config.auto_updates.check_for_new_or_removed_constraints = False
    solver.set_instance(plan)
    solver.remove_constraints([plan.labour])
    assert solver.solve(plan).incumbent_objective == pytest.approx(47)
    solver.add_constraints([plan.labour])
    assert solver.solve(plan).incumbent_objective == pytest.approx(41)


def test_results_outlive_later_solves_and_a_refused_model(plan):
    solver = lenient()
    first = solver.solve(plan)
    plan.hours, plan.x.domain = 15, pyo.Integers
    with pytest.raises(surfacelp.InputError):
        solver.solve(plan)
    plan.x.domain = pyo.Reals
    assert solver.solve(plan).solution_loader.get_vars([plan.x])[plan.x] == pytest.approx(1)
    assert first.solution_loader.get_vars([plan.x])[plan.x] == pytest.approx(2)


def test_a_used_solver_can_be_pickled(plan):
    solver = pyo.SolverFactory("halem", options={"rule": "steepest"})
    solver.solve(plan)
    solver.solve(plan)
    twin = pickle.loads(pickle.dumps(solver))
    assert twin.options.rule == "steepest" and pyo.check_optimal_termination(twin.solve(plan))


@pytest.mark.skipif(version_info[:2] != (6, 11), reason="the pickle is of Pyomo 6.11")
def test_a_solver_that_the_first_release_pickled_opens():
    solver, model = pickle.loads(Path(__file__).with_name("solver-of-0.1.0.pickle").read_bytes())
    model.x = 0
    assert pyo.check_optimal_termination(solver.solve(model)) and model.x.value == 5


@pytest.mark.parametrize("factory", [pyo.SolverFactory, SolverFactory])
def test_a_solver_can_be_pickled_before_its_first_solve(plan, factory, capsys):
    solver = factory("halem", tee=True, solver_options={"rule": "steepest"})
    solver.config.auto_updates.check_for_new_objective = False
    twin = pickle.loads(pickle.dumps(solver))
    assert twin.config.value() == solver.config.value()
    twin.solve(plan)
    assert plan.profit() == pytest.approx(41) and "optimal" in capsys.readouterr().out.lower()


@pytest.mark.parametrize("make_copy", [copy.copy, copy.deepcopy])
def test_a_copy_of_a_solver_shares_no_state_with_it(plan, make_copy):
    solver = pyo.SolverFactory("halem")
    solver.solve(plan)
    twin = make_copy(solver)
    plan.hours = 15
    twin.solve(plan)
    assert (solver.get_primals()[plan.x], twin.get_primals()[plan.x]) == pytest.approx((2, 1))


def test_one_solver_tells_a_model_from_its_clone(plan):
    plan.solver = solver = pyo.SolverFactory("halem")
    solver.solve(plan)
    twin = plan.clone()
    twin.labour.set_value(3 * twin.x + 2 * twin.y <= 15)
    for model, its_solver, optimum in [(twin, twin.solver, 38), (twin, solver, 38), (plan, solver, 41)]:
        model.x, model.y = 0, 0
        its_solver.solve(model)
        assert model.profit() == pytest.approx(optimum) and model.x in its_solver.ranging().costs


@pytest.mark.parametrize("refused", ["model", "other model", "option", "argument"])
def test_a_refused_solve_leaves_no_answer_to_explain(plan, refused):
    solver, settings = pyo.SolverFactory("halem"), {}
    solver.solve(plan)
    model = plan.clone() if refused == "other model" else plan
    if "model" in refused:
        model.second = pyo.Objective(expr=model.x)
    else:
        settings = {"options": {"nobodys": 1}} if refused == "option" else {"nobodys": 1}
    with pytest.raises(surfacelp.InputError):
        solver.solve(model, **settings)
    for ask in (solver.ranging, solver.get_primals):
        with pytest.raises(surfacelp.InputError, match="no solve"):
            ask()


def test_explanations_follow_rows_and_columns_that_come_back(plan):
    solver = lenient()
    plan.glass.deactivate()
    plan.x.fix(1)
    solver.solve(plan)
    plan.glass.activate()
    plan.x.unfix()
    solver.solve(plan)
    assert solver.ranging().costs[plan.x] == pytest.approx((0, 7.5))
    assert solver.ranging().rhs[plan.glass] == pytest.approx((7, 19))
    assert solver.get_slacks() == pytest.approx(
        {plan.wood: 2, plan.glass: 0, plan.labour: 0, plan.orders: -7}
    )
    plan.promise = pyo.Constraint(expr=plan.x >= 5)
    solver.solve(plan)
    assert dict(solver.conflict().constraints.items()) == {plan.wood: "upper", plan.promise: "lower"}


def test_conflict(plan):
    plan.promise = pyo.Constraint(expr=plan.y >= 7)
    solver = pyo.SolverFactory("halem")
    with pytest.raises(surfacelp.InputError, match="no solve to explain"):
        solver.conflict()
    solver.solve(plan)
    found = solver.conflict()
    assert dict(found.constraints.items()) == {plan.glass: "upper", plan.promise: "lower"}
    assert found.bounds[plan.z] == "lower" and len(found.bounds) == 1


def test_direction(plan):
    plan.wood.deactivate()
    plan.labour.deactivate()
    solver = lenient()
    solver.solve(plan)
    assert solver.direction()[plan.x] > 0 and len(solver.direction()) == 1
    with pytest.raises(surfacelp.InputError, match="ended unbounded"):
        solver.ranging()


def test_ranging_is_about_the_bound_as_written(plan):
    solver = lenient()
    solver.solve(plan)
    found = solver.ranging()
    assert found.costs[plan.x] == pytest.approx((0, 7.5))
    assert found.rhs[plan.glass] == pytest.approx((7, 19))


# Each says 3 x + 2 y <= 18, which may move by 6 either way. `z` is overtime, and `two` is fixed at 2.
LABOUR = {
    "used <= 18 + z": (12, 24),
    "18 + z >= used": (12, 24),
    "used == 18 + z": (12, 24),
    "18 + z == used": (12, 24),
    "used <= hours + z": (12, 24),
    "used <= 2 * (hours / 2 + z)": (12, 24),
    "used <= 16 + two + z": (12, 24),
    "used <= 9 * two": (12, 24),
    "9 * two >= used": (12, 24),
    "used <= named": (12, 24),
    "used <= 18 + z**power": (12, 24),
    "used + 1 <= 19 + z": (13, 25),
    "used + two <= 20 + z": (14, 26),
    "-used >= -18 - z": (-24, -12),
    "two - used >= -16 - z": (-22, -10),
    "20 - used >= two": (-4, 8),
    "z - used + 9 * two >= nothing * two": (-6, 6),
    "used - 18 <= z": (-24, -12),
    "used - 18 <= 0": (-6, 6),
    "used + two <= 20": (14, 26),
    "(two, used + 1, 19)": (13, 25),
}


@pytest.mark.parametrize("written", LABOUR)
def test_ranging_finds_the_number_that_was_written(plan, written):
    plan.two, plan.named = pyo.Var(), pyo.Expression(expr=18 + plan.z)
    plan.power, plan.nothing = (pyo.Param(mutable=True, initialize=value) for value in (1, 0))
    plan.two.fix(2)
    plan.profit.expr -= 9 * plan.z
    plan.labour.set_value(eval(written, {"used": 3 * plan.x + 2 * plan.y}, vars(plan)))
    solver = lenient()
    assert solver.solve(plan).incumbent_objective == pytest.approx(41)
    assert solver.ranging().rhs[plan.labour] == pytest.approx(LABOUR[written])


@pytest.mark.parametrize("demand", [0, 3])
def test_ranging_a_demand_follows_the_parameter_as_it_was_solved(plan, demand):
    plan.demand = pyo.Param(mutable=True, initialize=1)
    plan.orders.set_value(plan.x + plan.y >= plan.demand - plan.z)
    solver = lenient()
    solver.solve(plan)
    plan.demand = demand
    solver.solve(plan)
    plan.demand = 5
    assert solver.ranging().rhs[plan.orders] == pytest.approx((-math.inf, 8))


def test_the_dispatch_example_ends_on_the_optimum(capsys):
    model = runpy.run_path(str(Path(__file__).parents[3] / "docs/examples/dispatch.py"))["model"]
    assert capsys.readouterr().out.count("price") == 24
    assert model.cost() == pytest.approx(lenient("surfacelp_highs").solve(model).incumbent_objective)
