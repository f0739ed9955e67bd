"""What presolve leaves of the Netlib problems, and how long it takes, beside the presolve of HiGHS."""

import statistics
import time

import highspy

import surfacelp
from common import data_folder, publish, table
from surfacelp.kernel.budget import Budget
from surfacelp.kernel.model import Model
from surfacelp.presolve.driver import presolve

REPEATS = 3
MEASURES = ("rows left", "columns left", "nonzeros left", "time")


def ours(model):
    began = time.perf_counter()
    reduction = presolve(model, Budget())
    seconds = time.perf_counter() - began
    left = model if reduction is None else reduction.model
    return left.n_rows, left.n_cols, left.data.size, seconds


def theirs(lp):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.passModel(lp)
    began = time.perf_counter()
    highs.presolve()
    seconds = time.perf_counter() - began
    left = highs.getPresolvedLp()
    return left.num_row_, left.num_col_, len(left.a_matrix_.value_), seconds


def ratios(path):
    model, reader = Model.of(surfacelp.read(path)), highspy.Highs()
    reader.setOptionValue("output_flag", False)
    reader.readModel(str(path))
    runs = [(ours(model), theirs(reader.getLp())) for _ in range(REPEATS)]
    best_ours, best_theirs = (min(side) for side in zip(*runs, strict=True))
    return [a / b for a, b in zip(best_ours, best_theirs, strict=True)]


def main():
    found = {path.name.split(".")[0]: ratios(path) for path in sorted(data_folder().glob("netlib/*.mps.gz"))}
    rows = []
    for k, measure in enumerate(MEASURES):
        ranked = sorted((values[k], name) for name, values in found.items())
        mean = statistics.geometric_mean(ratio for ratio, _ in ranked)
        rows.append(
            [measure, f"{mean:.2f}", *(f"{ratio:.2f} ({name})" for ratio, name in (ranked[0], ranked[-1]))]
        )
    publish("benchmarks.md", "presolve", table(["ours / HiGHS", "geometric mean", "least", "most"], rows))


if __name__ == "__main__":
    main()
