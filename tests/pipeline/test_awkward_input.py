"""Input that is legal but unusual. No method may crash, hang, change it, or answer wrongly."""

import copy
import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from importlib.metadata import version
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse as sp

import surfacelp
from exact import exact_answer
from referee import REFERENCES, TUNED, assert_right, grade
from support import degenerate_problem, simple_problem
from surfacelp import Basis, InputError, Problem
from surfacelp.geometry.correction import walk_correction
from surfacelp.problem import replace

every_engine = pytest.mark.parametrize("engine", TUNED + REFERENCES, ids=str)

# c, A and the four bounds of a problem whose maximum is 23, at (2, 3, 1).
PLAN = [5, 3, 4], [[2, 1, 1], [1, 2, 0], [0, 1, 3]], [1, 0, 0], [8, 8, 6], [0, 0, 1], [2, 9, 9]


def read_only(array):
    array.flags.writeable = False
    return array


def unaligned(array):
    return np.frombuffer(b"\0" + array.tobytes(), offset=1).reshape(array.shape)


FORMS = {
    "float32": lambda a: a.astype(np.float32),
    "float16": lambda a: a.astype(np.float16),
    "long double": lambda a: a.astype(np.longdouble),
    "int64": lambda a: a.astype(np.int64),
    "uint8": lambda a: a.astype(np.uint8),
    "objects": lambda a: a.astype(object),
    "big-endian": lambda a: a.astype(">f8"),
    "read-only": read_only,
    "strided": lambda a: a.repeat(3, axis=-1)[..., ::3],
    "backwards": lambda a: a[::-1].copy()[::-1],
    "by columns": np.asfortranarray,
    "unaligned": unaligned,
}


@pytest.mark.parametrize("form", FORMS)
def test_arrays_of_any_type_and_layout(form):
    *arrays, start = (FORMS[form](np.array(values, float)) for values in (*PLAN, [1, 1, 1]))
    for engine in TUNED + REFERENCES:
        result = engine.solve(Problem(*arrays, sense="max"), start=start)
        assert result.x == pytest.approx([2, 3, 1]), engine
    assert [array.tolist() for array in (*arrays, start)] == [*PLAN, [1, 1, 1]]


@pytest.mark.parametrize("kind", [sp.csr_array, sp.csc_array, sp.csr_matrix, sp.csc_matrix, sp.coo_array])
@pytest.mark.parametrize("dtype", [np.float64, np.float32, np.int8])
def test_sparse_entries_that_are_repeated_unsorted_or_zero(kind, dtype):
    """Each entry comes as two parts, zeros too, and the minor index runs backwards."""
    by_columns = kind in (sp.csc_array, sp.csc_matrix)
    lines = np.array(PLAN[1], dtype).T if by_columns else np.array(PLAN[1], dtype)
    data = np.c_[lines[:, ::-1] - 7, np.full((3, 3), 7, dtype)].ravel()
    minor = np.tile([2, 1, 0], 6)
    places = [(np.arange(3).repeat(6), minor)] if kind is sp.coo_array else [minor, np.arange(0, 19, 6)]
    A = kind((read_only(data), *places), shape=(3, 3))
    before = copy.deepcopy(vars(A))
    problem = Problem(PLAN[0], A, *PLAN[2:], sense="max")
    for engine in TUNED:
        assert engine.solve(problem, presolve=False).x == pytest.approx([2, 3, 1]), engine
    np.testing.assert_equal(vars(A), before)


@every_engine
def test_a_solve_changes_neither_the_problem_nor_the_start(engine):
    problem = simple_problem(0, 5, 4)
    basis = Basis(np.zeros(4, np.int8), np.zeros(5, np.int8))
    for start in (None, np.full(4, 9.0), basis):
        fields = [problem.A.data, problem.A.indices, basis.cols, basis.rows, problem.c, problem.col_upper]
        fields += [problem.row_upper, start if isinstance(start, np.ndarray) else None]
        before = copy.deepcopy(fields)
        assert_right(problem, engine.solve(problem, start=start))
        np.testing.assert_equal(fields, before)


@every_engine
def test_solves_from_several_threads_match_those_from_one(engine):
    size = 6 if engine in REFERENCES or engine.method == "visual" else 25
    problems = [simple_problem(seed, size, size) for seed in range(3)]

    def solve(problem):
        result = engine.solve(problem)
        return result.status, result.x.tolist(), result.stats.steps

    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(solve, problems * 4, timeout=120))
    assert together == [solve(problem) for problem in problems] * 4
    assert {status for status, _, _ in together} == {"optimal"}


@every_engine
@pytest.mark.parametrize("error", [ZeroDivisionError, StopIteration, OverflowError, MemoryError, SystemExit])
def test_a_callbacks_exception_reaches_the_caller_at_any_step(engine, error):
    problem = simple_problem(1, 6, 5)
    problem = replace(problem, row_lower=np.r_[0.5, np.full(5, -np.inf)])
    calls = []
    whole = engine.solve(problem, presolve=False, callback=calls.append)
    assert whole.status == "optimal" and calls
    for last in {1, (len(calls) + 1) // 2, len(calls)}:
        seen = []

        def callback(progress, seen=seen, last=last):
            seen.append(progress)
            if len(seen) == last:
                raise error("from the callback")

        with pytest.raises(error, match="from the callback"):
            engine.solve(problem, presolve=False, callback=callback)
        assert len(seen) == last
    assert engine.solve(problem, presolve=False).x.tolist() == whole.x.tolist()


@pytest.mark.parametrize("stage", ["gate", "result_of"])
@pytest.mark.parametrize(
    ("function", "raised"),
    [("<method 'at' of 'numpy.ufunc' objects>", MemoryError), ("<cyfunction walk>", SystemError)],
)
def test_only_a_ufunc_that_fails_without_a_reason_has_run_out_of_memory(stage, function, raised, monkeypatch):
    def fail(*_):
        raise SystemError(f"{function} returned NULL without setting an exception")

    monkeypatch.setattr(f"surfacelp.pipeline.run.{stage}", fail)
    with pytest.raises(raised):
        surfacelp.solve(simple_problem(1, 6, 5))


@every_engine
def test_a_callback_may_solve_too(engine):
    problem, inner = simple_problem(2, 4, 3), []
    result = engine.solve(problem, callback=lambda _: inner.append(engine.solve(problem)), start=[0, 0, 0])
    for each in (result, inner[0]):
        assert_right(problem, each)


@every_engine
@pytest.mark.parametrize("presolve", [True, False])
def test_nothing_or_only_zeros(engine, presolve):
    for m, n in [(0, 0), (0, 2), (2, 0), (1, 1), (2, 3)]:
        for cost, row_lower, col_upper in [(0, 0, None), (1, None, 4), (1, -1, None), (1, 1, 4), (-1, 0, 0)]:
            problem = Problem(np.full(n, cost), np.zeros((m, n)), row_lower, 2, 0, col_upper, "max", 7)
            assert_right(problem, engine.solve(problem, presolve=presolve))


@every_engine
@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_any_start_and_any_basis(engine):
    """Points lie anywhere. Bases may be singular, too large or too small, or name absent bounds."""
    for seed in range(25):
        rng, problem = np.random.default_rng(seed), degenerate_problem(seed, 6, 6)
        m, n = problem.A.shape
        point = rng.normal(size=n) * rng.choice([0, 5e-324, 1, 1e9, 1e19, 1e300])
        states = rng.integers(0, 4, n + m) if seed % 2 else np.full(n + m, rng.integers(4))
        for start in (point, Basis(states[:n], states[n:])):
            assert_right(problem, engine.solve(problem, start=start, time_limit=60))


def rescaled(problem, part, factor):
    if part == "bounds":
        names = "row_lower", "row_upper", "col_lower", "col_upper"
        return replace(problem, **{name: getattr(problem, name) * factor for name in names})
    return replace(problem, **{part: getattr(problem, part) * factor})


# Powers of two near 1e300, 1e-300, 1e18 and the least subnormal, so that no rounding changes the problem.
EXTREMES = [(part, 2.0**power) for part in ("c", "A") for power in (996, -996, -1070)]
EXTREMES += [("bounds", 2.0**power) for power in (59, -996, -1070)]


@every_engine
@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_extreme_numbers_get_the_right_answer_or_none(engine):
    grades = []
    for seed in range(4 * len(EXTREMES)):
        plain, (part, factor) = degenerate_problem(seed, 4, 4), EXTREMES[seed % len(EXTREMES)]
        problem = rescaled(plain, part, factor)
        if engine.method == "highs" and problem.A.nnz and abs(problem.A).max() > 1e15:
            with pytest.raises(InputError, match="HiGHS refuses"):
                engine.solve(problem)
            continue
        result = engine.solve(problem, presolve=seed % 2 == 0, time_limit=60)
        assert result.status != "time_limit", seed
        if result.status != "numerical_trouble":
            grades.append(grade(problem, exact_answer(problem), result))
        # A tiny optimum is within the grade's tolerance whatever the point, so look at the point too.
        if result.status == "optimal" and part != "A":
            x = result.x / factor if part == "bounds" else result.x
            assert plain.c @ x + plain.offset == pytest.approx(exact_answer(plain)[1], abs=1e-9), seed
    assert set(grades) == {"right"} and len(grades) >= 2 * len(EXTREMES)


def test_a_subnormal_violation_is_magnified_without_a_nan(monkeypatch):
    has_nan = []

    def walk(vertex, costs, bounds, *rest):
        has_nan.append(np.isnan([costs, *bounds]).any())
        return walk_correction(vertex, costs, bounds, *rest)

    monkeypatch.setattr("surfacelp.repair.clean_up.walk_correction", walk)
    for seed in range(36):
        for part in ("c", "bounds"):
            problem = rescaled(degenerate_problem(seed, 4, 4), part, 2.0**-1070)
            surfacelp.solve(problem, "dual_simplex", presolve=False)
    assert has_nan and not any(has_nan)


@every_engine
def test_bounds_of_1e19_are_bounds(engine):
    for seed in range(20):
        problem = degenerate_problem(seed, 5, 5)
        bounds = problem.col_lower.clip(-1e19), problem.col_upper.clip(None, 1e19)
        problem = replace(problem, col_lower=bounds[0], col_upper=bounds[1])
        result = engine.solve(problem, presolve=seed % 2 == 0, time_limit=60)
        assert grade(problem, exact_answer(problem), result) == "right", seed


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces RLIMIT_AS")
@pytest.mark.skipif("SURFACELP_SANITIZED" in os.environ, reason="AddressSanitizer cannot run under RLIMIT_AS")
def test_running_out_of_memory_raises_and_the_process_lives_on():
    # HiGHS 1.11 ends the process.
    names = [str(engine) for engine in TUNED if str(engine) != "highs" or version("highspy")[:5] != "1.11."]
    # With a fixed threshold, glibc gives freed blocks back, so each solve must ask for them again.
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1", "MALLOC_MMAP_THRESHOLD_": "16384"}
    command = [sys.executable, Path(__file__).parents[1] / "starve.py", *names]
    run = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=280)
    assert re.findall(r"(.*): exit code 0", run.stdout) == names, run.stdout + run.stderr
