"""`pyomo.environ.SolverFactory` and the `pyomo` command keep the habits of GLPK and CBC."""

import io
import json
import math
import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import surfacelp

pyo = pytest.importorskip("pyomo.environ")

import surfacelp_pyomo  # noqa: E402, F401


def solve(model, **arguments):
    return pyo.SolverFactory("halem").solve(model, **arguments)


def ending(model, **arguments):
    return str(solve(model, **arguments).solver.termination_condition)


def by_name(suffix):
    return {component.name: value for component, value in suffix.items()}


@pytest.mark.parametrize("name", ["halem", "surfacelp_highs"])
@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("later", [False, True])
def test_values_and_suffixes(plan, name, sign, later):
    plan.profit.expr, plan.profit.sense = sign * plan.profit.expr, -sign
    results = pyo.SolverFactory(name).solve(plan, load_solutions=not later)
    if later:
        assert plan.x.value is None and not plan.dual
        plan.solutions.load_from(results)
    assert pyo.check_optimal_termination(results)
    assert [plan.x(), plan.y(), plan.z()] == pytest.approx([2, 6, 0])
    assert results.problem.lower_bound == results.problem.upper_bound == pytest.approx(41 * sign)
    assert by_name(plan.dual) == pytest.approx({"wood": 0, "glass": 1.5 * sign, "labour": sign, "orders": 0})
    assert by_name(plan.rc) == pytest.approx({"x": 0, "y": 0, "z": -2.5 * sign})
    assert by_name(plan.slack) == pytest.approx({"wood": 2, "glass": 0, "labour": 0, "orders": -7})


def test_labels_and_suffixes_in_the_results(plan):
    for suffix in ("dual", "rc", "slack"):
        plan.del_component(suffix)
    results = solve(plan, load_solutions=False, symbolic_solver_labels=True, suffixes=["dual"])
    assert results.solution(0).constraint["labour"] == pytest.approx({"Dual": 1})
    assert results.solution(0).variable["y"] == pytest.approx({"Value": 6})
    assert pickle.loads(pickle.dumps(solve(plan))).solver.termination_condition == "optimal"


def test_infeasible_and_unbounded_are_results(plan):
    solve(plan)
    plan.hours = -1
    results = solve(plan)
    assert (results.solver.status, results.solver.termination_condition) == ("warning", "infeasible")
    assert plan.x.stale and not plan.dual
    plan.labour.deactivate()
    plan.wood.deactivate()
    assert ending(plan) == "unbounded"


def test_limits_last_for_one_solve(dense):
    solver = pyo.SolverFactory("halem")
    assert solver.solve(dense, timelimit=1e-9).solver.termination_condition == "maxTimeLimit"
    results = solver.solve(dense, options={"iteration_limit": 1})
    assert (results.solver.status, results.solver.termination_condition) == ("aborted", "maxIterations")
    assert solver.solve(dense).solver.termination_condition == "optimal"


def test_a_timelimit_of_zero_is_none(dense):
    assert ending(dense, timelimit=0) == "optimal"


def test_a_warm_start_is_used_and_a_limit_keeps_its_point(plan):
    plan.x, plan.y = 4, 3
    results = solve(plan, warmstart=True, options={"iteration_limit": 0})
    assert [plan.x(), plan.y(), plan.z()] == pytest.approx([4, 3, 0])
    assert results.problem.lower_bound == pytest.approx(32) and results.problem.upper_bound >= 41
    assert plan.slack[plan.glass] == pytest.approx(6) and not plan.dual


def test_options_reach_the_core(plan, options_seen):
    solver = pyo.SolverFactory("halem", solver_io="lp", options={"scale": False, "threads": 3})
    solver.options["rule"] = "steepest"
    solver.set_options("ranks=1")
    solver.solve(plan, options={"threads": 1}, options_string="presolve=no", timelimit=9)
    assert options_seen == {
        "scale": False,
        "threads": 1,
        "rule": "steepest",
        "ranks": 1,
        "presolve": "no",
        "time_limit": 9,
    }
    with pytest.raises(surfacelp.InputError, match=r"'rul'.*'rule'"):
        solve(plan, options={"rul": "steepest"})


def test_the_log_goes_where_it_is_asked_to(plan, tmp_path, capsys):
    solve(plan, logfile=str(tmp_path / "run.log"))
    assert capsys.readouterr() == ("", "")
    assert "optimal" in (tmp_path / "run.log").read_text().lower()
    solve(plan, tee=True)
    assert "optimal" in capsys.readouterr().out.lower()


def test_blocks(plan):
    plan.on, plan.off = pyo.Block(), pyo.Block()
    plan.on.cap = pyo.Constraint(expr=plan.y <= 3)
    plan.on.most = pyo.Objective(expr=-plan.y)
    plan.off.cap = pyo.Constraint(expr=plan.y <= 1)
    plan.off.deactivate()
    with pytest.raises(surfacelp.InputError, match=r"2 active objectives \('profit', 'on.most'\)"):
        solve(plan)
    solve(plan.on)
    assert (plan.x.value, plan.y.value) == (None, 3)
    plan.on.most.deactivate()
    solve(plan)
    assert (plan.profit(), plan.dual[plan.on.cap]) == pytest.approx((32, 5))


def test_a_constant_row_has_a_tolerance_and_a_dual(plan):
    plan.f = pyo.Var(domain=pyo.Integers)
    plan.f.fix(0.1, skip_validation=True)
    plan.constant = pyo.Constraint(expr=3 * plan.f == 0.3)
    assert (ending(plan), plan.dual[plan.constant]) == ("optimal", 0)
    plan.f.fix(1)
    assert ending(plan) == "infeasible"


def test_huge_bounds_are_infinite_and_lose_nothing(plan):
    plan.wide = pyo.Constraint(expr=(1 + 1e6, plan.z + 1e6, 1e20))
    solve(plan)
    assert plan.z() == pytest.approx(1)


def test_an_unused_variable_matters_only_if_its_bounds_cross(plan):
    plan.spare = pyo.Var(domain=pyo.Integers, bounds=(1, 2))
    assert (ending(plan), plan.spare.value) == ("optimal", None)
    plan.other = pyo.Var(bounds=(2, 1))
    report = solve(plan).solver
    assert report.termination_condition == "infeasible" and "'other'" in report.message


def test_no_objective_and_no_variables(plan):
    plan.profit.deactivate()
    assert ending(plan) == "optimal" and plan.x() + plan.y() >= 1
    for variable in (plan.x, plan.y, plan.z):
        variable.fix(1)
    assert ending(plan) == ending(pyo.ConcreteModel()) == "optimal"


def test_integers_are_refused_by_name_unless_relaxed(plan):
    plan.y.domain = pyo.Binary
    with pytest.raises(surfacelp.InputError, match=r"'y' is integer.*relax"):
        solve(plan)
    solve(plan, options={"relax": True})
    assert plan.y() == pytest.approx(1)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda m: pyo.Constraint(expr=m.x * m.y + m.z <= 1), r"'bad' has the nonlinear term x\*y"),
        (lambda m: pyo.Constraint(expr=math.nan * m.x <= 1), "NaN.*'bad'.*'x'"),
        (lambda m: pyo.Constraint(expr=m.x <= m.nan), "'bad'.*NaN"),
        (lambda m: pyo.Constraint(expr=m.unset * m.x <= 1), "'bad'.*no value"),
        (lambda m: pyo.Constraint(expr=(m.x + m.y) / m.zero <= 1), "'bad'.*no value"),
        (lambda m: pyo.Constraint(expr=m.x**m.zero + m.empty <= 1), "'bad'.*no value"),
        (lambda m: pyo.Constraint(expr=pyo.inequality(m.y, m.x, 4)), "'bad' is a Ranged Inequality"),
        (lambda m: pyo.Constraint(expr=math.inf * m.x + m.y <= 1), "inf.*'bad'.*'x'"),
        (lambda m: pyo.Constraint(expr=m.empty + m.x <= 1), "'bad'.*no value"),
        (lambda m: pyo.SOSConstraint(var=m.pair, sos=1), "SOSConstraint 'bad'"),
    ],
)
def test_what_is_not_a_linear_program_is_refused_by_name(plan, make, words):
    plan.empty, plan.pair = pyo.Var(), pyo.Var([1, 2], bounds=(0, 1))
    plan.empty.fix()
    plan.nan = pyo.Param(mutable=True, initialize=math.nan)
    plan.unset = pyo.Param(mutable=True)
    plan.zero = pyo.Param(mutable=True, initialize=0)
    plan.bad = make(plan)
    with pytest.raises(surfacelp.InputError, match=words):
        solve(plan)


def test_what_is_not_a_concrete_model_is_refused():
    for model, words in [
        (None, "not NoneType"),
        ("plan.lp", "not str"),
        (pyo.AbstractModel(), "is abstract"),
    ]:
        with pytest.raises(surfacelp.InputError, match=words):
            solve(model)


def test_the_solution_is_kept_in_the_model(plan):
    results = solve(plan)
    plan.x = 0
    plan.solutions.select(0)
    plan.solutions.store_to(results)
    assert results.solution(0).variable["x"] == pytest.approx({"Value": 2, "Rc": 0})
    assert results.solution(0).constraint["labour"] == pytest.approx({"Dual": 1, "Slack": 0})


def test_the_pyomo_command(tmp_path):
    (tmp_path / "model.py").write_text(
        "from pyomo.environ import *\n"
        "model = ConcreteModel()\n"
        "model.x = Var(bounds=(0, None))\n"
        "model.c = Constraint(expr=2 * model.x >= 3)\n"
        "model.o = Objective(expr=model.x)\n"
    )
    command = [
        sys.executable,
        "-m",
        "pyomo.scripting.pyomo_main",
        "solve",
        "--solver=halem",
        "model.py",
        "--json",
    ]
    command += ["--solver-options=rule=steepest time_limit=60", "--solver-suffix=dual", "--stream-solver"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=120)
    assert "Number of solutions: 1" in run.stdout, run.stdout + run.stderr
    solution = json.loads(Path(tmp_path, "results.json").read_text())["Solution"][1]
    assert (solution["Variable"]["x"], solution["Constraint"]["c"]) == ({"Value": 1.5}, {"Dual": 0.5})


def test_a_variable_whose_coefficients_are_zero_gets_a_value(plan):
    plan.plain, plan.priced, plan.unused = (pyo.Var(bounds=(1, 2)) for _ in range(3))
    plan.price = pyo.Param(mutable=True, initialize=0)
    plan.wood.set_value(plan.x + 0 * plan.plain <= 4)
    plan.profit.expr += plan.price * plan.priced
    solver = pyo.SolverFactory("halem")
    for price, low in [(0, 1), (1, 1), (0, 5)]:
        plan.price, plan.priced.bounds = price, (low, low + 1)
        solver.solve(plan)
        assert plan.profit() == pytest.approx(41 + 2 * price)
        assert 1 <= plan.plain() <= 2 and low <= plan.priced() <= low + 1 and plan.unused.value is None


@pytest.mark.parametrize("name", ["tmlim", "sec", "seconds", "TimeLimit"])
def test_other_solvers_words_for_limits_and_gaps(dense, name):
    assert ending(dense, options={name: 0}) == "maxTimeLimit"
    assert ending(dense, options={name: 60, "mipgap": 0.1, "ratioGap": 0.1}, rel_gap=0.1) == "optimal"


@pytest.mark.parametrize(
    ("arguments", "words"),
    [({"option": {}}, "Did you mean 'options'"), ({"timelimit": -1}, "time_limit.*-1")],
)
def test_a_bad_argument_is_bad_input(plan, arguments, words):
    with pytest.raises(surfacelp.InputError, match=words):
        solve(plan, **arguments)


def test_an_explanation_prints_by_name(plan):
    plan.promise = pyo.Constraint(expr=plan.x >= 5)
    solver = pyo.SolverFactory("halem")
    solver.solve(plan)
    assert "constraints={wood: 'upper', promise: 'lower'}" in str(solver.conflict())


@pytest.mark.parametrize(
    "given",
    [
        {"options": {"nopresol": "", "TimeLimit": 9, "Method": 2, "dual": " "}},
        {"options": {"nopresol": None, "tmlim": "9", "Method": 2, "dual": True}},
        {"options": "--nopresol --tmlim 9 Method=2 --dual"},
        {"options_string": "presolve off sec=9 Method=2 dual"},
    ],
)
def test_other_solvers_options_are_translated_or_get_one_warning(plan, options_seen, given):
    solver = pyo.SolverFactory("halem")
    with pytest.warns(UserWarning, match="ignores them: Method, dual") as warnings:
        for _ in range(2):
            assert pyo.check_optimal_termination(solver.solve(plan, **given))
    assert len(warnings) == 1
    assert float(options_seen.pop("time_limit")) == 9
    assert options_seen in ({"presolve": False}, {"presolve": "off"})


def test_other_solvers_options_for_the_log(plan, tmp_path, capsys):
    solve(plan, tee=True, options={"LogToConsole": 0, "LogFile": tmp_path / "run.log"})
    assert capsys.readouterr() == ("", "")
    assert "optimal" in (tmp_path / "run.log").read_text().lower()


@pytest.mark.parametrize("sign", [1, -1])
def test_the_reduced_cost_of_each_bound(plan, sign):
    plan.profit.expr, plan.profit.sense = sign * plan.profit.expr, -sign
    plan.x.setub(1)
    plan.lrc, plan.urc = (pyo.Suffix(direction=pyo.Suffix.IMPORT) for _ in range(2))
    solve(plan)
    assert by_name(plan.lrc) == pytest.approx({"x": 0, "y": 0, "z": -3.5 * sign})
    assert by_name(plan.urc) == pytest.approx({"x": 3 * sign, "y": 0, "z": 0})


def test_the_solver_gives_its_last_solution_as_appsi_does(plan):
    solver = pyo.SolverFactory("halem")
    solver.solve(plan, load_solutions=False)
    assert by_name(solver.get_primals()) == pytest.approx({"x": 2, "y": 6, "z": 0})
    assert solver.get_duals([plan.glass]) == pytest.approx({plan.glass: 1.5})
    assert solver.get_reduced_costs()[plan.z] == pytest.approx(-2.5)
    assert solver.get_slacks()[plan.wood] == pytest.approx(2)
    solver.load_vars([plan.y])
    assert (plan.x.value, plan.y.value) == (None, 6)
    solver.load_vars()
    assert plan.profit() == pytest.approx(41)


def test_a_solved_model_is_cloned_and_pickled_with_its_solution_and_nothing_of_ours(plan):
    solve(plan)
    assert b"surfacelp" not in pickle.dumps(plan)
    for twin in (plan.clone(), pickle.loads(pickle.dumps(plan))):
        twin.x, plan.x = 0, 1
        twin.solutions.select(0)
        assert (twin.x.value, twin.dual[twin.labour], plan.x.value) == pytest.approx((2, 1, 1))


def fill(block):
    """The least x[i] is i."""
    block.i = pyo.RangeSet(3)
    block.x = pyo.Var(block.i, bounds=(0, 4))
    block.cost = pyo.Objective(rule=lambda b: sum(b.x[i] for i in b.i))
    block.least = pyo.Constraint(block.i, rule=lambda b, i: b.x[i] >= i)
    return block


@pytest.mark.parametrize("indexed", [False, True])
def test_a_block_loads_its_solution_later(indexed):
    model = pyo.ConcreteModel()
    model.part = pyo.Block([1]) if indexed else pyo.Block()
    block = fill(model.part[1] if indexed else model.part)
    results = solve(block, load_solutions=False)
    assert block.x[2].value is None
    block.solutions.load_from(results)
    assert block.x[2].value == 2


@pytest.mark.parametrize("load", [False, True])
def test_results_are_written_as_json(plan, load):
    results, text = solve(plan, load_solutions=load, symbolic_solver_labels=True), io.StringIO()
    if load:
        plan.solutions.store_to(results)
    results.write(ostream=text, format="json")
    assert json.loads(text.getvalue())["Solution"][1]["Variable"]["y"]["Value"] == 6


def test_templatized_constraints_and_objectives(monkeypatch):
    from pyomo.core.base import constraint, objective

    if not hasattr(constraint, "TEMPLATIZE_CONSTRAINTS"):
        pytest.skip("this Pyomo has no templates")
    monkeypatch.setattr(constraint, "TEMPLATIZE_CONSTRAINTS", True)
    monkeypatch.setattr(objective, "TEMPLATIZE_OBJECTIVES", True)
    model, solver = fill(pyo.ConcreteModel()), pyo.SolverFactory("halem")
    model.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    assert hasattr(model.least[2], "template_expr")
    for _ in range(2):
        assert solver.solve(model).problem.upper_bound == 6 and model.dual[model.least[2]] == 1


def test_an_array_of_one_number_is_that_number():
    model = fill(pyo.ConcreteModel())
    model.p = pyo.Param(mutable=True, within=pyo.Any, initialize=1)
    model.more = pyo.Constraint(expr=model.p * model.x[1] >= 3)
    model.p = np.array([2.0])
    solve(model)
    assert model.x[1].value == 1.5
    model.p = np.array([2.0, 3.0])
    with pytest.raises(surfacelp.InputError, match="more"):
        solve(model)


@pytest.mark.parametrize(
    "given",
    [{"options": {"relax": None}}, {"options_string": "relax"}, {"options": {"solve_relaxation": True}}],
    ids=str,
)
def test_a_bare_flag_asks_for_the_relaxation(plan, given):
    plan.x.domain = pyo.Integers
    assert ending(plan, **given) == "optimal"
    with pytest.raises(surfacelp.InputError, match="is integer"):
        solve(plan, options={"relax": "off"})
