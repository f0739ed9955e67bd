"""What Python's limited API costs on Netlib, in processor time.

    SURFACELP_DATA=... .venv/bin/python tools/measure_limited_api.py

It builds a wheel with each API. The two take turns at each problem, and each keeps its least time.
"""

import argparse
import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path
from statistics import geometric_mean

from cross import host

APIS = {"full": "", "limited": host.LIMITED_API}
SOLVER = """
import sys, time, warnings, surfacelp
warnings.simplefilter("ignore")
for line in sys.stdin:
    problem = surfacelp.read(line.strip())
    began = time.process_time()
    result = surfacelp.solve(problem, sys.argv[1])
    print(time.process_time() - began, result.stats.steps, result.objective.hex(), flush=True)
"""


def unpacked_wheel(api: str) -> Path:
    """The environment's own build folder serves for the full API, and lends its C to the other."""
    environment = Path(sys.prefix)
    folder, build = environment / f"api-{api}", environment / "build"
    options = [f"-Cwheel.py-api={APIS[api]}", f"-Cbuild-dir={f'{build}-{api}' if APIS[api] else build}"]
    options += [f"-Ccmake.define.SURFACELP_C_FOLDER={build}", "--no-build-isolation", "--no-deps"]
    shutil.rmtree(folder, ignore_errors=True)
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    host.run(*host.PIP, "wheel", *options, "--wheel-dir", folder, ".", environment={"PATH": path})
    with zipfile.ZipFile(next(folder.glob("*.whl"))) as wheel:
        wheel.extractall(folder)
    return folder


def start(folder: Path, method: str) -> subprocess.Popen[str]:
    """-S keeps the environment's own surfacelp from being found first."""
    path = os.pathsep.join([str(folder), *(entry for entry in sys.path if entry.endswith("site-packages"))])
    return subprocess.Popen(
        [sys.executable, "-S", "-P", "-c", SOLVER, method],
        env=os.environ | {"PYTHONPATH": path},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    )


def least_times(solvers: list[subprocess.Popen[str]], path: Path, rounds: int, enough: float) -> list[float]:
    times: list[list[float]] = [[], []]
    answers = set()
    while len(times[0]) < rounds and sum(times[0]) < enough:
        for k in (1, 0) if len(times[0]) % 2 else (0, 1):
            print(path, file=solvers[k].stdin, flush=True)
            seconds, *answer = solvers[k].stdout.readline().split()
            times[k].append(float(seconds))
            answers.add(tuple(answer))
    if len(answers) > 1:
        sys.exit(f"The two builds differ on {path.name}: {answers}")
    return [min(own) for own in times]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--method", default="auto")
    parser.add_argument("--rounds", type=int, default=9, help="the most solves of a problem by each build")
    parser.add_argument("--enough", type=float, default=0.2, help="seconds after which none is begun")
    given = parser.parse_args()
    paths = sorted(Path(os.environ["SURFACELP_DATA"], "netlib").glob("*.mps.gz"))
    folders = [unpacked_wheel(api) for api in APIS]
    with start(folders[0], given.method) as full, start(folders[1], given.method) as limited:
        times = sorted(least_times([full, limited], path, given.rounds, given.enough) for path in paths)
    for name, part in ((f"all {len(times)}", times), ("the 20 quickest", times[:20])):
        mean, totals = geometric_mean(b / a for a, b in part), [sum(own) for own in zip(*part, strict=True)]
        print(f"{name}: limited / full is {mean:.3f}; {totals[1]:.3f} s against {totals[0]:.3f} s in all")


if __name__ == "__main__":
    main()
