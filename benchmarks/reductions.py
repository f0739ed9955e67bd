"""What presolve leaves of the real models, and how long it takes, beside the presolve of HiGHS."""

import statistics
import time

from common import problems, show, table
from surfacelp.kernel.budget import Budget
from surfacelp.kernel.model import Model
from surfacelp.presolve.driver import presolve
from surfacelp_highs.peers import loaded

REPEATS = 3
MEASURES = ("rows left", "columns left", "nonzeros left", "time")


def ours(model):
    began = time.perf_counter()
    reduction = presolve(model, Budget())
    seconds = time.perf_counter() - began
    left = model if reduction is None else reduction.model
    return left.n_rows, left.n_cols, left.data.size, seconds


def theirs(problem):
    highs = loaded(problem)
    began = time.perf_counter()
    highs.presolve()
    seconds = time.perf_counter() - began
    left = highs.getPresolvedLp()
    return left.num_row_, left.num_col_, len(left.a_matrix_.value_) if left.num_col_ else 0, seconds


def ratios(problem):
    """A count of zero is taken as one, since presolve may leave nothing."""
    model = Model.of(problem)
    runs = [(ours(model), theirs(problem)) for _ in range(REPEATS if problem.A.nnz < 50_000 else 1)]
    best_ours, best_theirs = (min(side) for side in zip(*runs, strict=True))
    return [(a or 1) / (b or 1) for a, b in zip(best_ours, best_theirs, strict=True)]


def main():
    rows = []
    for folder in ("netlib", "large"):
        found = {name: ratios(problem) for name, problem in problems(folder)}
        for k, measure in enumerate(MEASURES):
            ranked = sorted((values[k], name) for name, values in found.items())
            mean = statistics.geometric_mean(ratio for ratio, _ in ranked)
            ends = (f"{ratio:.2f} ({name})" for ratio, name in (ranked[0], ranked[-1]))
            rows.append([f"{folder}: {measure}", f"{mean:.2f}", *ends])
    show(table(["ours / HiGHS", "geometric mean", "least", "most"], rows))


if __name__ == "__main__":
    main()
