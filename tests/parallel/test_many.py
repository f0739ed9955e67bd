import io
import signal
import subprocess
import sys

import numpy as np
import pytest

import surfacelp
from surfacelp import InputError, generators
from surfacelp.parallel.environment import rank_environment
from surfacelp.parallel.errors import RankError


@pytest.mark.parametrize("ranks", [1, 3])
def test_results_come_in_order_and_a_bad_problem_loses_no_other(mpiexec, ranks):
    spoilt = generators.cut_cube(3)
    spoilt.c[1] = np.nan
    infeasible = surfacelp.Problem([1], [[1]], row_upper=-1)
    good = [generators.dense(size, seed=size) for size in (200, 5, 60, 7, 8, 90, 3)]
    log = io.StringIO()
    *results, nan, text, proof = surfacelp.solve_many(iter([*good, spoilt, "x", infeasible]), ranks, log=log)
    assert [result.objective for result in results] == [surfacelp.solve(p).objective for p in good]
    assert isinstance(nan, InputError) and "NaN at column 1" in str(nan)
    assert isinstance(text, InputError) and proof.status == "infeasible"
    assert log.getvalue().count("optimal: ") == len(good)


def test_a_problem_that_kills_its_rank_loses_no_other(traces):
    problems = [generators.cut_cube(n) for n in (3, 4, 5, 6)]
    results = surfacelp.solve_many(problems, 2, "faulty", fault="die", only_columns=4)
    assert isinstance(results.pop(1), RankError)
    assert [(result.status, result.x.size) for result in results] == [("optimal", n) for n in (3, 5, 6)]
    traces.assert_gone()


@pytest.mark.parametrize("ranks", [1, 2])
def test_a_stuck_problem_holds_up_one_rank_and_ctrl_c_keeps_what_was_solved(traces, ranks):
    program = (
        "import signal, surfacelp as s; signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "problems = [s.generators.cut_cube(n) for n in (3, 4, 5, 6, 7)]\n"
        f"results = s.solve_many(problems, {ranks}, 'faulty', fault='loop', only_columns=4, log=True)\n"
        "print(*(result.status for result in results))"
    )
    # Alone, the study gets as far as the second problem. With two ranks, it finishes all the others.
    sign, count = ("BLAS", 2) if ranks == 1 else ("optimal: ", 4)
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(
        [sys.executable, "-c", program], env=rank_environment(), text=True, **pipes
    ) as caller:
        signs = (line for line in caller.stderr if line.startswith(sign))
        assert all(next(signs) for _ in range(count))
        caller.send_signal(signal.SIGINT)
        statuses = caller.communicate(timeout=30)[0].split()
    assert statuses == ["optimal", "interrupted", *["interrupted" if ranks == 1 else "optimal"] * 3]
    if ranks > 1:
        traces.assert_gone()


def test_a_callbacks_stop_is_for_its_own_problem():
    problems = [generators.cut_cube(5)] * 2
    results = surfacelp.solve_many(problems, 1, presolve=False, callback=lambda progress: True)
    assert [(result.status, result.stats.steps) for result in results] == [("interrupted", 1)] * 2


def test_what_is_wrong_for_every_problem_raises_before_any_launch():
    cube = generators.cut_cube(3)
    assert surfacelp.solve_many([], ranks=2) == []
    for arguments, options in (([cube], {"engin": "x"}), ([cube], {"callback": print}), (cube, {})):
        with pytest.raises(InputError):
            surfacelp.solve_many(arguments, ranks=2, **options)
