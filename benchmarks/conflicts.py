"""Conflicts of the infeasible set, and ranging, each checked by HiGHS.

A conflict is confirmed if HiGHS finds it infeasible, and finds it feasible without each member in turn.
"""

import time
import warnings
from collections.abc import Callable

import numpy as np

import surfacelp
from common import data_folder, show, table
from surfacelp import generators
from surfacelp_highs.peers import loaded

# Where HiGHS's answer at its default tolerances differs from ours, it is asked again at its tightest.
TIGHTEST = {"primal_feasibility_tolerance": 1e-10, "small_matrix_value": 1e-12}
SEEDS = 200
TIE = 1e-7


def subproblem(problem: surfacelp.Problem, rows: np.ndarray, cols: np.ndarray) -> surfacelp.Problem:
    """These rows and the bounds of these columns, each with both its sides."""
    A, bounded = problem.A[rows], np.isin(np.arange(problem.c.size), cols)
    used = bounded | (np.diff(A.indptr) > 0)
    lower, upper = np.where(bounded, problem.col_lower, -np.inf), np.where(bounded, problem.col_upper, np.inf)
    sides = problem.row_lower[rows], problem.row_upper[rows], lower[used], upper[used]
    return surfacelp.Problem(np.zeros(used.sum()), A[:, used], *sides)


def agreement(problem: surfacelp.Problem, expected: str) -> int:
    """0 if HiGHS agrees at its defaults, 1 if it does at its tightest, and 2 if it does not."""
    for level, options in enumerate(({}, TIGHTEST)):
        highs = loaded(problem, **options)
        highs.run()
        # With no rows left HiGHS has nothing to solve.
        if highs.getModelStatus().name.replace("kModelEmpty", "kOptimal") == expected:
            return level
    return 2


def conflict_row(name: str, problem: surfacelp.Problem) -> list[object]:
    began = time.perf_counter()
    found = surfacelp.conflict(problem, feasibility_tolerance=0, optimality_tolerance=0)
    seconds = time.perf_counter() - began
    rows, cols = found.rows, found.cols
    whole = agreement(subproblem(problem, rows, cols), "kInfeasible")
    parts = [(np.delete(rows, k), cols) for k in range(rows.size)]
    parts += [(rows, np.delete(cols, k)) for k in range(cols.size)]
    drops = [agreement(subproblem(problem, *part), "kOptimal") for part in parts]
    feasible = f"{len(drops) - drops.count(2)} of {len(drops)}" + " †" * (1 in drops)
    size = "{} × {}".format(*problem.A.shape)
    return [name, size, rows.size, cols.size, f"{seconds:.3f}", ("yes", "yes †", "**no**")[whole], feasible]


def is_degenerate(problem: surfacelp.Problem) -> bool:
    """Whether the optimum has a basic variable on a bound, or a nonbasic one without a price."""
    result = surfacelp.solve(problem)
    basic = np.append(result.basis.cols, result.basis.rows) == surfacelp.Basis.BASIC
    values, prices = (
        np.append(result.x, problem.A @ result.x),
        np.append(result.reduced_costs, result.row_duals),
    )
    lower, upper = (
        np.append(problem.col_lower, problem.row_lower),
        np.append(problem.col_upper, problem.row_upper),
    )
    room = np.where(
        basic, np.minimum(values - lower, upper - values), np.where(lower < upper, abs(prices), 1)
    )
    return bool(room.min() < TIE)


def ranging_row(name: str, make: Callable[[int], surfacelp.Problem]) -> list[object]:
    problems = [problem for problem in map(make, range(SEEDS)) if not is_degenerate(problem)]
    return [f"`{name}`", f"{len(problems)} of {SEEDS}", f"{max(map(ranging_difference, problems)):.0e}"]


def ranging_difference(problem: surfacelp.Problem) -> float:
    """The greatest relative difference from HiGHS, over all costs and the binding rows."""
    result = surfacelp.solve(problem)
    ranges, highs = surfacelp.ranging(problem, result), loaded(problem)
    highs.run()
    theirs, n, binding = highs.getRanging()[1], problem.c.size, result.row_duals != 0
    pairs = [
        (ranges.cost_lower, np.array(theirs.col_cost_dn.value_)[:n]),
        (ranges.cost_upper, np.array(theirs.col_cost_up.value_)[:n]),
        (ranges.rhs_lower[binding], np.array(theirs.row_bound_dn.value_)[binding]),
        (ranges.rhs_upper[binding], np.array(theirs.row_bound_up.value_)[binding]),
    ]
    ours, reference = (np.concatenate(side) for side in zip(*pairs, strict=True))
    ours, reference = ours[ours != reference], reference[ours != reference]
    return float(np.nan_to_num(abs(ours - reference) / (1 + abs(reference)), nan=np.inf).max(initial=0))


def main() -> None:
    warnings.filterwarnings("ignore", ".*, line ")
    files = sorted((data_folder() / "infeasible").glob("*.mps*"))
    rows = [conflict_row(path.name.split(".")[0], surfacelp.read(path)) for path in files]
    header = [
        "problem",
        "size",
        "rows",
        "bounds",
        "seconds",
        "HiGHS: infeasible",
        "HiGHS: feasible without one",
    ]
    show(table(header, rows))

    families = {
        "random_lp(30, 60)": lambda seed: generators.random_lp(30, 60, seed),
        "dense(60, 40)": lambda seed: generators.dense(60, 40, seed),
        "transportation(8, 12)": lambda seed: generators.transportation(8, 12, seed),
    }
    rows = [ranging_row(name, make) for name, make in families.items()]
    header = ["family", "seeds without degeneracy", "greatest relative difference"]
    show(table(header, rows))


if __name__ == "__main__":
    main()
