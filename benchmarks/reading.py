"""Time and memory of reading a file, beside highspy's, at one and ten million nonzeros. Needs Linux.

    python benchmarks/reading.py [--small] [--write]

Each reading runs in a new process, after the imports. --small leaves out the larger size.
Models of other shapes are read at the smaller size, since memory depends on the shape.
"""

import multiprocessing
import re
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple

import highspy
import numpy as np
import scipy.sparse as sp

import surfacelp
from common import publish, show, span, table
from surfacelp.formats import read

SMALL, LARGE = 1_000_000, 10_000_000
# Of this many readings, the quickest counts. highspy takes so long on the large model that one is steady.
READINGS = 3


class Shape(NamedTuple):
    per_column: int
    columns_per_row: int = 2
    prefix: str = ""
    digits: int = 4


SHAPES = {
    "plain": Shape(10),
    "long names": Shape(10, prefix="of_a_generator_in_the_northern_region_at_hour_", digits=17),
    "short columns": Shape(2),
    "dense": Shape(1000, columns_per_row=1),
}


def model(nonzeros: int, shape: Shape) -> surfacelp.Problem:
    """Equalities with random entries, and bounds on half of the columns."""
    rng = np.random.default_rng(0)
    n = nonzeros // shape.per_column
    m = n // shape.columns_per_row
    band = m // shape.per_column
    rows = (rng.integers(0, band, (n, shape.per_column)) + band * np.arange(shape.per_column)).ravel()
    values = (rng.uniform(0.01, 999, nonzeros) * rng.choice([-1, 1], nonzeros)).round(shape.digits)
    rhs = rng.integers(1, 999, m)
    return surfacelp.Problem(
        rng.uniform(1, 99, n).round(2),
        sp.csc_array((values, rows, shape.per_column * np.arange(n + 1)), shape=(m, n)),
        row_lower=rhs,
        row_upper=rhs,
        col_upper=rng.choice([50, np.inf], n),
        row_names=[f"limit_{shape.prefix}{i}" for i in range(m)],
        col_names=[f"flow_{shape.prefix}{j}" for j in range(n)],
    )


def megabytes(field: str) -> float:
    return int(re.findall(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())[0]) / 1024


def reading(reader: str, path: Path, nonzeros: int) -> tuple[float, float]:
    """The seconds of processor time, and the growth of the resident memory at its peak."""
    highs = highspy.Highs()
    highs.silent()
    before, began = megabytes("VmRSS"), time.process_time()
    if reader == "highspy":
        highs.readModel(str(path))
        found = highs.getNumNz()
    else:
        found = read(path).A.nnz
    seconds = time.process_time() - began
    assert found == nonzeros
    return seconds, megabytes("VmHWM") - before


def best_reading(reader: str, path: Path, nonzeros: int) -> tuple[float, float]:
    count = 1 if reader == "highspy" and nonzeros == LARGE else READINGS
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), max_tasks_per_child=1) as pool:
        return min(pool.submit(reading, reader, path, nonzeros).result() for _ in range(count))


def compare(name: str, suffix: str, sizes: list[int]) -> Iterator[list[str]]:
    times = []
    for nonzeros in sizes:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, f"model{suffix}")
            surfacelp.write(model(nonzeros, SHAPES[name]), path)
            seconds, memory = best_reading("surfacelp", path, nonzeros)
            times.append(seconds)
            cells = [suffix, name, f"{nonzeros:,}", f"{path.stat().st_size / 2**20:.0f}", f"{seconds:.2f}"]
            cells += [f"{seconds / times[0]:.1f}" if nonzeros == LARGE else "", f"{memory:.0f}"]
            if suffix == ".mtx":
                yield [*cells, "", ""]
            else:
                their_seconds, their_memory = best_reading("highspy", path, nonzeros)
                yield [*cells, f"{seconds / their_seconds:.2f}", f"{memory / their_memory:.2f}"]


def main() -> None:
    sizes = [SMALL] if "--small" in sys.argv else [SMALL, LARGE]
    rows = [
        row
        for suffix in (".lp", ".mps", ".mtx")
        for name in (["plain"] if suffix == ".mtx" else SHAPES)
        for row in compare(name, suffix, sizes if name == "plain" else [SMALL])
    ]
    header = ["format", "model", "nonzeros", "file, MB", "seconds", "over a tenth's", "memory, MB"]
    show(table([*header, "time over highspy's", "memory over highspy's"], rows))
    time_ratios, memory_ratios = ([float(row[at]) for row in rows if row[at]] for at in (-2, -1))
    publish("reading", f"{span(time_ratios)}, with {span(memory_ratios)} of its memory")


if __name__ == "__main__":
    main()
