"""What the benchmarks share: the data folder, timing in turn, and writing figures into the docs."""

import csv
import ctypes
import math
import multiprocessing
import os
import platform
import re
import sys
import time
import warnings
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from importlib.metadata import version
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import surfacelp
from surfacelp.plugin import PeerAnswer

DOCS = Path(__file__).resolve().parent.parent / "docs"


def data_folder() -> Path:
    if not os.environ.get("SURFACELP_DATA"):
        sys.exit("Set SURFACELP_DATA to the folder of problem sets that docs/benchmarks.md describes.")
    return Path(os.environ["SURFACELP_DATA"])


def race(runs: Mapping[str, Callable[[], Any]], repeats: int = 3) -> dict[str, tuple[float, Any]]:
    """Time each run in turn, so that noise hits all alike. Return each one's best seconds and its value."""
    best: dict[str, tuple[float, Any]] = {}
    for _ in range(repeats):
        for name, run in runs.items():
            began = time.perf_counter()
            value = run()
            seconds = time.perf_counter() - began
            if name not in best or seconds < best[name][0]:
                best[name] = seconds, value
    return best


def optima(folder: str) -> dict[str, dict[str, str]]:
    with open(data_folder() / folder / "optima.csv") as file:
        return {row["name"]: row for row in csv.DictReader(file)}


def problems(folder: str, names: Iterable[str] = ("*",)) -> Iterator[tuple[str, surfacelp.Problem]]:
    for path in sorted(path for name in names for path in (data_folder() / folder).glob(f"{name}.mps.gz")):
        with warnings.catch_warnings(action="ignore"):
            problem = surfacelp.read(path)
        yield path.name.removesuffix(".mps.gz"), problem


def megabytes(field: str, process: str = "self") -> float:
    return int(re.findall(rf"{field}:\s*(\d+)", Path(f"/proc/{process}/status").read_text())[0]) / 1024


def in_own_process(run: Callable[[], Any], patience: float | None = None) -> tuple[Any, float]:
    """The value of `run`, or None if it dies or outlasts the patience, and the MB it adds to the peak."""
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    began_with = context.RawValue("d")

    def measure() -> None:
        ctypes.CDLL(None).malloc_trim(0)  # or memory that the parent has freed would serve for nothing
        Path("/proc/self/clear_refs").write_text("5")  # resets the peak
        began_with.value = megabytes("VmRSS")
        sender.send((run(), megabytes("VmHWM") - began_with.value))

    process = context.Process(target=measure)
    process.start()
    sender.close()
    try:
        if not receiver.poll(patience):
            peak = megabytes("VmHWM", str(process.pid)) - began_with.value
            process.kill()
            return None, peak
        return receiver.recv()
    except EOFError:
        return None, math.nan
    finally:
        process.join()


def ours(problem: surfacelp.Problem, method: str, limit: float, **options: Any) -> tuple[PeerAnswer, Any]:
    """One whole call of `solve` in the form of a peer's answer, and its result without the arrays."""
    began = time.perf_counter()
    result = surfacelp.solve(problem, method, time_limit=limit, **options)
    seconds, software = time.perf_counter() - began, f"surfacelp {surfacelp.__version__}"
    summary = SimpleNamespace(stats=result.stats, method=result.method, has_basis=result.basis is not None)
    return PeerAnswer(software, result.status, seconds, result.stats.steps, result.objective), summary


def chosen(names: Iterable[str]) -> list[str]:
    """Those of a script's parts that the command line names, or else all."""
    return [name for name in names if name in sys.argv] or list(names)


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] + ["---:"] * (len(header) - 1), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def span(values: Iterable[float]) -> str:
    least, *_, most = sorted(2 * list(values))
    return f"{least:.2f} to {most:.2f}"


def tally(methods: Iterable[str]) -> str:
    return ", ".join(f"`{method}` {count}" for method, count in Counter(methods).most_common())


def show(text: str) -> None:
    print(text, end="\n\n", flush=True)


def publish(name: str, text: str, page: str = "benchmarks.md") -> None:
    """Print `text`. With --write, also put it between `<!-- name -->` and `<!-- /name -->` in docs/`page`.

    The marks may have lines of their own, or stand within a line.
    """
    show(text)
    if "--write" in sys.argv:
        path = DOCS / page
        section = re.compile(f"(<!-- {name} -->)(\n?).*?(<!-- /{name} -->)", re.DOTALL)
        new, found = section.subn(lambda at: at[1] + at[2] + text + at[2] + at[3], path.read_text("utf-8"))
        if found != 1:
            sys.exit(f"{path} needs exactly one section marked {name}")
        path.write_text(new, "utf-8")


def machine() -> str:
    info = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    processor = named[1] if named else platform.machine()
    software = f"Python {platform.python_version()}, NumPy {version('numpy')}, SciPy {version('scipy')}"
    return f"{processor}, {os.cpu_count()} cores, {platform.system()}; {software}"
