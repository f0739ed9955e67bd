"""The command and the environment that start ranks."""

import os
import shutil
import sys
import sysconfig

from surfacelp.errors import InputError, MissingExtraError, import_extra
from surfacelp.parallel.world import BLAS_THREADS

_RANKS = "{ranks}"
# If the caller is itself a rank, these would tie the new ranks to its world.
_OUTER_WORLD = ("PMI_FD", "PMI_PORT", "PMI_ID", "PMI_RANK", "PMI_SIZE", "OMPI_COMM_WORLD_")
# In a young process glibc hands large arrays back to the system at once, and a map loses time on faults.
_KEEP_FREED_MEMORY = {"MALLOC_TRIM_THRESHOLD_": str(1 << 28), "MALLOC_MMAP_THRESHOLD_": str(1 << 25)}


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
    return [_find(program, given=launcher is not None), *arguments, *rank]


def rank_environment() -> dict[str, str]:
    environment = {name: value for name, value in os.environ.items() if not name.startswith(_OUTER_WORLD)}
    environment["PYTHONPATH"] = os.pathsep.join(os.path.abspath(folder) for folder in sys.path)
    # A wrapper's mpiexec looks on the PATH for its own helper programs, and waits for ever without them.
    environment["PATH"] = os.pathsep.join([*os.get_exec_path(), os.path.dirname(sys.executable)])
    return _KEEP_FREED_MEMORY | environment | dict.fromkeys(BLAS_THREADS, "1")


def _find(program: str, given: bool) -> str:
    """Look beside the interpreter first: its environment may be inactive, and has the matching mpiexec."""
    folders = [os.path.dirname(sys.executable), sysconfig.get_path("scripts"), *os.get_exec_path()]
    found = shutil.which(program, path=os.pathsep.join(folders))
    if found is not None:
        return found
    if given:
        raise InputError(f"The launcher {program!r} was not found, or is not executable")
    raise MissingExtraError(
        "Ranks need mpiexec, which is neither beside this Python nor on the PATH. Name yours with launcher=, "
        'or, in the surfacelp checkout, run: pip install ".[mpich]"'
    )
