"""Every option that another solver lists is taken, and one that would change the model is not passed over."""

import re

import numpy as np
import pytest

import surfacelp
from surfacelp import InputError
from surfacelp.modelling import translation
from surfacelp.modelling.formulation import Formulation, Members, matrix
from surfacelp.modelling.log import Log
from surfacelp.modelling.session import Session
from surfacelp.modelling.translation import asks_to_relax, translate

pytestmark = pytest.mark.filterwarnings("ignore:surfacelp has nothing like")

# As PyPSA's users have them. YAML reads 1e-6 as text.
PYPSA = [
    {
        "threads": 1, "solver": "ipm", "run_crossover": "off", "small_matrix_value": "1e-6",
        "large_matrix_value": 1e9, "primal_feasibility_tolerance": 1e-5, "dual_feasibility_tolerance": 1e-5,
        "ipm_optimality_tolerance": 1e-4, "parallel": "on", "random_seed": 123,
    },
    {"solver": "simplex", "parallel": "on", "run_crossover": False, "log_to_console": False},
    {
        "threads": 8, "method": 2, "crossover": 0, "BarConvTol": 1e-6, "Seed": 123, "AggFill": 0,
        "PreDual": 0, "GURO_PAR_BARDENSETHRESH": 200,
    },
    {
        "NumericFocus": 3, "method": 2, "crossover": 0, "BarHomogeneous": 1, "BarConvTol": 1e-5,
        "FeasibilityTol": 1e-4, "OptimalityTol": 1e-4, "ObjScale": -0.5, "threads": 8, "Seed": 123,
    },
    {"threads": 4, "lpmethod": 4, "solutiontype": 2, "barrier.convergetol": 1e-5, "feasopt.tolerance": 1e-6},
]  # fmt: skip


def solved(options, method="halem", cost=1.0, entry=1.0, upper=5.0):
    """Maximise cost x with entry x <= 2 and x <= upper."""
    one, A = Members([None], np.arange(1)), matrix(np.array([entry]), [0], [0], (1, 1))
    rows, cols = (np.array([-np.inf]), np.array([2.0])), (np.zeros(1), np.array([upper]))
    return (
        Session(method)
        .solve(Formulation(one, one, np.array([cost]), A, rows, cols, "max"), options, Log())
        .result
    )


def highs_options(tmp_path):
    highspy = pytest.importorskip("highspy")
    highs = highspy.Highs()
    highs.writeOptions(str(tmp_path / "all.set"))
    names = re.findall(r"^(\w+) =", (tmp_path / "all.set").read_text(), re.MULTILINE)
    return {name: highs.getOptionValue(name)[1] for name in names}


def gurobi_options(_):
    return {name: 1 for name in dir(pytest.importorskip("gurobipy").GRB.Param) if name[0] != "_"} | {
        "FeasibilityTol": 1e-6, "OptimalityTol": 1e-6,
    }  # fmt: skip


def cplex_options(_):
    def members(group):
        for name, member in vars(group).items():
            if name[0] != "_":
                yield from [member] if hasattr(member, "default") else members(member)

    with pytest.importorskip("cplex").Cplex() as cplex:
        return {repr(each): each.default() for each in members(cplex.parameters)}


@pytest.mark.parametrize("method", ["halem", "auto"])
@pytest.mark.parametrize("listed", [highs_options, gurobi_options, cplex_options])
def test_all_that_an_installed_solver_lists_is_known(listed, method, tmp_path):
    options = listed(tmp_path)
    assert len(options) > 50 and translate(options, method).unknown == []


@pytest.mark.parametrize("method", ["halem", "auto", "barrier", "apex", "highs"])
@pytest.mark.parametrize("block", PYPSA)
def test_a_settings_block_of_pypsa_runs_unchanged(block, method):
    if method == "highs":
        pytest.importorskip("highspy")
    assert solved(block, method).objective == pytest.approx(2, rel=1e-3)


def test_names_from_each_list_are_ignored_with_a_note():
    names = "hipo_factor", "RandomS", "maxsol", "PDHGGPU", "mip.cuts.gomory", "CPX_PARAM_EPMRK", "wcnf"
    found = translate(dict.fromkeys(names, 1), "halem")
    assert (found.arguments, found.ignored, found.unknown) == ({}, list(names), [])


def test_cbcs_names_and_words_may_be_cut_short():
    found = translate({"secon": 5, "maxIter": 7, "scal": "rows", "primalTol": 1e-6, "ratioG": 0.1}, "halem")
    assert found.arguments == {
        "time_limit": 5,
        "iteration_limit": 7,
        "scale": True,
        "feasibility_tolerance": 1e-6,
    }
    assert translate({"scaling": "rowsonly", "cross": "off"}, "barrier").arguments == {
        "scale": True, "crossover": "off",
    }  # fmt: skip


@pytest.mark.parametrize(
    "name", ["rando", "randomSeeds", "PDHGGUP", "mip.cuts.gomry", "hipo_", "GURO_BAR", "se"]
)
def test_a_slip_is_still_an_error(name):
    with pytest.raises(InputError, match=f"Unknown option '{name}'"):
        solved({name: 1})


@pytest.mark.parametrize("name", ["max", "maximize", "minim", "direction", "reverse", "import", "feasopt"])
@pytest.mark.parametrize("value", ["", None])
def test_what_would_solve_another_model_is_refused(name, value):
    with pytest.raises(InputError, match=f"Option {name} would"):
        solved({name: value})


def test_highs_thresholds_are_honoured():
    assert solved({}, entry=1e-7, upper=1e9).objective == pytest.approx(2e7)
    assert solved({"small_matrix_value": 1e-7}, entry=1e-7, upper=1e9).objective == 1e9
    assert solved({"infinite_bound": 1e17}, entry=-1, upper=1e16).objective == 1e16
    assert solved({"infinite_bound": 1e16}, entry=-1, upper=1e16).status == "unbounded"
    assert solved({"infinite_bound": 3}, entry=-1).objective == 5  # HiGHS takes no such value either
    assert solved({"infinite_cost": 1e15}, cost=1e16).objective == 2e16  # ignored, as in 0.2.0
    assert translate({"small_matrix_value": "tiny"}, "halem").ignored == ["small_matrix_value"]
    answer = surfacelp.linprog([-1], [[1e-7]], [2], bounds=(0, 1e9), options={"small_matrix_value": 1e-6})
    assert answer.fun == -1e9


def test_the_flags_for_a_relaxation():
    assert asks_to_relax({"solve_relaxation": True}) and asks_to_relax({"nomip": None})
    assert not asks_to_relax({"solve_relaxation": "false", "relax": ""})
    with pytest.raises(InputError, match="solve_relaxation is 'perhaps'"):
        asks_to_relax({"solve_relaxation": "perhaps"})


@pytest.mark.parametrize(
    ("method", "given", "ours", "ignored"),
    [
        ("apex", {"Crossover": -1}, {"crossover": True}, []),
        ("apex", {"crossover": 4}, {"crossover": True}, []),
        ("apex", {"run_crossover": False}, {"crossover": False}, []),
        ("highs", {"solver": "simplex"}, {"solver": "simplex"}, []),
        ("highs", {"solver": "dual"}, {"solver": "dual"}, []),
        ("highs", {"solver": "pdlp"}, {}, ["solver"]),
    ],
)
def test_a_methods_own_option_does_not_hide_another_solvers(method, given, ours, ignored):
    found = translate(given, method)
    assert (found.arguments, found.ignored, found.unknown) == (ours, ignored, [])


@pytest.mark.parametrize(("method", "given"), [("highs", {"solver": "simplx"}), ("halem", {"rule": 2})])
def test_a_value_that_is_nobodys_is_still_an_error(method, given):
    with pytest.raises(InputError, match="Unknown value"):
        solved(given, method)


@pytest.mark.parametrize("bare", [None, ""])
def test_a_bare_flag_is_set(bare):
    found = translate({"strict": bare, "presol": bare, "noscale": bare, "dual": bare}, "aem")
    assert found.arguments == {"strict": True, "presolve": True, "scale": False} and found.ignored == ["dual"]


def test_none_leaves_an_option_with_a_value_unset():
    found = translate(dict.fromkeys(["TimeLimit", "rule", "log", "LogFile", "disp", "colour"]), "halem")
    assert found == translation.Translation(ignored=["colour"])


@pytest.mark.parametrize(("option", "logs"), [("log_file", 2), ("LogFile", 2), ("log", 1)])
def test_a_log_file_grows_as_it_does_with_the_solver_that_names_it_so(tmp_path, option, logs):
    for _ in range(2):
        solved({option: str(tmp_path / "run.log")})
    assert (tmp_path / "run.log").read_text().count("optimal:") == logs


@pytest.mark.parametrize("name", ["cutoff", "Cutoff", "cuto", "objective_bound", "simplex.limits.lowerobj"])
def test_a_cutoff_reaches_a_maximum(name):
    statuses = [solved({name: value}).status for value in ("3", 1, 1e50, -1e75, np.inf)]
    assert statuses == ["cutoff", *["optimal"] * 4]


@pytest.mark.parametrize(
    ("sense", "cutoff", "target"), [("min", "ObjULim", "ObjLLim"), ("max", "ObjLLim", "ObjULim")]
)
def test_a_target_and_a_cutoff_for_branching_are_ignored(sense, cutoff, target):
    found = translate({cutoff: 0, target: 1, "mip_tolerances_uppercutoff": 2}, "halem", sense)
    assert (found.arguments, found.ignored) == ({"cutoff": 0}, [target, "mip_tolerances_uppercutoff"])
