"""Install the last commit into clean environments, as a stranger would, and use it there.

    python tools/check_installs.py python3.11 python3.12 python3.13

The Pythons take turns at the sources: a wheel, the sdist, a git URL. Each environment is tried with no
extras and then with all. The first Python builds its wheel with the lowest build requirements, and also runs
the tests on it with every direct dependency at its lower bound. Needs Linux or macOS.
"""

import argparse
import itertools
import os
import re
import subprocess
import sys
import tarfile
import tempfile
import tomllib
import zipfile
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
SOURCES = ("wheel", "sdist", "git")
GENERATED = {"surfacelp/_cyutility.so", "surfacelp/kernel/tolerances.pxd"}
# Neither the caller's packages nor the caller's data may help an install to pass.
CLEAN = {
    name: value
    for name, value in os.environ.items()
    if not name.startswith(("PYTHON", "SURFACELP", "VIRTUAL_ENV"))
} | {"PIP_DISABLE_PIP_VERSION_CHECK": "1"}


class CheckError(Exception):
    """An install, or a use of it, went wrong."""


def run(*command: object, cwd: Path, fails: bool = False) -> str:
    words = list(map(str, command))
    done = subprocess.run(words, cwd=cwd, env=CLEAN, text=True, capture_output=True)
    if bool(done.returncode) != fails:
        raise CheckError(f"{' '.join(words)} ended with {done.returncode}:\n{done.stdout}{done.stderr}")
    return done.stderr if fails else done.stdout


def at_lower_bounds(requirements: list[str]) -> list[str]:
    return [text.replace(">=", "==") for text in requirements if not text.startswith("surfacelp")]


def expect_files(archive: Path, found: set[str], wanted: set[str]) -> None:
    if found != wanted:
        raise CheckError(
            f"{archive.name} lacks {sorted(wanted - found)} and has stray {sorted(found - wanted)}"
        )
    print(f"{archive.name}: the {len(found)} files expected, {archive.stat().st_size / 1e6:.1f} MB")


class Environment:
    def __init__(self, python: str, work: Path) -> None:
        self.folder = Path(tempfile.mkdtemp(dir=work, prefix="env-"))
        self.bin = self.folder / "bin"
        run(python, "-m", "venv", self.folder, cwd=work)
        self.name = self.run("python", "--version").strip()

    def run(self, program: str, *arguments: object) -> str:
        return run(self.bin / program, *arguments, cwd=self.folder)

    def install(self, *requirements: object) -> None:
        self.run("pip", "install", "--no-compile", *requirements)


class Release:
    """A clone of the last commit, and what is built from it."""

    def __init__(self, work: Path, oldest: str) -> None:
        self.work, self.clone, self.oldest = work, work / "clone", oldest
        run("git", "clone", ROOT, self.clone, cwd=work)
        self.tracked = set(run("git", "ls-files", cwd=self.clone).splitlines())
        self.settings = tomllib.loads((self.clone / "pyproject.toml").read_text())
        self.builder = cache(self._builder)
        self.source = cache(lambda kind, python: getattr(self, kind)(python))

    def _builder(self, python: str) -> Environment:
        builder = Environment(python, self.work)
        cmake = re.findall(r"VERSION ([\d.]+)", (self.clone / "CMakeLists.txt").read_text())[0]
        tools = self.settings["build-system"]["requires"]
        # The oldest releases have no wheels for the newer Pythons.
        lowest = [*at_lower_bounds(tools), f"cmake=={cmake}.*"]
        builder.install("build", "ninja", *(lowest if python == self.oldest else [*tools, "cmake"]))
        return builder

    def build(self, kind: str, python: str) -> Path:
        builder = self.builder(python)
        builder.run("python", "-m", "build", "--no-isolation", f"--{kind}", "--outdir", kind, self.clone)
        return next((builder.folder / kind).iterdir())

    def git(self, python: str) -> str:
        return f"git+{self.clone.as_uri()}"

    def sdist(self, python: str) -> Path:
        path = self.build("sdist", python)
        with tarfile.open(path) as archive:
            found = {member.name.partition("/")[2] for member in archive if member.isfile()}
        wanted = {name for name in self.tracked if not name.startswith((".ci/", ".github/"))}
        expect_files(path, found, wanted | {"PKG-INFO"})
        return path

    def wheel(self, python: str) -> Path:
        path = self.build("wheel", python)
        with zipfile.ZipFile(path) as archive:
            names = [name for name in archive.namelist() if ".dist-info/" not in name and name[-1] != "/"]
        shipped = (name for name in self.tracked if name.startswith(("surfacelp/", "plugins/", "adapters/")))
        wanted = {re.sub(r"^(plugins|adapters)/", "", name) for name in shipped}
        wanted |= {name.replace(".pyx", ".so") for name in wanted} | GENERATED
        expect_files(path, {re.sub(r"\.(cpython-.*|abi3)\.so$", ".so", name) for name in names}, wanted)
        return path


def check_install(release: Release, python: str, kind: str) -> None:
    environment, probe = Environment(python, release.work), release.clone / "tools" / "try_install.py"
    environment.install(release.source(kind, python))
    print(f"{environment.name}, {kind}, no extras:", environment.run("python", probe, "none").strip())
    refusal = run(environment.bin / "python", "-c", "import surfacelp", cwd=release.clone, fails=True)
    if "Start Python outside the checkout" not in refusal:
        raise CheckError(f"Python started in the checkout gave no advice:\n{refusal}")
    # pip reads the extras from the copy that is installed, so nothing is built again.
    environment.install("surfacelp[all]")
    print(f"{environment.name}, {kind}, all extras:", environment.run("python", probe, "all").strip())


def check_lower_bounds(release: Release, python: str) -> None:
    project = release.settings["project"]
    groups = [project["dependencies"], *project["optional-dependencies"].values()]
    lowest = at_lower_bounds([text for group in groups for text in group])
    environment = Environment(python, release.work)
    environment.install(release.source("wheel", python), *lowest)
    report = environment.run("pytest", "-q", "-n", "auto", release.clone / "tests")
    pins = ", ".join(text.partition(";")[0] for text in lowest if "==" in text)
    print(f"{environment.name}, {pins}: {report.splitlines()[-1]}")


def passes(check: Callable[[], None]) -> bool:
    try:
        check()
    except CheckError as error:
        print("FAILED:", error)
        return False
    return True


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("pythons", nargs="+", metavar="PYTHON", help="an interpreter; the oldest first")
    parser.add_argument("--every", action="store_true", help="try every source on every Python")
    parser.add_argument("--work", type=Path, help="a new folder to work in, which is kept")
    options = parser.parse_args()
    pythons = [os.path.abspath(name) if os.sep in name else name for name in options.pythons]
    turns = range(max(len(pythons), len(SOURCES)))
    pairs = [(pythons[i % len(pythons)], SOURCES[i % len(SOURCES)]) for i in turns]
    if options.every:
        pairs = list(itertools.product(pythons, SOURCES))
    with tempfile.TemporaryDirectory() as temporary:
        work = (options.work or Path(temporary)).resolve()
        work.mkdir(exist_ok=True)
        release = Release(work, pythons[0])
        checks = [partial(check_lower_bounds, release, pythons[0])]
        checks += [partial(check_install, release, python, kind) for python, kind in pairs]
        outcomes = [passes(check) for check in checks]
    sys.exit(not all(outcomes))


if __name__ == "__main__":
    main()
