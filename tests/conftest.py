"""What all the tests share. Cython is compiled against the installed project, as a plugin's author would."""

import gc
import importlib.util
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
SETUP = """
from Cython.Build import cythonize
from setuptools import setup
setup(ext_modules=cythonize("*.pyx", language_level=3, compiler_directives={"cdivision": True}))
"""


def pytest_configure():
    """A shell's background job ignores Ctrl-C, which some tests press."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


def pytest_collection_finish():
    """Otherwise each full garbage collection walks all of the libraries that the tests have imported."""
    gc.freeze()


@pytest.fixture
def no_exact_arithmetic(monkeypatch):
    """A large model cannot fall back on it, so a small one that stands for it may not."""
    monkeypatch.setattr("surfacelp.geometry.exact_simplex._MOST_RANK", 0)


@pytest.fixture(scope="session")
def build_extensions():
    """A function that compiles each .pyx in a folder, in place."""
    if "SURFACELP_PROBES" in os.environ:
        pytest.skip("this emulated platform has no C compiler")
    pytest.importorskip("Cython")
    pytest.importorskip("setuptools")

    def build(folder):
        (folder / "setup.py").write_text(SETUP)
        environment = {name: value for name, value in os.environ.items() if name != "LD_PRELOAD"}
        command = [sys.executable, "setup.py", "build_ext", "--inplace"]
        environment["CFLAGS"] = "-O0 -g0"
        done = subprocess.run(
            [*command, f"--include-dirs={ROOT}"], cwd=folder, env=environment, capture_output=True
        )
        assert done.returncode == 0, (done.stdout + done.stderr).decode(errors="replace")

    return build


@pytest.fixture(scope="session")
def probes(request, tmp_path_factory):
    """The module probes.pyx. For a platform without a compiler, SURFACELP_PROBES names it ready made."""
    library = os.environ.get("SURFACELP_PROBES") or compiled_probes(
        request.getfixturevalue("build_extensions"), tmp_path_factory
    )
    spec = importlib.util.spec_from_file_location("probes", library)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def compiled_probes(build_extensions, tmp_path_factory):
    """Of several workers the first compiles it, and the others wait."""
    base = tmp_path_factory.getbasetemp()
    folder = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "probes"
    try:
        folder.mkdir()
    except FileExistsError:
        while not (folder / "done").exists():
            time.sleep(0.1)
    else:
        try:
            shutil.copy(Path(__file__).with_name("probes.pyx"), folder)
            build_extensions(folder)
        finally:
            (folder / "done").touch()
    return next(path for path in folder.glob("probes.*") if path.suffix in (".so", ".pyd"))
