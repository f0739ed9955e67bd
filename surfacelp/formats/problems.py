"""Read and write problems, choosing the format."""

import re
import warnings
from itertools import chain

from surfacelp.errors import InputError
from surfacelp.formats.lp import read_lp
from surfacelp.formats.lp_writer import write_lp
from surfacelp.formats.mps import read_mps
from surfacelp.formats.mps_writer import write_mps
from surfacelp.formats.mtx import read_mtx
from surfacelp.formats.mtx_writer import write_mtx
from surfacelp.formats.output import suffixes
from surfacelp.formats.source import FileError, TextFile
from surfacelp.paths import PathLike, as_path
from surfacelp.problem import Problem, replace

_WRITERS = {".mps": write_mps, ".lp": write_lp, ".mtx": write_mtx}
_COMMENTS = re.compile(rb"(?:\s|[*\\%][^\r\n]*+)*+")
# The first word that is not in a comment tells the format. lp_solve's comments go to the LP reader.
_OPENING = re.compile(
    rb"(?P<mps>name|rows|objsense)\b|(?P<lp>(?:min|max)(?:imi[sz]e|imum)?\b|/[*/])|(?P<mtx>\d++[ \t]++\d)",
    re.IGNORECASE,
)


def read(path: PathLike, relax: bool = False) -> Problem:
    """Read a problem from an MPS, CPLEX LP or Matrix Market file, plain or compressed (gzip, bzip2, xz).

    Integer variables are an error unless `relax` is true, which makes them continuous.
    Whatever is left out, or could be read in another way, gets a warning.
    """
    file = TextFile(path)
    try:
        problem = _parse(file, relax)
    except FileError:
        raise
    except InputError as error:
        # The problem's own checks, of a sum that overflows for one, do not know the file.
        raise FileError(f"{file.path}: {error}") from None
    file.doubt_spelling(chain(problem.col_names or [], problem.row_names or []))
    for message in file.warnings:
        warnings.warn(message, stacklevel=2)
    return problem


def write(problem: Problem, path: PathLike) -> None:
    """Write a problem, atomically, as its suffix says: .mps, .lp or .mtx, then perhaps .gz, .bz2 or .xz.

    `read` gives the same problem back. What other programs will see differently gets a warning.
    """
    if not isinstance(problem, Problem):
        raise InputError(f"write takes a Problem and then a path, but got a {type(problem).__name__} first")
    path = as_path(path)
    writer = _WRITERS.get(suffixes(path)[0])
    if writer is None:
        raise InputError(f"Cannot tell which format to write to {path}: end the name in .mps, .lp or .mtx")
    # A problem's attributes may have been changed since they were checked.
    for message in writer(replace(problem), path):
        warnings.warn(f"{path}: {message}", stacklevel=2)


def _parse(file: TextFile, relax: bool) -> Problem:
    suffix, shown = suffixes(file.path)[0], _format_shown(file)
    if shown and not (shown == "mtx" and suffix in _WRITERS):
        suffix = f".{shown}"
    if suffix == ".mps":
        return read_mps(file, relax)
    if suffix == ".lp":
        return read_lp(file, relax)
    if suffix == ".mtx":
        return read_mtx(file)
    # A damaged or oversized file is better told by that fault.
    for _ in file.blocks():
        pass
    raise FileError(f"{file.path} is in none of the formats that surfacelp reads: .mps, .lp and .mtx")


def _format_shown(file: TextFile) -> str | None:
    for block in file.blocks():
        if text := _COMMENTS.sub(b"", block.data, 1):
            opening = _OPENING.match(text)
            return opening.lastgroup if opening else None
    return None
