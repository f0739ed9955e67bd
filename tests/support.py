"""What many tests share: the public problem sets, random problems, and an independent check of proofs."""

import csv
import os
from fractions import Fraction
from functools import cache, partial
from pathlib import Path

import numpy as np
import pytest

import surfacelp
from surfacelp.contract.task import Task, Terms
from surfacelp.engine import Engine
from surfacelp.plugin import Budget, Executor
from surfacelp.presolve.working_model import WorkingModel
from surfacelp.proof.allowances import Allowances
from surfacelp.proof.gate import is_proof
from surfacelp.system.native import widest_vector

DATA = Path(os.environ["SURFACELP_DATA"]) if os.environ.get("SURFACELP_DATA") else None
needs_data = pytest.mark.skipif(DATA is None, reason="SURFACELP_DATA does not name the public problem sets")

# Moves in Table 3 of the HAlEM paper.
TABLE_3 = {
    "adlittle": 67, "afiro": 3, "agg": 23, "agg2": 99, "beaconfd": 15, "blend": 35, "israel": 146, "kb2": 23,
    "recipe": 12, "sc105": 13, "sc50a": 7, "sc50b": 5, "scagr7": 30, "share2b": 27, "stocfor1": 12,
}  # fmt: skip


def data_files(pattern):
    """Parameters for the files that match, or one that skips with the reason."""
    if DATA is None:
        return [pytest.param(None, marks=needs_data)]
    paths = sorted(DATA.glob(pattern))
    assert paths, f"nothing matches {pattern} in {DATA}"
    return [pytest.param(path, id=path.name.split(".mps")[0]) for path in paths]


def vector_widths(*widths):
    """Parameters for these numbers of doubles in a vector, which skip where the processor lacks them."""
    return [
        pytest.param(
            width, marks=pytest.mark.skipif(width > widest_vector(), reason="no vector is so wide here")
        )
        for width in widths
    ]


def bare_task(model, executor=None, threads=1):
    """A task for the model as it is, outside a solve."""
    engine, terms = Engine(WorkingModel(model), Budget()), Terms()
    check = partial(is_proof, Allowances(model, terms.tolerances), np.inf)
    return Task(engine, executor or Executor(), threads, print, check, terms)


def stored_case(name):
    """A problem that once showed a fault."""
    return surfacelp.read(Path(__file__).parent / "cases" / f"{name}.mps")


def netlib_optimum(name):
    with open(DATA / "netlib" / "optima.csv") as file:
        return next(float(row["objective"]) for row in csv.DictReader(file) if row["name"] == name)


def degenerate_problem(seed, most_rows=8, most_cols=8):
    """Small whole numbers and every kind of bound: many ties, and all three outcomes."""
    rng = np.random.default_rng(seed)
    m, n = rng.integers(0, most_rows + 1), rng.integers(1, most_cols + 1)
    A = rng.integers(-3, 4, (m, n)) * (rng.random((m, n)) < rng.uniform(0.3, 1))
    x = rng.integers(-2, 3, n)

    def around(centre):
        lower = centre - rng.choice([0, 0, 1, 2, np.inf, np.inf], centre.size)
        return lower, centre + rng.choice([0, 0, 1, 3, np.inf, np.inf], centre.size)

    activity = A @ x + (rng.integers(-2, 3, m) if rng.random() < 0.3 else 0)
    c, sense = rng.integers(-3, 4, n), str(rng.choice(["min", "max"]))
    return surfacelp.Problem(c, A, *around(activity), *around(x), sense, float(rng.integers(-2, 3)))


def simple_problem(seed, m, n):
    """A bounded polytope with a vertex at the origin and, almost surely, no ties."""
    rng = np.random.default_rng(seed)
    A, b = rng.normal(size=(m, n)), rng.uniform(1, 2, m)
    upper = rng.uniform(2, 5, n)
    return surfacelp.Problem(rng.normal(0.5, 1, n), A, row_upper=b, col_upper=upper, sense="max")


def matrix_of(problem):
    """Dense if it is small, because SciPy's sparse operations would then take longer than the solve."""
    m, n = problem.A.shape
    return problem.A.toarray() if m * n <= 10_000 else problem.A


def assert_feasible(problem, x, tolerance=1e-8):
    A = matrix_of(problem)
    activity, slack = A @ x, tolerance * (1 + abs(A) @ abs(x))
    assert np.all(activity >= problem.row_lower - slack) and np.all(activity <= problem.row_upper + slack)
    slack = tolerance * (1 + abs(x))
    assert np.all(x >= problem.col_lower - slack) and np.all(x <= problem.col_upper + slack)


def least(weights, lower, upper, noise=0.0):
    """The least of weights @ v over a box, taking weights within `noise` of zero as zero."""
    used = abs(weights) > noise
    return weights[used] @ np.where(weights > 0, lower, upper)[used]


def exact_margin(problem, ray):
    """A Farkas ray's margin in fractions, for one that doubles cannot tell from zero."""
    A, y = problem.A.tocoo(), [Fraction(weight) for weight in ray]
    weights = [Fraction(0)] * problem.c.size
    for i, j, entry in zip(A.row, A.col, A.data, strict=True):
        weights[j] -= y[i] * Fraction(entry)
    lower, upper = np.r_[problem.row_lower, problem.col_lower], np.r_[problem.row_upper, problem.col_upper]
    pressed = [(w, lower[k] if w > 0 else upper[k]) for k, w in enumerate(y + weights) if w]
    return sum(w * Fraction(b) for w, b in pressed) if all(np.isfinite(b) for _, b in pressed) else -np.inf


def assert_proof(problem, result, tolerance=1e-8):
    """Check a result's proof with NumPy alone, sharing no code with the solver's own check."""
    A, sign = matrix_of(problem), 1 if problem.sense == "min" else -1
    rows, cols = (problem.row_lower, problem.row_upper), (problem.col_lower, problem.col_upper)
    if result.status == "optimal":
        assert_feasible(problem, result.x, tolerance)
        y = result.row_duals
        noise = tolerance * (abs(problem.c) + abs(A).T @ abs(y))
        assert np.all(abs(problem.c - A.T @ y - result.reduced_costs) <= noise)
        dual = sign * (least(sign * y, *rows) + least(sign * result.reduced_costs, *cols, noise))
        slack = tolerance * (1 + abs(problem.c) @ abs(result.x))
        assert abs(problem.c @ result.x + problem.offset - result.objective) <= slack
        assert abs(dual + problem.offset - result.objective) <= 10 * slack
    elif result.status == "infeasible":
        y = result.ray
        noise = tolerance * (abs(A).T @ abs(y))
        assert least(y, *rows) + least(-(A.T @ y), *cols, noise) > 0 or exact_margin(problem, y) > 0
    else:
        assert result.status == "unbounded", result.message
        assert_feasible(problem, result.x, tolerance)
        ray, change = result.ray, A @ result.ray
        noise = tolerance * (abs(A) @ abs(ray))
        assert sign * problem.c @ ray < 0
        assert np.all(np.isinf(rows[1][change > noise])) and np.all(np.isinf(rows[0][change < -noise]))
        assert np.all(np.isinf(cols[1][ray > 0])) and np.all(np.isinf(cols[0][ray < 0]))


def assert_proof_within(problem, result, tolerance=1e-7):
    """Check an optimum or an endless ray with the two allowances. With a basis, only basic rows have one."""
    A, x, sign = problem.A, result.x, 1 if problem.sense == "min" else -1
    values, terms = np.r_[x, A @ x], np.r_[abs(x), abs(A) @ abs(x)]
    lower, upper = np.r_[problem.col_lower, problem.row_lower], np.r_[problem.col_upper, problem.row_upper]
    largest = np.r_[np.ones(x.size), abs(A).toarray().max(axis=1, initial=0)]
    may_miss = np.r_[
        np.zeros(x.size), np.ones(A.shape[0]) if result.basis is None else result.basis.rows == 0
    ]
    shares = np.where((may_miss > 0) | (lower > upper), 1, 1e-5)
    slack = shares * tolerance * np.where(largest > 0, np.minimum(largest, 1), 1)
    slack += 2e-15 * terms + 1e-12 * np.minimum(terms, 1e4)
    assert np.all(values >= lower - slack) and np.all(values <= upper + slack)
    assert np.all(x >= np.minimum(lower, upper)[: x.size]) and np.all(x <= np.maximum(lower, upper)[: x.size])
    if result.status == "unbounded":
        ray, noise = np.r_[result.ray, A @ result.ray], np.r_[0 * x, 1e-11 * abs(A) @ abs(result.ray)]
        assert sign * problem.c @ result.ray < 0
        assert np.all(np.isinf(upper[ray > noise])) and np.all(np.isinf(lower[ray < -noise]))
        return
    y, unit = sign * result.row_duals, min(1, abs(problem.c).max())
    prices, own = np.r_[sign * problem.c - A.T @ y, y], abs(problem.c) + abs(A).T @ abs(y)
    least = tolerance * unit if result.basis is None else 1e-14 * abs(problem.c).max()
    allowed = np.r_[np.minimum(np.maximum(tolerance * own, least), tolerance) + 2e-14 * own, 0 * y]
    distances = np.maximum(np.where(prices > 0, values - lower, upper - values) - slack, 0)
    is_priced = abs(prices) > allowed
    assert abs(prices[is_priced]) @ distances[is_priced] <= tolerance * max(abs(result.objective), unit)


def assert_claimed_proof(problem, result, tolerance=1e-8):
    """The exact proof, or the one within the tolerances if the result says that it has used them."""
    (assert_proof_within if result.gave_way else assert_proof)(problem, result, tolerance)


@cache
def quiet_highs():
    import highspy

    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("presolve", "off")
    return highs


def highs_answer(problem):
    """The status and optimum from highspy itself, with none of our code in between."""
    (m, n), A, highs = problem.A.shape, problem.A, quiet_highs()

    def run(c):
        highs.clearModel()
        highs.passModel(
            n, m, A.nnz, 1, 1 if problem.sense == "min" else -1, problem.offset, c, problem.col_lower,
            problem.col_upper, problem.row_lower, problem.row_upper, A.indptr, A.indices, A.data,
            np.zeros(n, np.int32),
        )  # fmt: skip
        highs.run()
        return highs.getModelStatus().name, highs.getInfo().objective_function_value

    status, objective = run(problem.c)
    if status == "kOptimal":
        return "optimal", objective
    # HiGHS does not always tell infeasible from unbounded, but without costs it has to.
    return {"kOptimal": "unbounded", "kInfeasible": "infeasible"}[run(np.zeros(n))[0]], None


def disguised(problem, seed, orders=3.0):
    """The same problem with its rows and columns shuffled, negated and rescaled by up to 10**orders."""
    rng = np.random.default_rng(seed)
    m, n = problem.A.shape
    R, C = (10 ** rng.uniform(-orders, orders, size) * rng.choice([-1, 1], size) for size in (m, n))
    i, j = rng.permutation(m), rng.permutation(n)
    rows = np.sort([problem.row_lower * R, problem.row_upper * R], axis=0)[:, i]
    cols = np.sort([problem.col_lower / C, problem.col_upper / C], axis=0)[:, j]
    A = (problem.A * R[:, None] * C).tocsr()[i][:, j]
    return surfacelp.Problem((problem.c * C)[j], A, *rows, *cols, problem.sense, problem.offset)


def awkward_problem(seed, most_cols=8):
    """Coefficients from 1e-8 to 1e8, by rows and columns or entry by entry; or nearly dependent rows."""
    rng = np.random.default_rng(seed)
    m, n = rng.integers(2, 9), rng.integers(2, most_cols + 1)
    A = rng.normal(size=(m, n)) * (rng.random((m, n)) < rng.uniform(0.4, 1))
    c, x = rng.normal(size=n), rng.normal(size=n)
    if seed % 3 == 1:
        A, c = (np.sign(values) * 10 ** rng.uniform(-8, 8, values.shape) for values in (A, c))
    if seed % 3 == 2:
        for i in range(1, m, 2):
            A[i] = rng.normal(size=i) @ A[:i] + 10 ** rng.uniform(-8, -4) * rng.normal(size=n)

    def around(centre, size):
        widths = size * rng.random((2, centre.size)) * rng.choice([1, 1, 1e-3], (2, centre.size))
        widths[rng.random(widths.shape) < 0.35] = np.inf
        widths[:, rng.random(centre.size) < 0.1] = 0
        return centre - widths[0], centre + widths[1]

    size = abs(A) @ abs(x)
    activity = A @ x + (size * rng.normal(size=m) if rng.random() < 0.25 else 0)
    problem = surfacelp.Problem(c, A, *around(activity, size), *around(x, 2.0))
    return disguised(problem, seed, orders=4) if seed % 3 == 0 else problem


def assert_every_outcome_by_moves(solve, seeds):
    """For a method without a start stage or a scroll, on problems with every kind of bound."""
    statuses = set()
    for seed in range(seeds):
        problem = degenerate_problem(seed, 12, 12)
        result = solve(problem)
        assert_proof(problem, result)
        assert result.stats.start_steps == result.stats.scrolls == 0
        statuses.add(result.status)
    assert len(statuses) == 3
