"""Time and memory of reading a file, beside highspy's, at one and ten million nonzeros. Needs Linux.

    python benchmarks/reading.py [--small] [--write]

Each reading runs in a new process, after the imports. --small leaves out the larger size.
"""

import multiprocessing
import re
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import highspy
import numpy as np
import scipy.sparse as sp

import surfacelp
from common import publish, table
from surfacelp.formats import read

PER_COLUMN = 10
# Nonzeros, and the readings of which the quickest counts.
SIZES = {1_000_000: 3, 10_000_000: 1}


def model(nonzeros: int) -> surfacelp.Problem:
    """Equalities with random entries of up to seven digits, and bounds on half of the columns."""
    rng = np.random.default_rng(0)
    n = nonzeros // PER_COLUMN
    m = n // 2
    band = m // PER_COLUMN
    rows = (rng.integers(0, band, (n, PER_COLUMN)) + band * np.arange(PER_COLUMN)).ravel()
    values = (rng.uniform(0.01, 999, nonzeros) * rng.choice([-1, 1], nonzeros)).round(4)
    rhs = rng.integers(1, 999, m)
    return surfacelp.Problem(
        rng.uniform(1, 99, n).round(2),
        sp.csc_array((values, rows, PER_COLUMN * np.arange(n + 1)), shape=(m, n)),
        row_lower=rhs,
        row_upper=rhs,
        col_upper=rng.choice([50, np.inf], n),
        row_names=[f"limit_{i}" for i in range(m)],
        col_names=[f"flow_{j}" for j in range(n)],
    )


def megabytes(field: str) -> float:
    return int(re.findall(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())[0]) / 1024


def reading(reader: str, path: Path, nonzeros: int) -> tuple[float, float]:
    """The seconds, and the growth of the resident memory at its peak."""
    highs = highspy.Highs()
    highs.silent()
    before, began = megabytes("VmRSS"), time.perf_counter()
    if reader == "highspy":
        highs.readModel(str(path))
        found = highs.getNumNz()
    else:
        found = read(path).A.nnz
    seconds = time.perf_counter() - began
    assert found == nonzeros
    return seconds, megabytes("VmHWM") - before


def compare(path: Path, nonzeros: int) -> list[str]:
    readers = ["surfacelp"] if path.suffix == ".mtx" else ["surfacelp", "highspy"]
    runs: dict[str, list[tuple[float, float]]] = {reader: [] for reader in readers}
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), max_tasks_per_child=1) as pool:
        for reader in readers * SIZES[nonzeros]:
            runs[reader].append(pool.submit(reading, reader, path, nonzeros).result())
    seconds, memory = min(runs["surfacelp"])
    cells = [
        path.suffix,
        f"{nonzeros:,}",
        f"{path.stat().st_size / 2**20:.0f}",
        f"{seconds:.2f}",
        f"{memory:.0f}",
    ]
    if "highspy" not in runs:
        return [*cells, "", "", ""]
    their_seconds, their_memory = min(runs["highspy"])
    return [*cells, f"{their_seconds:.2f}", f"{their_memory:.0f}", f"{seconds / their_seconds:.2f}"]


def main() -> None:
    rows = []
    for nonzeros in list(SIZES)[: 1 if "--small" in sys.argv else None]:
        problem = model(nonzeros)
        for suffix in ("mps", "lp", "mtx"):
            with tempfile.TemporaryDirectory() as folder:
                path = Path(folder, f"model.{suffix}")
                surfacelp.write(problem, path)
                rows.append(compare(path, nonzeros))
    header = ["format", "nonzeros", "file, MB", "seconds", "memory, MB", "highspy's seconds", "highspy's MB"]
    publish(
        "formats.md", "reading", table([*header, "time over highspy's"], sorted(rows, key=lambda row: row[0]))
    )


if __name__ == "__main__":
    main()
