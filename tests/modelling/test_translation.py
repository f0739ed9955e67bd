"""Other solvers' options."""

from collections import Counter

import pytest

import surfacelp
from surfacelp.modelling import other_solvers
from surfacelp.modelling.spelling import key_of
from surfacelp.modelling.translation import parse_words, translate, unknown_option


@pytest.mark.parametrize(
    ("given", "ours"),
    [
        ({"TIME_LIMIT": 5, "Threads": 2}, {"time_limit": 5, "threads": 2}),
        ({"CPXPARAM_TimeLimit": 5, "CPX_PARAM_THREADS": 0}, {"time_limit": 5}),
        ({"tm_lim": 500}, {"time_limit": 0.5}),
        ({"tmlim": 500}, {"time_limit": 500}),
        ({"sec": -1, "threads": -1, "IterationLimit": 1e100}, {}),
        ({"time_limit": 1, "seconds": 2}, {"time_limit": 1}),
        ({"time_limit": None, "seconds": 2}, {"time_limit": 2}),
        ({"simplex.limits.iterations": 7}, {"iteration_limit": 7}),
        ({"simplex_iteration_limit": 2147483647}, {}),
        ({"presolve": "choose"}, {"presolve": True}),
        ({"Presolve": -1, "ScaleFlag": 0}, {"presolve": True, "scale": False}),
        ({"presol": "", "scaling": "geometric"}, {"presolve": True, "scale": True}),
        ({"nopresol": None, "NoScale": ""}, {"presolve": False, "scale": False}),
        ({"nopresol": False}, {"presolve": True}),
        ({"RULE": "steepest", "mip_rel_gap": 0.1, "MIPGap": 0.1}, {"rule": "steepest"}),
    ],
)
def test_what_has_a_plain_meaning_is_translated(given, ours):
    found = translate(given, "halem")
    assert (found.arguments, found.ignored, found.unknown) == (ours, [], [])


@pytest.mark.parametrize(
    ("given", "printing", "file"),
    [
        ({"output_flag": False, "log_to_console": True}, False, None),
        ({"OutputFlag": 1, "LogFile": "a.log"}, None, "a.log"),
        ({"LogToConsole": "1", "log_file": ""}, True, None),
        ({"msg_lev": "GLP_MSG_OFF"}, False, None),
        ({"log": "0"}, False, None),
        ({"log": "2"}, None, None),
        ({"log": "a.log"}, None, "a.log"),
    ],
)
def test_options_for_the_log(given, printing, file):
    found = translate(given, "halem")
    assert (found.printing, found.log_file, found.arguments) == (printing, file, {})


@pytest.mark.parametrize(
    ("given", "ours"),
    [
        ({"Method": 2, "Crossover": 0, "BarConvTol": 1e-5}, {"crossover": False, "barrier_tolerance": 1e-5}),
        ({"Method": 2, "BarConvTol": 1}, {}),
        ({"solver": "ipm", "ipm_optimality_tolerance": "10"}, {}),
        ({"method": "2.0", "crossover": -1}, {"crossover": True}),
        ({"solver": "ipm", "run_crossover": "off"}, {"crossover": "off"}),
        ({"solver": "HiPO", "run_crossover": "choose"}, {"crossover": True}),
        ({"lpmethod": 4, "solutiontype": 2}, {"crossover": False}),
        ({"CPXPARAM_LPMethod": "4", "barrier.crossover": 0}, {"crossover": True}),
        ({"barrier": ""}, {}),
        ({"interior": None}, {}),
    ],
)
def test_words_for_the_barrier_reach_it_unless_another_method_is_named(given, ours):
    for method, more in (("barrier", {}), ("auto", {"algorithm": "barrier"})):
        found = translate(given, method)
        assert (found.arguments, found.ignored, found.unknown) == (ours | more, [], [])
    found = translate(given, "halem")
    assert not found.arguments and found.ignored == list(given)


@pytest.mark.parametrize("given", [{"Method": 1}, {"solver": "simplex"}, {"lpmethod": 2}, {"barrier": False}])
def test_words_for_other_algorithms_leave_the_choice_to_auto(given):
    found = translate(given, "auto")
    assert (found.arguments, found.ignored) == ({}, list(given))


def test_the_rest_are_another_solvers_or_nobodys():
    found = translate({"barhomogeneous": 1, "mip_rel_gpa": 1, "DUALSIMPLEX": "", "rule": 1}, "apex")
    assert (found.ignored, found.unknown) == (["barhomogeneous", "DUALSIMPLEX"], ["mip_rel_gpa", "rule"])


@pytest.mark.parametrize("given", [{"tmlim": "soon"}, {"tmlim": ""}, {"Presolve": "maybe"}, {"maxIt": -2}])
def test_a_bad_value_is_named_as_it_was_given(given):
    with pytest.raises(surfacelp.InputError, match=f"must be.*given as {next(iter(given))}"):
        translate(given, "halem")


@pytest.mark.parametrize(
    ("name", "hint"),
    [
        ("mip_rel_gpa", "mip_rel_gap"),
        ("TimeLimt", "time_limit"),
        ("FeasibiltyTol", "FeasibilityTol"),
        ("thread", "threads"),
        ("colour", None),
        ("speed_limit", None),
        ("sparkle", None),
        ("frobnicate", None),
    ],
)
def test_a_hint_is_given_only_when_it_is_close(name, hint):
    message = str(unknown_option(name, "halem"))
    assert f"Did you mean {hint!r}" in message if hint else "Did you mean" not in message


def test_words_are_read_as_the_solvers_programs_take_them():
    words = [
        "--log",
        "a.log",
        "--dual",
        "-sec",
        "-1",
        "revised",
        "barrier",
        "cuts",
        "off",
        "--solver=ipm",
        "a b c",
    ]
    assert parse_words([*words, ("Seed", 1), "set mip tolerances mipgap 0.1"]) == {
        "log": "a.log", "dual": "", "sec": "-1", "revised": "", "barrier": "", "cuts": "off", "solver": "ipm",
        "a": "b c", "Seed": 1, "mip tolerances mipgap": "0.1",
    }  # fmt: skip


def test_no_name_has_two_meanings():
    tables = [
        table for name, table in vars(other_solvers).items() if name.isupper() and isinstance(table, str)
    ]
    for words in (other_solvers.MILLISECONDS, other_solvers.WORDS_FOR_ANY, other_solvers.ALGORITHMS):
        tables.remove(words)
    tables += other_solvers.REFUSED.values()
    tables += [*other_solvers.SYNONYMS, *other_solvers.SYNONYMS.values(), *other_solvers.NEGATIONS]
    counts = Counter(key_of(name) for table in tables for name in table.split())
    assert [name for name, count in counts.items() if count > 1] == []
