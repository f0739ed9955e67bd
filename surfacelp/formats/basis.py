"""Read and write a basis in the MPS basis format.

The file lists how the basis differs from the one in which every row is basic and every column is at its
lower bound. `XL column row` and `XU column row` make the column basic, and hold the row at its lower or
upper bound. `LL column` and `UL column` hold a column at a bound.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from surfacelp.arrays import INFINITE_BOUND, FloatArray
from surfacelp.errors import InputError
from surfacelp.formats.mps_writer import NAME_RULES, written_names
from surfacelp.formats.notes import unused_name
from surfacelp.formats.output import spell_number, write_lines
from surfacelp.formats.portable import constant_name
from surfacelp.formats.records import Records
from surfacelp.formats.source import FileError, load, quote
from surfacelp.migrations import names_in_old_bases
from surfacelp.paths import PathLike, as_path
from surfacelp.pipeline.request import checked_basis
from surfacelp.problem import Problem, col_labels, require_problem, row_labels
from surfacelp.result import Basis, Result

# For each kind of line, the state of its column and of its row. BS is an extension that Clp writes.
_KINDS = {
    "XL": (Basis.BASIC, Basis.LOWER),
    "XU": (Basis.BASIC, Basis.UPPER),
    "LL": (Basis.LOWER,),
    "UL": (Basis.UPPER,),
    "BS": (Basis.BASIC,),
}
# The name fields of the fixed format, in which names may hold spaces.
_FIXED_FIELDS = (slice(4, 12), slice(14, 22))


def read_basis(path: PathLike, problem: Problem) -> Basis:
    """Read a basis of `problem` from an MPS basis file, to pass to `solve` as `start`."""
    require_problem(problem)
    lines = Records.of(load(path), b"*")
    members = _Members("column", col_labels(problem)), _Members("row", row_labels(problem))
    if problem.offset:
        members[0].tolerate(constant_name(written_names(col_labels(problem))))
    for line in _body(lines):
        kind = lines.words(line)[0].upper()
        if kind not in _KINDS:
            raise _error(lines, line, f"expected XL, XU, LL, UL or ENDATA, but found {quote(kind)}")
        try:
            names = _names(lines, line, members[: len(_KINDS[kind])])
            for group, name, state in zip(members, names, _KINDS[kind], strict=False):
                group.put(name, state)
        except InputError as error:
            raise _error(lines, line, str(error)) from None
    return Basis(
        _on_real_bounds(members[0].states(Basis.LOWER), problem.col_lower, problem.col_upper),
        _on_real_bounds(members[1].states(Basis.BASIC), problem.row_lower, problem.row_upper),
    )


def write_basis(problem: Problem, basis: Basis | Result, path: PathLike) -> None:
    """Write a basis, or a result's, atomically. It has the names that `write` gives an MPS file."""
    require_problem(problem)
    if not isinstance(basis, Basis | Result):
        raise InputError(f"write_basis takes a Basis or a Result second, not a {type(basis).__name__}")
    if isinstance(basis, Result):
        if basis.basis is None:
            raise InputError(f"This result, whose status is {basis.status}, has no basis to write")
        basis = basis.basis
    checked = checked_basis(problem, basis)
    basic = np.count_nonzero(checked.cols == Basis.BASIC) + np.count_nonzero(checked.rows == Basis.BASIC)
    if basic != checked.rows.size:
        raise InputError(
            f"The basis has {basic} basic members, but needs one for each of {checked.rows.size} rows"
        )
    write_lines({as_path(path): _lines(problem, checked)})


def _lines(problem: Problem, basis: Basis) -> Iterator[str]:
    rows = written_names(row_labels(problem))
    held = iter(np.flatnonzero(basis.rows != Basis.BASIC).tolist())
    yield "NAME          BASIS"
    columns = zip(
        written_names(col_labels(problem)), basis.cols.tolist(), problem.col_upper.tolist(), strict=True
    )
    for name, state, upper in columns:
        if state == Basis.BASIC:
            i = next(held)
            yield f" {'XU' if basis.rows[i] == Basis.UPPER else 'XL'} {name:8}  {rows[i]}"
        elif state == Basis.UPPER:
            # Clp skips the line unless it has a second name and a value.
            yield f" UL {name:8}  _dummy_   {spell_number(min(upper, INFINITE_BOUND))}"
    yield "ENDATA"


class _Members:
    """The rows or the columns, by their true names and by those that an MPS file has for them."""

    def __init__(self, kind: str, names: list[str]) -> None:
        self.kind, self.size = kind, len(names)
        spellings = names_in_old_bases(names, NAME_RULES, unused_name), written_names(names), names
        self.index = {name: k for spelling in spellings for k, name in enumerate(spelling)}
        self.given: dict[int, int] = {}

    def tolerate(self, name: str) -> None:
        """Accept a member that an MPS file has and the problem has not."""
        self.index[name] = self.size

    def put(self, name: str, state: int) -> None:
        if name not in self.index:
            raise InputError(f"the problem has no {self.kind} {quote(name)}")
        if self.index[name] in self.given:
            raise InputError(f"the {self.kind} {quote(name)} is given twice")
        self.given[self.index[name]] = state

    def states(self, default: int) -> NDArray[np.int8]:
        states = np.full(self.size + 1, default, np.int8)
        states[list(self.given)] = list(self.given.values())
        return states[:-1]


def _body(lines: Records) -> range:
    """The lines between NAME, which may be missing, and ENDATA."""
    headings = lines.tokens.match(lines.first, ("name", "endata"))
    ends = np.flatnonzero(headings == 1)
    if not ends.size:
        raise lines.tokens.file.cut_short("ENDATA")
    if ends[0] + 1 < len(lines):
        raise _error(lines, ends[0] + 1, "the file goes on after ENDATA")
    return range(int(headings[0] == 0), ends[0])


def _names(lines: Records, line: int, groups: tuple[_Members, ...]) -> list[str]:
    words = lines.words(line)[1:]
    start, end = lines.tokens.starts[lines.first[line]], lines.tokens.ends[lines.last[line]]
    text = " " + lines.tokens.source.data[start:end].decode()
    fixed = [text[field].strip() for field in _FIXED_FIELDS[: len(groups)]]
    if any(" " in name for name in fixed) and all(n in g.index for n, g in zip(fixed, groups, strict=True)):
        return fixed
    # Some programs add the column's value, after a name that stands in for the row if there is none.
    has_value = len(groups) < len(words) <= 3 and words[-1].lstrip("+-.")[:1].isdigit()
    if len(words) != len(groups) and not has_value:
        wanted = " and ".join(f"a {group.kind}" for group in groups)
        raise InputError(f"expected the name of {wanted}, but found {quote(text.strip())}")
    return words[: len(groups)]


def _error(lines: Records, line: int, cause: str) -> FileError:
    return lines.tokens.source.error(int(lines.tokens.starts[lines.first[line]]), cause)


def _on_real_bounds(states: NDArray[np.int8], lower: FloatArray, upper: FloatArray) -> NDArray[np.int8]:
    """Programs differ on which side a one-sided row is held at, and the format has no word for free."""
    has_lower, has_upper = np.isfinite(lower), np.isfinite(upper)
    cases = [(states == Basis.BASIC) | (has_lower & has_upper), has_lower, has_upper]
    return np.select(cases, [states, Basis.LOWER, Basis.UPPER], Basis.FREE).astype(np.int8)
