"""What must hold for every problem and every method. Hypothesis is seeded, so runs are alike."""

import numpy as np
import pytest
import scipy.sparse as sp
from hypothesis import assume, given, note, settings
from hypothesis import strategies as st

import surfacelp
from exact import exact_answer
from referee import REFERENCES, TUNED
from support import assert_proof, disguised, highs_answer
from surfacelp import Problem
from surfacelp.problem import replace

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=60)
seeds = st.integers(0, 2**32 - 1)
# How far the two bounds lie from a point: every kind of bound, and many ties.
widths = st.sampled_from([(low, high) for low in (0, np.inf, 1) for high in (np.inf, 0, 2)])


@st.composite
def problems(draw, most_rows=7):
    """Small whole numbers round a point, which is feasible unless the rows are then shifted."""
    m, n = draw(st.sampled_from(range(most_rows, -1, -1))), draw(st.sampled_from(range(6, 0, -1)))

    def some(values, count):
        return np.array(draw(st.lists(values, min_size=count, max_size=count)), float)

    def around(centre):
        below, above = some(widths, centre.size).reshape(-1, 2).T
        return centre - below, centre + above

    small = st.sampled_from([1, 0, -1, 2, -2, 3, -3])
    A, x = some(small, m * n).reshape(m, n), some(small, n)
    activity = A @ x + draw(st.sampled_from([0, 1, 5])) * some(small, m)
    sense = draw(st.sampled_from(["min", "max"]))
    return Problem(some(small, n), A, *around(activity), *around(x), sense, draw(small))


def dual_of(problem):
    """One nonnegative variable for each finite bound, and one equation for each column."""
    sign = 1 if problem.sense == "min" else -1
    normals = sp.vstack([problem.A, sp.eye_array(problem.c.size)])
    sides = np.r_[problem.row_lower, problem.col_lower, -problem.row_upper, -problem.col_upper]
    finite = np.isfinite(sides)
    A = sp.vstack([normals, -normals]).tocsr()[finite].T
    sense = "max" if problem.sense == "min" else "min"
    return Problem(
        sign * sides[finite], A, sign * problem.c, sign * problem.c, 0, None, sense, problem.offset
    )


def assert_answer(result, answer):
    status, optimum = answer
    assert result.status == status, result.message
    assert result.objective == (None if optimum is None else pytest.approx(optimum, rel=1e-9, abs=1e-9))


def each(engines):
    """A draw costs more than a solve, so all engines share it. The last one noted has failed."""
    for engine in engines:
        note(str(engine))
        yield engine


def assert_same_answer(problem, twin, presolve):
    for engine in each(TUNED):
        first, second = engine.solve(problem, presolve=presolve), engine.solve(twin, presolve=presolve)
        assert_answer(second, (first.status, first.objective))
        assert_proof(twin, second)


@given(problem=problems(), presolve=st.booleans())
@seeded
def test_the_answer_is_that_of_highs_and_of_exact_arithmetic(problem, presolve):
    answers = highs_answer(problem), exact_answer(problem)
    for engine in each(TUNED + REFERENCES):
        result = engine.solve(problem, presolve=presolve)
        assert_proof(problem, result)
        for answer in answers:
            assert_answer(result, answer)


@given(problem=problems(), presolve=st.booleans())
@seeded
def test_the_duals_are_a_point_of_the_dual_problem_with_the_same_objective(problem, presolve):
    assume(exact_answer(problem)[0] == "optimal")
    dual, sign = dual_of(problem), 1 if problem.sense == "min" else -1
    finite = np.isfinite(np.r_[problem.row_lower, problem.col_lower, problem.row_upper, problem.col_upper])
    for engine in each(TUNED):
        result = engine.solve(problem, presolve=presolve)
        multipliers = sign * np.r_[result.row_duals, result.reduced_costs]
        point = np.r_[multipliers, -multipliers].clip(0)[finite]
        assert dual.A @ point == pytest.approx(dual.row_lower, abs=1e-9)
        assert dual.c @ point + dual.offset == pytest.approx(result.objective, abs=1e-9)


@given(problem=problems(), presolve=st.booleans())
@seeded
def test_dualising_keeps_the_answer(problem, presolve):
    dual = dual_of(problem)
    for engine in each(TUNED):
        first = engine.solve(problem, presolve=presolve)
        # A dual has many columns, so a method that takes only a few gets the primal side alone.
        second = engine.solve(dual, presolve=presolve) if engine.takes(dual) else surfacelp.solve(dual)
        assert_proof(dual, second)
        if first.status == "infeasible":
            assert second.status in ("unbounded", "infeasible")
        else:
            assert_answer(second, ("optimal" if first.status == "optimal" else "infeasible", first.objective))


@given(problem=problems(), seed=seeds, orders=st.sampled_from([3, 0, 1]), presolve=st.booleans())
@seeded
def test_shuffling_and_rescaling_keep_the_answer(problem, seed, orders, presolve):
    assert_same_answer(problem, disguised(problem, seed, orders), presolve)


@given(problem=problems(), seed=seeds, presolve=st.booleans())
@seeded
def test_duplicated_rows_keep_the_answer(problem, seed, presolve):
    rng = np.random.default_rng(seed)
    rows = rng.permutation(np.arange(problem.A.shape[0]).repeat(rng.integers(1, 4, problem.A.shape[0])))
    factors = rng.choice([1, 1, 2, -1, -3], rows.size)
    lower, upper = np.sort([problem.row_lower[rows] * factors, problem.row_upper[rows] * factors], axis=0)
    twin = replace(problem, A=problem.A.toarray()[rows] * factors[:, None], row_lower=lower, row_upper=upper)
    assert_same_answer(problem, twin, presolve)


@given(problem=problems())
@seeded
def test_presolve_and_scaling_keep_the_answer(problem):
    for engine in each(TUNED):
        plain = engine.solve(problem, presolve=False, scale=False)
        for presolve, scale in ((True, True), (True, False), (False, True)):
            result = engine.solve(problem, presolve=presolve, scale=scale)
            assert_answer(result, (plain.status, plain.objective))
            assert_proof(problem, result)


@pytest.mark.filterwarnings("ignore:.*objective's constant")
@pytest.mark.parametrize("suffix", ["mps", "lp", "mtx"])
@given(problem=problems())
@settings(seeded, max_examples=25)
def test_a_trip_through_a_file_keeps_every_methods_answer(tmp_path_factory, suffix, problem):
    path = tmp_path_factory.getbasetemp() / f"property.{suffix}"
    surfacelp.write(problem, path)
    copy, answer = surfacelp.read(path), exact_answer(problem)
    for engine in each(TUNED):
        assert_answer(engine.solve(copy), answer)


def test_the_problems_reach_every_outcome():
    statuses = []

    @given(problem=problems())
    @seeded
    def collect(problem):
        statuses.append(exact_answer(problem)[0])

    collect()
    assert min(map(statuses.count, ("optimal", "infeasible", "unbounded"))) >= 3
