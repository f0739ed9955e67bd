"""Write a result as JSON or CSV, under the problem's names."""

import csv
import io
import json
import math
from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

import numpy as np

from surfacelp.arrays import FloatArray
from surfacelp.errors import InputError
from surfacelp.formats.output import suffixes, write_lines
from surfacelp.paths import PathLike, as_path
from surfacelp.problem import Problem, col_labels, row_labels, slacks
from surfacelp.result import Result, Status

VERSION = 1
# A spreadsheet keeps a cell as text if it begins with this, and runs one that begins with the others.
TEXT_MARK = "'"
_FORMULA_STARTS = tuple("=+-@＝＋－＠")


def solution_document(problem: Problem, result: Result) -> dict[str, Any]:
    """The result as strict JSON values: what is absent, infinite or NaN is None."""
    if not (isinstance(problem, Problem) and isinstance(result, Result)):
        kinds = f"{type(problem).__name__} and {type(result).__name__}"
        raise InputError(f"A solution is made from a Problem and then its Result, not from {kinds}")
    rows, cols = row_labels(problem), col_labels(problem)
    x = _by_name(cols, result.x)
    activities = None if result.x is None else problem.A @ result.x
    residuals = result.residuals and {
        name: _number(value) for name, value in asdict(result.residuals).items()
    }
    return {
        "version": VERSION,
        "status": str(result.status),
        "message": result.message,
        "method": result.method,
        "sense": problem.sense,
        "objective": _number(result.objective),
        "bound": _number(result.bound),
        "overruled": _number(result.overruled),
        "x": x,
        "reduced_costs": _by_name(cols, result.reduced_costs),
        "activities": _by_name(rows, activities),
        "slacks": None if result.x is None else _by_name(rows, slacks(problem, result.x)),
        "row_duals": _by_name(rows, result.row_duals),
        "ray": _by_name(rows if result.status == Status.INFEASIBLE else cols, result.ray),
        "residuals": residuals,
        "gave_way": result.gave_way and asdict(result.gave_way),
        "infeasibility": _number(result.infeasibility),
        "stats": {name: np.asarray(value).item() for name, value in asdict(result.stats).items()},
    }


def solution_format(path: PathLike) -> str:
    """The format that `write_solution` would choose. Call it to refuse a name before a long solve."""
    suffix = suffixes(as_path(path))[0]
    if suffix not in (".json", ".csv"):
        raise InputError(f"Cannot tell which format to write to {path}: end the name in .json or .csv")
    return suffix


def write_solution(problem: Problem, result: Result, path: PathLike) -> None:
    """Write a result, atomically, as its suffix says: .json or .csv, then perhaps .gz, .bz2 or .xz."""
    document = solution_document(problem, result)
    if solution_format(path) == ".json":
        text = json.dumps(document, indent=1, ensure_ascii=False, allow_nan=False)
    else:
        table = io.StringIO()
        csv.writer(table).writerows(_table(problem, document))
        # Excel needs a byte-order mark to read UTF-8, but programs are better off without a needless one.
        text = ("" if table.getvalue().isascii() else "\ufeff") + table.getvalue().removesuffix("\n")
    write_lines({as_path(path): [text]})


def _number(value: float | None) -> float | None:
    return float(value) + 0.0 if value is not None and math.isfinite(value) else None


def _by_name(names: list[str], values: FloatArray | None) -> dict[str, float | None] | None:
    if values is None:
        return None
    if len(values) != len(names):
        raise InputError(
            f"The result is not of this problem: it has {len(values)} values for {len(names)} names"
        )
    return dict(zip(names, map(_number, values.tolist()), strict=True))


def _table(problem: Problem, document: dict[str, Any]) -> Iterator[list[Any]]:
    yield ["kind", "name", "value", "dual", "slack", "ray"]
    yield ["version", "surfacelp", VERSION, None, None, None]
    yield ["status", document["status"], None, None, None, None]
    # The bound has no line of its own, since readers of version 1 refuse a kind that they do not know.
    yield ["objective", document["sense"], document["objective"], document["bound"], None, None]
    if gave := document["gave_way"]:
        yield [f"gave_way:{gave['kind']}", as_text(gave["name"]), gave["amount"], None, None, None]
    if document["infeasibility"] is not None:
        yield ["infeasibility", None, document["infeasibility"], None, None, None]
    ray_kind = "row" if document["status"] == Status.INFEASIBLE else "column"
    for kind, names, keys in (
        ("column", col_labels(problem), ("x", "reduced_costs", "")),
        ("row", row_labels(problem), ("activities", "row_duals", "slacks")),
    ):
        fields = [document.get(key) or {} for key in (*keys, "ray" if kind == ray_kind else "")]
        yield from ([kind, as_text(name), *(field.get(name) for field in fields)] for name in names)


def as_text(name: str) -> str:
    """A CSV cell that a spreadsheet will not run as a formula."""
    risky = name.startswith((*_FORMULA_STARTS, TEXT_MARK)) or name[:1].isspace()
    return TEXT_MARK + name if risky else name
