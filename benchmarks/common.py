"""What the benchmarks share: the data folder, timing in turn, and writing a table into the docs."""

import os
import platform
import re
import sys
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from importlib.metadata import version
from pathlib import Path
from typing import Any

DOCS = Path(__file__).resolve().parent.parent / "docs"


def data_folder() -> Path:
    if not os.environ.get("SURFACELP_DATA"):
        sys.exit("Set SURFACELP_DATA to the folder that holds netlib/, infeasible/ and authors/.")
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


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] + ["---:"] * (len(header) - 1), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def publish(page: str, name: str, text: str) -> None:
    """Print `text`. With --write, also put it between `<!-- name -->` and `<!-- /name -->` in docs/`page`."""
    print(text, end="\n\n", flush=True)
    if "--write" in sys.argv:
        path = DOCS / page
        section = re.compile(f"(<!-- {name} -->\n).*?(<!-- /{name} -->)", re.DOTALL)
        new, found = section.subn(lambda match: f"{match[1]}{text}\n{match[2]}", path.read_text("utf-8"))
        if found != 1:
            sys.exit(f"{path} needs exactly one section marked {name}")
        path.write_text(new, "utf-8")


def machine() -> str:
    info = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    processor = named[1] if named else platform.machine()
    software = f"Python {platform.python_version()}, NumPy {version('numpy')}, SciPy {version('scipy')}"
    return f"{processor}, {os.cpu_count()} cores, {platform.system()}; {software}"
