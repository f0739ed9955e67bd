"""Run the examples of applications, with only the solver's name changed, beside their usual solver.

    python tools/check_applications.py python3.12 [--only calliope] [--write]

Each application is installed in an environment of its own, with the library that it asks for and a wheel of
this checkout. An example passes if each of its values is the other solver's. One with integer variables must
be refused for that, and one that fails with both is left out. Needs Linux or macOS, and for the applications
of Pyomo `cbc` on the PATH.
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

PATIENCE_SECONDS = 900
REFUSAL = "surfacelp solves only linear programs"


class Application(NamedTuple):
    title: str
    package: str
    also: tuple[str, ...] = ()
    """What its examples need besides."""
    examples_in_sources: bool = False
    library: str = "Pyomo"
    ours: str = "halem"
    yardstick: str = "CBC"
    agreement: float = 1e-6
    """CBC's solution files have about eight digits."""
    is_relative: bool = True


APPLICATIONS = (
    Application("oemof.solph", "oemof.solph", ("matplotlib", "openpyxl", "highspy"), True),
    Application("Calliope", "calliope"),
    Application("Switch", "switch-model", ("setuptools<81",), True),
    Application("mpi-sppy", "mpi-sppy", ("mpi4py", "mpich")),
    Application("PyPSA", "pypsa", library="linopy", ours="surfacelp", yardstick="HiGHS"),
    Application(
        "COBRApy", "cobra", (), False, "optlang", "surfacelp", "GLPK", agreement=1e-5, is_relative=False
    ),
)


class Installation:
    """An application and our wheel, in an environment that is made unless `work` has it already.

    Without a wheel, `python` has both, perhaps through PYTHONPATH.
    """

    def __init__(self, application: Application, python: str, wheel: Path | None, work: Path) -> None:
        self.package, self.folder = application.package, work / application.package
        self.folder.mkdir(exist_ok=True)
        self.python, self.environment = Path(python), dict(os.environ)
        if wheel is not None:
            self.python, self.environment = self.folder / "env" / "bin" / "python", CLEAN
            if not self.python.exists():
                run(python, "-m", "venv", self.folder / "env", cwd=work)
            self.pip("install", self.package, *application.also, f"{wheel}[{application.library.lower()}]")
            self.pip("install", "--force-reinstall", "--no-deps", wheel)
        self.sources = self.folder / "sources"
        if application.examples_in_sources:
            self.sources = self.unpacked_sources()

    def pip(self, *arguments: object) -> None:
        run(self.python, "-m", "pip", *arguments, cwd=self.folder)

    def version(self, package: str) -> str:
        code = f"from importlib.metadata import version; print(version({package!r}))"
        return subprocess.check_output([self.python, "-c", code], env=self.environment, text=True).strip()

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
        options = {"env": self.environment | {"MPLBACKEND": "Agg"}, "timeout": PATIENCE_SECONDS, "text": True}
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


def judge(application: Application, installation: Installation, example: str) -> tuple[str, float, object]:
    """The verdict, the greatest difference of the values, and what to print."""
    ours = installation.ask(example, application.ours)
    if isinstance(ours, str) and REFUSAL in ours:
        return "not an LP", 0.0, ours.partition(", and surfacelp")[0]
    theirs = installation.ask(example, application.yardstick.lower())
    if isinstance(theirs, str):
        return "left out", 0.0, f"with {application.yardstick}: {theirs}"
    if isinstance(ours, str) or not ours or len(ours) != len(theirs):
        return "FAILED", 0.0, ours

    def apart(pair: tuple[float, float]) -> float:
        difference = abs(pair[0] - pair[1]) / (max(1.0, abs(pair[1])) if application.is_relative else 1.0)
        return math.inf if math.isnan(difference) else difference

    worst = max(zip(ours, theirs, strict=True), key=apart)
    detail = f"of {len(ours)} values, {worst[0]} is farthest from {application.yardstick}'s {worst[1]}"
    return "agrees" if apart(worst) <= application.agreement else "FAILED", apart(worst), detail


def check(application: Application, installation: Installation) -> tuple[list[str], bool]:
    """The application's row of the table, and whether it passed."""
    examples, verdicts, worst = installation.ask(), Counter[str](), 0.0
    if isinstance(examples, str):
        sys.exit(f"{application.title} does not list its examples: {examples}")
    for example in examples:
        verdict, difference, detail = judge(application, installation, example)
        print(f"{application.title}, {example}: {verdict}; {detail}", flush=True)
        verdicts[verdict] += 1
        worst = max(worst, difference)
    row = [
        f"{application.title} {installation.version(application.package)}",
        f"{application.library} {installation.version(application.library)}",
        application.yardstick,
        f"{verdicts['agrees']} of {verdicts['agrees'] + verdicts['FAILED']}",
        f"{worst:.0e}",
        str(verdicts["not an LP"]),
        str(verdicts["left out"]),
    ]
    return row, verdicts["agrees"] > 0 and not verdicts["FAILED"]


def publish(rows: list[list[str]], write: bool) -> None:
    """Each row replaces that of the same application, so one can be run again without the others."""
    header = [
        "application",
        "library",
        "beside",
        "examples that agree",
        "greatest difference",
        "not LPs",
        "left out",
    ]
    lines = [f"| {' | '.join(line)} |\n" for line in (header, ["---"] + ["---:"] * (len(header) - 1), *rows)]
    print("", *lines, sep="", end="")
    if write:
        page = ROOT / "docs" / "testing.md"
        before, old, after = re.split(r"<!-- /?applications -->\n", page.read_text(encoding="utf-8"))
        table = "".join({line.split()[1]: line for line in [*old.splitlines(True), *lines]}.values())
        page.write_text(
            f"{before}<!-- applications -->\n{table}<!-- /applications -->\n{after}", encoding="utf-8"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("python", help="an interpreter that they all support: 3.12 or 3.13")
    parser.add_argument("--wheel", type=Path, help="a wheel for that Python, to spare the build")
    parser.add_argument(
        "--installed", action="store_true", help="that Python has surfacelp and the application"
    )
    parser.add_argument("--work", type=Path, help="a folder to work in, which is kept for the next run")
    parser.add_argument("--only", choices=[it.package for it in APPLICATIONS])
    parser.add_argument("--write", action="store_true", help="put these rows into docs/testing.md")
    options = parser.parse_args()
    chosen = [it for it in APPLICATIONS if options.only in (None, it.package)]
    if any(it.yardstick == "CBC" for it in chosen) and shutil.which("cbc") is None:
        sys.exit("CBC's program, cbc, is not on the PATH. Debian's package is coinor-cbc.")
    python = os.path.abspath(options.python) if os.sep in options.python else options.python
    with tempfile.TemporaryDirectory() as temporary:
        work = (options.work or Path(temporary)).resolve()
        work.mkdir(exist_ok=True)
        if options.wheel is None and not options.installed:
            run(python, "-m", "pip", "wheel", "--no-deps", "--wheel-dir", temporary, ROOT, cwd=work)
        wheel = (
            None if options.installed else (options.wheel or next(Path(temporary).glob("*.whl"))).resolve()
        )
        checked = [check(it, Installation(it, python, wheel, work)) for it in chosen]
    publish([row for row, _ in checked], options.write)
    sys.exit(not all(passed for _, passed in checked))


if __name__ == "__main__":
    main()
