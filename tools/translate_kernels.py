"""The first half of the build: turns each .pyx that has changed into C.

Cython takes longer to start than to translate a typical kernel, so a few workers share all the files.

    python tools/translate_kernels.py OUTPUT_FOLDER [--checked] KERNEL...
"""

import argparse
import gc
import os
import runpy
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

from Cython.Build.Dependencies import DependencyTree
from Cython.Build.SharedModule import generate_shared_module
from Cython.Compiler import Main, Options

ROOT = Path(__file__).parents[1]
# Cython's code for memoryviews is longer than most kernels, so they share one copy.
SHARED = "surfacelp._cyutility"
# Binding gives functions their signatures, and slows the build. Kernels with public classes turn it on.
DIRECTIVES = {"wraparound": False, "cdivision": True, "auto_pickle": False, "binding": False}
UNCHECKED = {"boundscheck": False, "initializedcheck": False}


def write_tolerances(path: Path) -> None:
    """Declare each number of tolerances.py as a C constant whose name in C is its own digits."""
    values = runpy.run_path(str(ROOT / "surfacelp" / "kernel" / "tolerances.py"))
    lines = [f'    const double {name} "({x!r})"\n' for name, x in values.items() if isinstance(x, float)]
    text = "".join(["# Written by the build from tolerances.py.\ncdef extern from *:\n", *lines])
    if not path.exists() or path.read_text() != text:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)


def module_of(kernel: str) -> str:
    return kernel.removeprefix("plugins/").removesuffix(".pyx").replace("/", ".")


def c_file(folder: Path, kernel: str) -> Path:
    return folder / f"{module_of(kernel).replace('.', '_')}.c"


def options(folder: Path, checked: bool, **more: object) -> Options.CompilationOptions:
    return Options.CompilationOptions(
        Options.default_options,
        language_level=3,
        include_path=[str(ROOT), str(ROOT / "plugins"), str(folder / "include")],
        compiler_directives=DIRECTIVES | ({} if checked else UNCHECKED),
        **more,
    )


def translate(folder: Path, checked: bool, kernel: str) -> bool:
    """Return whether it worked. Cython has printed its errors if not."""
    gc.disable()  # the collector would spend a third of the time on syntax trees that are still in use
    output = c_file(folder, kernel)
    settings = options(folder, checked, output_file=str(output), shared_utility_qualified_name=SHARED)
    failed = Main.compile(kernel, settings, full_module_name=module_of(kernel)).num_errors
    gc.collect(0)
    if failed:
        output.unlink(missing_ok=True)
    return not failed


def out_of_date(folder: Path, checked: bool, kernels: list[str]) -> list[str]:
    tree = DependencyTree(Main.Context.from_options(options(folder, checked)), quiet=True)
    return [
        kernel
        for kernel in kernels
        if not c_file(folder, kernel).exists()
        or c_file(folder, kernel).stat().st_mtime
        < max(map(os.path.getmtime, {__file__, *tree.all_dependencies(kernel)}))
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--checked", action="store_true", help="keep the bounds checks")
    parser.add_argument("kernels", nargs="+")
    given = parser.parse_args()
    write_tolerances(given.folder / "include" / "surfacelp" / "kernel" / "tolerances.pxd")
    if not (shared := given.folder / "_cyutility.c").exists():
        generate_shared_module(options(given.folder, given.checked, shared_c_file_path=str(shared)))
    kernels = sorted(out_of_date(given.folder, given.checked, given.kernels), key=os.path.getsize)[::-1]
    workers = int(os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or min(os.cpu_count() or 1, 8))
    with ProcessPoolExecutor(max(1, min(workers, len(kernels)))) as pool:
        sys.exit(not all(list(pool.map(partial(translate, given.folder, given.checked), kernels))))


if __name__ == "__main__":
    main()
