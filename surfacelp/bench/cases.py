"""The problems of a comparison, and their known optima."""

import csv
import io
import math
from collections import Counter
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from surfacelp.errors import InputError
from surfacelp.formats import read
from surfacelp.formats.output import suffixes
from surfacelp.formats.source import FileError, load, quote
from surfacelp.paths import as_path
from surfacelp.problem import Problem

_OPTIMA = "optima.csv"


@dataclass(frozen=True)
class Case:
    name: str
    load: Callable[[], Problem]
    optimum: float | None = None


def file_cases(paths: Iterable[str], relax: bool, optima: str | None = None) -> list[Case]:
    """A case for each file, and for each problem file in each folder and below it.

    Optima come from the file `optima`, or else from an optima.csv beside each problem.
    """
    files = list(dict.fromkeys(file for path in paths for file in _problem_files(as_path(path))))
    tables = {file: as_path(optima) if optima else file.with_name(_OPTIMA) for file in files}
    known = {table: _read_optima(table) for table in set(tables.values()) if optima or table.is_file()}
    stems = Counter(map(_stem, files))
    return [
        Case(
            _stem(file) if stems[_stem(file)] == 1 else str(file),
            partial(read, file, relax),
            known.get(tables[file], {}).get(_stem(file)),
        )
        for file in files
    ]


def _problem_files(path: Path) -> list[Path]:
    if not path.exists():
        raise InputError(f"Cannot read {path}: No such file or directory")
    if not path.is_dir():
        return [path]
    files = sorted(file for file in path.rglob("*") if file.is_file() and not file.name.startswith("."))
    # A Matrix Market problem is a set of files, of which the matrix is the one with costs beside it.
    stems = {(file.parent, _stem(file)) for file in files}
    problems = [
        file
        for file in files
        if suffixes(file)[0] in (".mps", ".lp")
        or (suffixes(file)[0] == ".mtx" and (file.parent, f"{_stem(file)}_c") in stems)
    ]
    if not problems:
        raise InputError(f"The folder {path} holds no problem in .mps, .lp or .mtx")
    return problems


def _stem(file: Path) -> str:
    return file.name[: len(file.name) - len("".join(suffixes(file)))] or file.name


def _read_optima(path: Path) -> dict[str, float]:
    reader = csv.DictReader(io.StringIO(load(path).text, newline=""), skipinitialspace=True)
    optima = {}
    try:
        reader.fieldnames = [heading.strip().lower() for heading in reader.fieldnames or ()]
        if not {"name", "objective"} <= set(reader.fieldnames):
            raise ValueError("a table of optima needs the headings name and objective, with commas between")
        for row in reader:
            if None in row:
                raise ValueError("more cells than headings; is there a decimal comma?")
            if row["name"] and (text := (row["objective"] or "").strip()):
                optima[row["name"].strip()] = _finite(text)
    except (ValueError, csv.Error) as error:
        raise FileError(f"{path}, line {reader.line_num}: {error}") from None
    return optima


def _finite(text: str) -> float:
    with suppress(ValueError):
        if math.isfinite(value := float(text)):
            return value
    raise ValueError(f"the objective {quote(text)} is not a finite number")
