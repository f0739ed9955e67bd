"""Feed damaged files to the readers, under caps on memory and time. Needs a POSIX system.

    python fuzz/parsers.py mps lp mtx start basis --seconds 1200 --seed 1

Anything but a result or an InputError is a fault, and so is a problem that does not survive being
written and read again. Case k depends only on the seed and on k: `--first k --cases 1` repeats it.
The files of a fault are kept, and the exit status is 1.
"""

import argparse
import bz2
import faulthandler
import gzip
import itertools
import lzma
import multiprocessing
import random
import re
import resource
import shutil
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

import surfacelp
from surfacelp.formats import read_start, source, write_solution

CASES = Path(__file__).resolve().parent.parent / "tests" / "formats"
SUFFIXES = {"mps": ["mps"], "lp": ["lp"], "mtx": ["mtx"], "start": ["json", "csv"], "basis": ["bas"]}
BESIDE_A_PROBLEM = {"start": read_start, "basis": surfacelp.read_basis}
SECONDS_PER_CASE = 10
# Some cases are read in small blocks, so that statements and characters are cut as in large files.
WHOLE, BLOCK_COUNTS = source.BLOCK_BYTES, (0, 0, 4, 30)
ROUND_TRIP_SHARE = 0.1
KEYWORDS = b"""
    NAME OBJSENSE OBJNAME MAX ROWS COLUMNS RHS RANGES BOUNDS ENDATA QUADOBJ SOS LAZYCONS N L G E
    XL XU LL UL BS UP LO FX FR MI PL BV LI UI SC 'MARKER' 'INTORG' 'INTEND' $ * % \\ *SENSE:Maximize
    min max st s.t. bounds free general binary semi-continuous end + - <= >= = : -> [ ] ^ ( , ;
    :: /* // x/2 $x
    0 -0 1 -1 2 . 1e 1D5 1,5 inf -inf nan 1e20 -1e30 1e308 -1e308 1e999 5e-324 2147483648 499999999
    null {} " symmetric array
"""
WORDS = [*KEYWORDS.split(), b"9" * 5000, b"\n", b"\r", b"\0", b"\xff", "стол\xa0".encode()]
SAVES: list[Callable[[bytes], bytes]] = [
    gzip.compress,
    bz2.compress,
    lambda data: lzma.compress(data, preset=0),
    lambda data: data.decode("latin-1").encode("utf-16"),
]
SAMPLE = surfacelp.Problem(
    [3, 0, -1.5, 1e-7],
    [[1, 2, 0, 0], [1, 0, 1, 0], [0, 0, -4, 1], [0, 1, 0, 0.1], [1, 1, 1, 1]],
    row_lower=[None, 1, -1, -0.7, None],
    row_upper=[5, None, -1, 0.6, None],
    col_lower=[0, None, None, 2],
    col_upper=[4, None, -1, 2],
    sense="max",
    offset=6,
    row_names=["hours", "2nd", "balance", "band", "total"],
    col_names=["chair", "oak top", "=shift", "стол"],
)

Files = dict[str, bytes]


def samples(parser: str, folder: Path) -> list[Files]:
    """Sound inputs. Each is a set of files, of which the first is the one to name."""
    found = []
    for suffix in SUFFIXES[parser]:
        path = folder / f"case.{suffix}"
        if parser == "start":
            write_solution(SAMPLE, surfacelp.Result(surfacelp.Status.OPTIMAL, "", 1, np.ones(4)), path)
        elif parser == "basis":
            surfacelp.write_basis(
                SAMPLE, surfacelp.Basis(np.int8([0, 0, 2, 1]), np.int8([2, 0, 1, 0, 0])), path
            )
        else:
            surfacelp.write(SAMPLE, path)
        found.append({file.name: file.read_bytes() for file in [path, *sorted(folder.glob("case_*"))]})
        found += [
            {path.name: case.read_bytes()}
            for case in sorted(CASES.glob(f"*/*.{suffix}"))
            if parser in ("mps", "lp")
        ]
    if parser == "start":
        found.append({"case.mtx": b"% point\n4 1\n1\n2\n3\n4\n"})
    # The sample with every feature gets as many turns as the others together.
    return found[:1] * (len(found) - 2) + found


def damage(data: bytes, rng: random.Random) -> bytes:
    """Cut into bytes, words or lines; then drop, replace, add or repeat one."""
    pieces = re.findall(rng.choice([rb"(?s).", rb"\S+|\s+", rb"\S+|\s+", rb".*\n?"]), data) or [b""]
    at, other = rng.randrange(len(pieces)), rng.choice(pieces)
    here, word = pieces[at], rng.choice(WORDS)
    choices = [b"", word, here + word, here + b" " + word, other, here + other, here * 2, rng.randbytes(1)]
    pieces[at] = (
        here * rng.choice([30, 3000]) if rng.random() < 0.01 and len(here) < 99 else rng.choice(choices)
    )
    return b"".join(pieces[: at + 1] if rng.random() < 0.02 else pieces)


def damaged(files: Files, rng: random.Random) -> Files:
    files = dict(files)
    for _ in range(rng.choice([1, 1, 2, 3, 8])):
        name = rng.choice([*files, *list(files)[:1] * 3])
        files[name] = damage(files[name], rng)
    if rng.random() < 0.05:
        saved = rng.choice(SAVES)(files[name])
        files[name] = damage(saved, rng) if rng.random() < 0.5 else saved
    return files


def check_round_trip(problem: surfacelp.Problem, path: Path) -> None:
    surfacelp.write(problem, path)
    copy = surfacelp.read(path)
    fields = ("c", "row_lower", "row_upper", "col_lower", "col_upper", "sense", "offset")
    assert all(np.array_equal(getattr(copy, field), getattr(problem, field)) for field in fields)
    assert (copy.A != problem.A).nnz == 0


def run_case(parser: str, files: Files, folder: Path, rng: random.Random) -> bool:
    """Return whether the input was accepted."""
    for name, data in files.items():
        (folder / name).write_bytes(data)
    path, blocks = folder / next(iter(files)), rng.choice(BLOCK_COUNTS)
    source.BLOCK_BYTES = 8 + 4 * (max(map(len, files.values())) // (4 * blocks)) if blocks else WHOLE
    try:
        reader = BESIDE_A_PROBLEM.get(parser)
        result = reader(path, SAMPLE) if reader else surfacelp.read(path, rng.random() < 0.5)
    except surfacelp.InputError as error:
        assert str(folder) in str(error), f"the message names no file: {error}"
        return False
    if isinstance(result, surfacelp.Problem) and rng.random() < ROUND_TRIP_SHARE:
        check_round_trip(result, folder / f"copy.{rng.choice(['mps', 'lp', 'mtx'])}")
    return True


def fuzz(parser: str, options: argparse.Namespace, folder: Path, current: Any) -> None:
    """Run cases until the first fault, which ends this process. `current` tells the parent which it was."""
    if options.megabytes:
        resource.setrlimit(resource.RLIMIT_AS, (options.megabytes << 20,) * 2)
    warnings.simplefilter("error")
    warnings.simplefilter("ignore", UserWarning)
    faulthandler.enable()
    sound, deadline, outcomes = samples(parser, folder), time.monotonic() + options.seconds, [0, 0]
    for case in itertools.islice(itertools.count(options.first), options.cases):
        if time.monotonic() > deadline:
            break
        current.value, rng = case, random.Random(f"{options.seed} {case}")
        faulthandler.dump_traceback_later(SECONDS_PER_CASE, exit=True)
        outcomes[run_case(parser, damaged(rng.choice(sound), rng), folder, rng)] += 1
    faulthandler.cancel_dump_traceback_later()
    print(f"{parser}: {sum(outcomes)} cases, {outcomes[1]} read, {outcomes[0]} refused, no fault")


def main() -> int:
    command = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    command.add_argument("parsers", nargs="+", choices=SUFFIXES)
    command.add_argument("--seconds", type=float, default=60, help="time for each parser")
    command.add_argument("--cases", type=int, help="stop after this many cases")
    command.add_argument("--seed", type=int, default=1)
    command.add_argument("--first", type=int, default=0, help="the number of the first case")
    command.add_argument(
        "--megabytes", type=int, default=2048, help="cap on memory; 0 for none, as sanitizers need"
    )
    options, faults = command.parse_args(), 0
    for parser in options.parsers:
        folder, current = Path(tempfile.mkdtemp(prefix=f"fuzz-{parser}-")), multiprocessing.RawValue("q")
        worker = multiprocessing.Process(target=fuzz, args=(parser, options, folder, current))
        worker.start()
        worker.join()
        if worker.exitcode:
            faults += 1
            print(
                f"{parser}: FAULT at --seed {options.seed} --first {current.value}; its files are in {folder}"
            )
        else:
            shutil.rmtree(folder)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
