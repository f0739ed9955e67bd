"""Run the examples of applications built on Pyomo, with only the solver's name changed, beside CBC.

    python tools/check_applications.py python3.12 [--only calliope] [--write]

Each application is installed in an environment of its own, with the Pyomo that it asks for and a wheel of
this checkout. An example passes if each of its objectives is CBC's. One with integer variables must be
refused for that, and one that fails with CBC too is left out. Needs `cbc` on the PATH, and Linux or macOS.
"""

import argparse
import json
import math
import os
import re
import shutil
import subprocess
import sys
import tarfile
import tempfile
from collections import Counter
from pathlib import Path
from typing import NamedTuple

from check_installs import CLEAN, ROOT, run

# CBC's solution files have about eight digits.
AGREEMENT = 1e-6
PATIENCE_SECONDS = 900
REFUSAL = "surfacelp solves only linear programs"
OURS, YARDSTICK = "halem", "cbc"


class Application(NamedTuple):
    title: str
    package: str
    also: tuple[str, ...] = ()
    """What its examples need besides."""
    examples_in_sources: bool = False


APPLICATIONS = (
    Application("oemof.solph", "oemof.solph", ("matplotlib", "openpyxl", "highspy"), True),
    Application("Calliope", "calliope"),
    Application("Switch", "switch-model", ("setuptools<81",), True),
    Application("mpi-sppy", "mpi-sppy", ("mpi4py", "mpich")),
)


class Installation:
    """An application and our wheel, in an environment that is made unless `work` has it already."""

    def __init__(self, application: Application, python: str, wheel: Path, work: Path) -> None:
        self.package, self.folder = application.package, work / application.package
        self.python = self.folder / "env" / "bin" / "python"
        if not self.python.exists():
            run(python, "-m", "venv", self.folder / "env", cwd=work)
        self.pip("install", self.package, *application.also, f"{wheel}[pyomo]")
        self.pip("install", "--force-reinstall", "--no-deps", wheel)
        self.sources = self.folder / "sources"
        if application.examples_in_sources:
            self.sources = self.unpacked_sources()

    def pip(self, *arguments: object) -> None:
        run(self.python, "-m", "pip", *arguments, cwd=self.folder)

    def version(self, package: str) -> str:
        code = f"from importlib.metadata import version; print(version({package!r}))"
        return run(self.python, "-c", code, cwd=self.folder).strip()

    def unpacked_sources(self) -> Path:
        if not self.sources.exists():
            pinned = f"{self.package}=={self.version(self.package)}"
            self.pip("download", "--no-deps", "--no-binary", self.package, "--dest", "archive", pinned)
            with tarfile.open(next((self.folder / "archive").iterdir())) as archive:
                archive.extractall(self.sources, filter="data")
        return next(self.sources.iterdir())

    def ask(self, *arguments: str) -> list | str:
        """What try_application.py answers, or else the last of what it says."""
        command = [self.python, ROOT / "tools" / "try_application.py", self.package, self.sources, *arguments]
        options = {"env": CLEAN | {"MPLBACKEND": "Agg"}, "timeout": PATIENCE_SECONDS, "text": True}
        with tempfile.TemporaryDirectory() as empty:
            try:
                done = subprocess.run(command, cwd=empty, capture_output=True, **options)
            except subprocess.TimeoutExpired:
                return f"no answer in {PATIENCE_SECONDS} s"
        if done.returncode:
            # Switch prints an error on standard output, with more after it.
            refusals = [line for line in (done.stdout + done.stderr).splitlines() if REFUSAL in line]
            return refusals[-1] if refusals else (done.stderr or done.stdout).strip().rpartition("\n")[2]
        return json.loads(done.stdout.splitlines()[-1])


def judge(installation: Installation, example: str) -> tuple[str, float, object]:
    """The verdict, the relative difference of the objectives, and what to print."""
    ours = installation.ask(example, OURS)
    if isinstance(ours, str) and REFUSAL in ours:
        return "not an LP", 0.0, ours.partition(", and surfacelp")[0]
    theirs = installation.ask(example, YARDSTICK)
    if isinstance(theirs, str):
        return "left out", 0.0, f"with CBC: {theirs}"
    if isinstance(ours, str) or not ours or len(ours) != len(theirs):
        return "FAILED", 0.0, ours
    difference = max(abs(a - b) / max(1.0, abs(b)) for a, b in zip(ours, theirs, strict=True))
    difference = math.inf if math.isnan(difference) else difference
    return "agrees" if difference <= AGREEMENT else "FAILED", difference, f"{ours}, CBC {theirs}"


def check(application: Application, installation: Installation) -> tuple[list[str], bool]:
    """The application's row of the table, and whether it passed."""
    examples, verdicts, worst = installation.ask(), Counter[str](), 0.0
    if isinstance(examples, str):
        sys.exit(f"{application.title} does not list its examples: {examples}")
    for example in examples:
        verdict, difference, detail = judge(installation, example)
        print(f"{application.title}, {example}: {verdict}; {detail}", flush=True)
        verdicts[verdict] += 1
        worst = max(worst, difference)
    row = [
        f"{application.title} {installation.version(application.package)}",
        installation.version("pyomo"),
        f"{verdicts['agrees']} of {verdicts['agrees'] + verdicts['FAILED']}",
        f"{worst:.0e}",
        str(verdicts["not an LP"]),
        str(verdicts["left out"]),
    ]
    return row, verdicts["agrees"] > 0 and not verdicts["FAILED"]


def publish(rows: list[list[str]], write: bool) -> None:
    """Each row replaces that of the same application, so one can be run again without the others."""
    header = ["application", "Pyomo", "LPs that agree", "greatest difference", "not LPs", "left out"]
    lines = [f"| {' | '.join(line)} |\n" for line in (header, ["---"] + ["---:"] * (len(header) - 1), *rows)]
    print("", *lines, sep="", end="")
    if write:
        page = ROOT / "docs" / "pyomo.md"
        before, old, after = re.split(r"<!-- /?applications -->\n", page.read_text(encoding="utf-8"))
        table = "".join({line.split()[1]: line for line in [*old.splitlines(True), *lines]}.values())
        page.write_text(
            f"{before}<!-- applications -->\n{table}<!-- /applications -->\n{after}", encoding="utf-8"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("python", help="an interpreter that all four support: 3.12 or 3.13")
    parser.add_argument("--wheel", type=Path, help="a wheel for that Python, to spare the build")
    parser.add_argument("--work", type=Path, help="a folder to work in, which is kept for the next run")
    parser.add_argument("--only", choices=[it.package for it in APPLICATIONS])
    parser.add_argument("--write", action="store_true", help="put these rows into docs/pyomo.md")
    options = parser.parse_args()
    if shutil.which(YARDSTICK) is None:
        sys.exit("CBC's program, cbc, is not on the PATH. Debian's package is coinor-cbc.")
    python = os.path.abspath(options.python) if os.sep in options.python else options.python
    with tempfile.TemporaryDirectory() as temporary:
        work = (options.work or Path(temporary)).resolve()
        work.mkdir(exist_ok=True)
        if options.wheel is None:
            run(python, "-m", "pip", "wheel", "--no-deps", "--wheel-dir", temporary, ROOT, cwd=work)
        wheel = (options.wheel or next(Path(temporary).glob("*.whl"))).resolve()
        chosen = [it for it in APPLICATIONS if options.only in (None, it.package)]
        checked = [check(it, Installation(it, python, wheel, work)) for it in chosen]
    publish([row for row, _ in checked], options.write)
    sys.exit(not all(passed for _, passed in checked))


if __name__ == "__main__":
    main()
