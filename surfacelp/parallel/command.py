"""The command that starts ranks."""

import os
import shutil
import subprocess
import sys
import sysconfig
from contextlib import suppress
from functools import cache

from surfacelp.errors import InputError, MissingExtraError, import_extra

_RANKS = "{ranks}"
# Debian and its kin give each MPI's launcher a name of its own, and the plain name to one of them.
_DEFAULT_NAMES = ("mpiexec", "mpiexec.mpich", "mpiexec.openmpi")
_OPEN_MPI_WORDS = (b"Open MPI", b"OpenRTE")
_SAY_LIBRARY = "import mpi4py; mpi4py.rc.initialize = False; from mpi4py import MPI; print(MPI.get_vendor())"
_ANSWER_SECONDS = 20


def rank_command(ranks: int, launcher: list[str] | None, modules: list[str]) -> list[str]:
    """The first of `modules` has the ranks' `main`. They import the rest while the caller prepares."""
    if sys.platform == "win32":
        raise InputError("Launching ranks needs Linux or macOS; under your own mpiexec, pass comm=")
    import_extra("mpi4py", "mpich")  # the package alone does not start MPI
    program, *arguments = launcher or ["mpiexec"]
    if not any(_RANKS in word for word in arguments):
        arguments += ["-n", _RANKS]
    arguments = [word.replace(_RANKS, str(ranks)) for word in arguments]
    # -P keeps the working folder, which may be a checkout without its kernels, off the path.
    rank = [sys.executable, "-P", "-m", "surfacelp.parallel.rank_main", *modules]
    return [_default_mpiexec() if launcher is None else _given(program), *arguments, *rank]


def _folders() -> list[str]:
    """Beside the interpreter comes first: its environment may be inactive, and has the matching mpiexec."""
    return [os.path.dirname(sys.executable), sysconfig.get_path("scripts"), *os.get_exec_path()]


def _given(program: str) -> str:
    found = shutil.which(program, path=os.pathsep.join(_folders()))
    if found is None:
        raise InputError(f"The launcher {program!r} was not found, or is not executable")
    return found


def _default_mpiexec() -> str:
    """The first launcher that belongs to the MPI which mpi4py loads. No other can start its ranks."""
    paths = (shutil.which(name, path=folder) for folder in _folders() for name in _DEFAULT_NAMES)
    found: dict[str, str] = {}
    for path in filter(None, paths):
        found.setdefault(os.path.realpath(path), path)
    if not found:
        raise MissingExtraError(
            "Ranks need mpiexec, which is neither beside this Python nor on the PATH. Name yours with "
            'launcher=, or, in the surfacelp checkout, run: pip install ".[mpich]"'
        )
    first = next(iter(found.values()))
    if len(found) == 1:
        return first
    wanted = _says_open_mpi(sys.executable, "-P", "-c", _SAY_LIBRARY)
    return next((path for path in found.values() if _says_open_mpi(path, "--version") == wanted), first)


@cache
def _says_open_mpi(*command: str) -> bool:
    with suppress(OSError, subprocess.TimeoutExpired):
        said = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, timeout=_ANSWER_SECONDS)
        return any(word in said.stdout for word in _OPEN_MPI_WORDS)
    return False
