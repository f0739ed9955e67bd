"""Installs a wheel into another platform's Python, and runs the tests there."""

import os
import shutil
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

from cross import host
from cross.targets import Runnable

EXTRAS = ("pyomo", "pulp", "highs")
TOOLS = ("pip", "pytest>=9.0", "pytest-xdist", "parameterized", "hypothesis")
# The tests read these beside them. With no package there, only the installed one can be imported.
COPIED = ("tests", "docs", "fuzz", "README.md", "pyproject.toml")


def requirements(target: Runnable) -> list[str]:
    extras = [text for extra in EXTRAS for text in host.PROJECT["optional-dependencies"][extra]]
    return [*host.PROJECT["dependencies"], *extras, *TOOLS, *target.more_requirements]


def run_python(target: Runnable, *arguments: object, **variables: str) -> int:
    """Wine's Python cannot write to a file or a terminal of this machine, so it gets a pipe."""
    own = ("PYTHON", "OPENBLAS", "PIP_", "VIRTUAL_ENV")
    clean = {name: value for name, value in os.environ.items() if not name.startswith(own)}
    with subprocess.Popen(
        list(map(str, [*target.python(), *arguments])),
        cwd=target.folder / "copy",
        env=clean | target.environment() | variables,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
    ) as process:
        assert process.stdout is not None
        os.set_blocking(process.stdout.fileno(), False)
        # Wine's services inherit the pipe, so its end does not tell when Python has ended.
        while True:
            has_ended = ended_within(process, 0.5)
            while text := process.stdout.read():
                sys.stdout.buffer.write(text)
            sys.stdout.flush()
            if has_ended:
                return process.returncode


def ended_within(process: subprocess.Popen[bytes], seconds: float) -> bool:
    try:
        process.wait(seconds)
    except subprocess.TimeoutExpired:
        return False
    return True


def copy_tests(target: Runnable) -> None:
    shutil.rmtree(copy := target.folder / "copy", ignore_errors=True)
    copy.mkdir()
    for name in COPIED:
        if (host.ROOT / name).is_dir():
            shutil.copytree(host.ROOT / name, copy / name, ignore=shutil.ignore_patterns("__pycache__"))
        else:
            shutil.copy(host.ROOT / name, copy)


def install(target: Runnable, wheel: Path) -> None:
    print(f"Installing {wheel.name}", flush=True)
    options = ["--quiet", "--no-index", "--no-deps", "--no-compile", "--force-reinstall"]
    quiet = ["--disable-pip-version-check", "--no-warn-script-location", "--root-user-action=ignore"]
    if run_python(target, "-m", "pip", "install", *options, *quiet, target.path_of(wheel)):
        sys.exit("The wheel could not be installed.")
    for package in target.site_packages.glob("surfacelp*"):
        host.byte_compile(package)


def run_tests(target: Runnable, probes: Path, arguments: Sequence[str]) -> int:
    # pytest would rewrite every module of each plugin that it finds, which takes an emulator a minute.
    variables = {"SURFACELP_PROBES": target.path_of(probes), "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
    if data := os.environ.get("SURFACELP_DATA"):
        variables["SURFACELP_DATA"] = target.path_of(Path(data).resolve())
    workers = ["-p", "xdist.plugin", "-n", len(os.sched_getaffinity(0)), "--dist", "worksteal"]
    return run_python(target, "-m", "pytest", "-q", *workers, *arguments, **variables)
