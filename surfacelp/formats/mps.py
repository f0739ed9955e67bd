"""Read MPS files, fixed or free."""

import gzip
import os
from pathlib import Path

import numpy as np
import scipy.sparse as sp

from surfacelp.errors import InputError
from surfacelp.problem import Problem

_FIELDS = ((1, 3), (4, 12), (14, 22), (24, 36), (39, 47), (49, 61))


def read(path: str | os.PathLike[str], relax: bool = False) -> Problem:
    """Read a plain or gzipped MPS file."""
    data = Path(path).read_bytes()
    lines = (gzip.decompress(data) if data[:2] == b"\x1f\x8b" else data).decode("latin-1").splitlines()
    try:
        return _build(_sections(lines, fixed=False))
    except (ValueError, KeyError):
        try:
            return _build(_sections(lines, fixed=True))
        except (ValueError, KeyError) as error:
            raise InputError(f"{path} is not a linear program in MPS: {error}") from None


def _sections(lines: list[str], fixed: bool) -> dict[str, list[list[str]]]:
    sections: dict[str, list[list[str]]] = {}
    records: list[list[str]] = []
    for line in lines:
        if not line.strip() or line[0] == "*":
            continue
        if not line[0].isspace():
            head, *rest = line.split()
            records = sections[head.upper()] = [rest] if head == "OBJSENSE" and rest else []
        else:
            records.append([f for a, b in _FIELDS if (f := line[a:b].strip())] if fixed else line.split())
    if sections.keys() - {"NAME", "OBJSENSE", "ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS"} != {"ENDATA"}:
        raise ValueError(f"its sections are {', '.join(sections)}")
    return sections


def _by_row(records: list[list[str]], rows: dict[str, int], default: float) -> np.ndarray:
    values = np.full(len(rows), default)
    for record in records:
        for k in range(len(record) % 2, len(record), 2):
            values[rows[record[k]]] = float(record[k + 1])
    return values


def _build(sections: dict[str, list[list[str]]]) -> Problem:
    rows = {name: i for i, (_, name) in enumerate(sections["ROWS"])}
    kinds = np.array([kind for kind, _ in sections["ROWS"]])
    cols: dict[str, int] = {}
    entries = []
    for name, *pairs in sections["COLUMNS"]:
        j = cols.setdefault(name, len(cols))
        entries += [(rows[r], j, float(v)) for r, v in zip(pairs[::2], pairs[1::2], strict=True)]
    i, js, values = zip(*entries, strict=True)
    A = sp.csr_array((values, (i, js)), shape=(len(rows), len(cols)))
    rhs, span = _by_row(sections.get("RHS", []), rows, 0.0), _by_row(sections.get("RANGES", []), rows, np.nan)
    width = np.where(np.isnan(span), np.where(kinds == "E", 0, np.inf), abs(span))
    down = (kinds == "L") | ((kinds == "E") & (span < 0))
    lower, upper = np.zeros(len(cols)), np.full(len(cols), np.inf)
    for kind, *fields in sections.get("BOUNDS", []):
        if kind in ("UP", "LO", "FX"):
            j, value = cols[fields[-2]], float(fields[-1])
            lower[j], upper[j] = lower[j] if kind == "UP" else value, upper[j] if kind == "LO" else value
        else:
            j = cols[fields[min(1, len(fields) - 1)]]
            free = {"MI": (-np.inf, upper[j]), "PL": (lower[j], np.inf), "FR": (-np.inf, np.inf)}
            lower[j], upper[j] = free[kind]
    objective, kept = int(np.argmax(kinds == "N")), np.flatnonzero(kinds != "N")
    names, sense = list(rows), sections.get("OBJSENSE", [["min"]])[0][0]
    row_bounds = np.where(down, rhs - width, rhs)[kept], np.where(down, rhs, rhs + width)[kept]
    c, offset = A[[objective]].toarray()[0], 0.0 - rhs[objective]
    return Problem(c, A[kept], *row_bounds, lower, upper, sense, offset, [names[k] for k in kept], cols)
