"""Read a start point: a Matrix Market vector, or a solution in JSON or CSV."""

import json
import re
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from surfacelp.arrays import FloatArray
from surfacelp.formats.mtx import are_slacks, read_vector
from surfacelp.formats.output import suffixes
from surfacelp.formats.solution import TEXT_MARK, VERSION
from surfacelp.formats.source import FileError, Source, load, quote
from surfacelp.formats.tables import finite, table_rows, tidy
from surfacelp.paths import PathLike
from surfacelp.problem import Problem, col_labels, require_problem

# The place for a message, a variable's name, and its value as the file has it.
_Entry = tuple[str, str, Any]


def read_start(path: PathLike, problem: Problem) -> FloatArray:
    """Read a point of `problem`, to pass to `solve` as `start`.

    JSON and CSV give every variable by name. A Matrix Market vector gives them in order, and may
    leave out slack columns at the end.
    """
    require_problem(problem)
    source = load(path, verbatim=True)
    suffix = suffixes(source.path)[0]
    if suffix == ".json" or re.match(rb"\s*[{\[]", source.data):
        return _by_name(source, _json_entries(source), problem)
    if suffix != ".csv" and re.match(rb"\s*[%\d]", source.data):
        return _with_slacks(source, read_vector(source.file), problem)
    return _by_name(source, _csv_entries(source), problem)


def _with_slacks(source: Source, given: FloatArray, problem: Problem) -> FloatArray:
    k, n = len(given), len(problem.c)
    slacks = problem.A[:, min(k, n) :]
    rows = slacks.indices
    if k > n or not are_slacks(slacks) or (problem.row_lower[rows] != problem.row_upper[rows]).any():
        raise FileError(f"{source.path} has {k} values, but the problem has {n} columns")
    with np.errstate(over="ignore", invalid="ignore"):
        point = np.append(given, (problem.row_lower - problem.A[:, :k] @ given)[rows] / slacks.data)
    if not np.isfinite(point).all():
        raise FileError(
            f"{source.path} has values so large that column {np.isfinite(point).argmin()} is not finite"
        )
    return point


def _by_name(source: Source, entries: Iterable[_Entry], problem: Problem) -> FloatArray:
    names = col_labels(problem)
    columns, point = {name: j for j, name in enumerate(names)}, np.full(len(names), np.nan)
    alike = {tidy(name): j for name, j in columns.items()}
    for place, name, value in entries:
        j = columns.get(name, alike.get(tidy(name)))
        if j is None:
            page = source.file.code_page
            hint = f" (the file is not UTF-8, and was read as {page})" if page else ""
            raise FileError(f"{place}: the problem has no variable {quote(name)}{hint}")
        if not np.isnan(point[j]):
            raise FileError(f"{place}: {quote(name)} is given twice")
        point[j] = finite(place, f"the value of {quote(name)}", value)
    missing = np.flatnonzero(np.isnan(point))
    if len(missing):
        others = f" and {len(missing) - 1} more" if len(missing) > 1 else ""
        raise FileError(f"{source.path} has no value for {quote(names[missing[0]])}{others}")
    return point


def _require_version(place: str, version: Any) -> None:
    if finite(place, "the value of 'version'", version) != VERSION:
        raise FileError(f"{place}: this surfacelp reads version {VERSION} of solutions, and not {version}")


def _json_entries(source: Source) -> Iterator[_Entry]:
    """Take "x" of a solution, or an object that maps names to values."""
    place = str(source.path)
    try:
        # Objects stay tuples of pairs, in which a repeated name is not lost.
        pairs = json.loads(source.text, object_pairs_hook=tuple, parse_int=float)
    except json.JSONDecodeError as error:
        raise FileError(f"{place}, line {error.lineno}: this is not valid JSON: {error.msg}") from None
    except RecursionError:
        raise FileError(f"{place}: this JSON is nested too deeply") from None
    document = dict(pairs) if isinstance(pairs, tuple) else {}
    if "x" in document and not isinstance(document["x"], float | str):
        _require_version(place, document.get("version", VERSION))
        pairs = document["x"]
    if not isinstance(pairs, tuple):
        raise FileError(f'{place} holds no point: "x" must map each variable\'s name to its value')
    return ((place, name, value) for name, value in pairs)


def _csv_entries(source: Source) -> Iterator[_Entry]:
    """Take the columns of a solution, or any table with the headings name and value."""
    for place, row in table_rows(source, ("name", "value"), "a start point"):
        kind, name = row.get("kind", "column").strip().lower(), row.get("name", "")
        if kind == "version":
            _require_version(place, row.get("value", ""))
        elif kind == "column":
            yield place, name.removeprefix(TEXT_MARK), row.get("value", "")
        elif kind.partition(":")[0] not in ("status", "objective", "row", "gave_way", "infeasibility"):
            raise FileError(f"{place}: the kind is {quote(kind)}, but a variable's must be 'column'")
