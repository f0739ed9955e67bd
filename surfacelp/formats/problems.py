"""Read and write problems, choosing the format."""

import re
import warnings

from surfacelp.errors import InputError
from surfacelp.formats.lp import read_lp
from surfacelp.formats.lp_writer import write_lp
from surfacelp.formats.mps import read_mps
from surfacelp.formats.mps_writer import write_mps
from surfacelp.formats.mtx import read_mtx
from surfacelp.formats.mtx_writer import write_mtx
from surfacelp.formats.notes import read_notes
from surfacelp.formats.output import suffixes
from surfacelp.formats.portable import restore
from surfacelp.formats.source import FileError, Source, load, quote
from surfacelp.paths import PathLike, as_path
from surfacelp.problem import Problem, replace

_WRITERS = {".mps": write_mps, ".lp": write_lp, ".mtx": write_mtx}
# The first word that is not in a comment tells the format.
_OPENING = re.compile(
    rb"(?:\s|[*\\%][^\r\n]*+)*+"
    rb"(?:(?P<mps>name|rows|objsense)\b|(?P<lp>(?:min|max)(?:imi[sz]e|imum)?)\b|(?P<mtx>\d++[ \t]++\d))",
    re.IGNORECASE,
)


def read(path: PathLike, relax: bool = False) -> Problem:
    """Read a problem from an MPS, CPLEX LP or Matrix Market file, plain or compressed (gzip, bzip2, xz).

    Integer variables are an error unless `relax` is true, which makes them continuous.
    Whatever is left out, or could be read in another way, gets a warning.
    """
    source = load(path)
    try:
        problem = _parse(source, relax)
    except FileError:
        raise
    except InputError as error:
        # The problem's own checks, of a sum that overflows for one, do not know the file.
        raise FileError(f"{source.path}: {error}") from None
    for message in source.warnings + _guessed_names(source, problem):
        warnings.warn(message, stacklevel=2)
    return problem


def write(problem: Problem, path: PathLike) -> None:
    """Write a problem, atomically, as its suffix says: .mps, .lp or .mtx, then perhaps .gz, .bz2 or .xz.

    `read` gives the same problem back. Names that the format cannot hold get a warning.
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


def _parse(source: Source, relax: bool) -> Problem:
    opening = _OPENING.match(source.data)
    suffix = suffixes(source.path)[0]
    if opening and not (opening.lastgroup == "mtx" and suffix in _WRITERS):
        suffix = f".{opening.lastgroup}"
    if suffix == ".mps":
        return restore(read_mps(source, relax), read_notes(source, "*"))
    if suffix == ".lp":
        return restore(read_lp(source, relax), read_notes(source, "\\"))
    if suffix == ".mtx":
        return read_mtx(source)
    raise FileError(f"{source.path} is in none of the formats that surfacelp reads: .mps, .lp and .mtx")


def _guessed_names(source: Source, problem: Problem) -> list[str]:
    """A code page changes nothing but the spelling of names."""
    names = (problem.col_names or []) + (problem.row_names or []) if source.code_page else []
    if doubtful := next((name for name in names if not name.isascii()), None):
        return [
            f"{source.path} is not UTF-8, so it was read as {source.code_page}. "
            f"If names such as {quote(doubtful)} look wrong, save it as UTF-8."
        ]
    return []
