"""Read the CPLEX LP format."""

import re
import unicodedata
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

from surfacelp.arrays import FloatArray, IntArray
from surfacelp.formats import checks
from surfacelp.formats.lp_sections import Spans, split_sections
from surfacelp.formats.lp_syntax import Kind, Statements, split_tokens
from surfacelp.formats.names import Names
from surfacelp.formats.notes import unused_name
from surfacelp.formats.source import Source
from surfacelp.formats.tokens import Tokens
from surfacelp.problem import Problem

# Words that would pass for names, but that far more likely are arithmetic which the format lacks.
_MISTAKEN_NAME = re.compile(r"^(?:[–—/\]].*|\([^)\n]*|[-+]?nan|.*[−≤≥×].*)$", re.MULTILINE | re.IGNORECASE)


class Parsed(NamedTuple):
    """Statements. Each has a first token, two sides (NaN if not stated), and a run of the terms."""

    firsts: IntArray
    lower: FloatArray
    upper: FloatArray
    indptr: IntArray
    variables: IntArray
    values: FloatArray
    constant: float


def read_lp(source: Source, relax: bool) -> Problem:
    tokens, kinds, leading = split_tokens(source)
    sections = split_sections(tokens, kinds, leading)
    end = sections["end"][0][0] if sections["end"] else len(tokens)
    _check_tokens(tokens, kinds[:end])
    if not sections["end"]:
        raise source.cut_short("End")
    tokens.warn(range(end, len(tokens))[:1], "the text after End, from {} on, is ignored")

    def parse(section: str) -> Parsed:
        statements = Statements(tokens, kinds, leading, sections[section])
        for span in sections[section]:
            if section == sense:
                statements.read_objective(*span)
            else:
                statements.read_rows(*span, bounds=section == "bounds")
        parsed = Parsed(*statements.arrays())
        checks.require_reachable(tokens, parsed.firsts, parsed.lower, parsed.upper)
        return parsed

    sense = "max" if sections["max"] else "min"
    objective, rows, bounds = parse(sense), parse("rows"), parse("bounds")
    integers, binaries = (_listed(tokens, kinds, sections[name]) for name in ("integers", "binaries"))
    uses = [objective.variables, rows.variables, bounds.variables, binaries, integers]
    cols = Names(tokens, np.concatenate(uses))
    in_objective, in_rows, bounded, binary, _ = np.split(cols.ids, np.cumsum([len(use) for use in uses[:-1]]))
    col_names, row_names = _column_names(tokens, cols), _row_names(tokens, kinds, rows.firsts)
    if not relax:
        checks.refuse_integers(tokens, np.sort(np.append(integers, binaries)))
    return Problem(
        np.bincount(in_objective, objective.values, len(cols)),
        sp.csr_array((rows.values, in_rows, rows.indptr), shape=(len(rows.firsts), len(cols))),
        np.where(np.isnan(rows.lower), -np.inf, rows.lower),
        np.where(np.isnan(rows.upper), np.inf, rows.upper),
        *_column_bounds(tokens, bounds, bounded, binary, len(cols)),
        sense,
        objective.constant,
        row_names,
        col_names,
    )


def _check_tokens(tokens: Tokens, kinds: NDArray[np.uint8]) -> None:
    """Refuse what the grammar would misread, or report by a symptom and not by its cause."""
    for kind, what in ((Kind.QUADRATIC, "a quadratic term"), (Kind.ARROW, "an indicator constraint")):
        if (found := kinds == kind).any():
            raise tokens.error(int(found.argmax()), f"{{}} belongs to {what}, {checks.NOT_LINEAR}")
    text = np.frombuffer(tokens.source.data, np.uint8)
    names = np.flatnonzero(kinds == Kind.NAME)
    initials = text[tokens.starts[names]]
    cause = "{} ends in a semicolon, as in lp_solve's format; surfacelp reads the CPLEX LP format"
    tokens.require(text[tokens.ends[names] - 1] != ord(";"), names, cause)
    suspects = names[np.isin(initials, list(b",./_'")) & (names > 0)]
    joined = suspects[
        (kinds[suspects - 1] == Kind.NUMBER) & (tokens.ends[suspects - 1] == tokens.starts[suspects])
    ]
    if len(joined):
        Tokens(tokens.source, tokens.starts[joined - 1], tokens.ends[joined]).numbers([0])
    tokens.require(initials != ord(","), names, "{} begins with a comma, which separates nothing here")


def _listed(tokens: Tokens, kinds: NDArray[np.uint8], spans: Spans) -> IntArray:
    at = np.concatenate([np.arange(*span, dtype=np.int32) for span in [(0, 0), *spans]])
    tokens.require(kinds[at] == Kind.NAME, at, "expected a variable, but found {}")
    return at


def _column_names(tokens: Tokens, cols: Names) -> list[str]:
    names = cols.strings()
    if mistaken := _MISTAKEN_NAME.search("\n".join(names)):
        cause = "{} is not a name; a term is a plain + or -, a finite number and a variable, without brackets"
        raise tokens.error(cols.firsts[names.index(mistaken[0])], cause)
    # Variables are not declared, so a second spelling of an accent would make a new one unseen.
    if not unicodedata.is_normalized("NFC", "\n".join(names)):
        looks = np.array([hash(unicodedata.normalize("NFC", name)) for name in names])
        cause = "{} looks like an earlier name but is encoded differently, so it is another variable"
        tokens.warn(cols.firsts[~checks.first_of_its_value(looks)], cause)
    return names


def _row_names(tokens: Tokens, kinds: NDArray[np.uint8], firsts: IntArray) -> list[str]:
    labelled = kinds[firsts + 1] == Kind.COLON
    labels = Names(tokens, firsts[labelled])
    tokens.require(labels.ids == np.arange(len(labels.ids)), firsts[labelled], "two rows are named {}")
    if labelled.all():
        return labels.strings()
    given = labels.strings()
    taken, remaining = set(given), iter(given)
    return [
        next(remaining) if has else unused_name(f"r{i}", taken) for i, has in enumerate(labelled.tolist())
    ]


def _column_bounds(
    tokens: Tokens, bounds: Parsed, cols: IntArray, binary: IntArray, count: int
) -> tuple[FloatArray, FloatArray]:
    lower, upper = np.full(count, np.nan), np.full(count, np.inf)
    checks.apply_bounds(tokens, bounds.variables, cols, bounds.lower, lower)
    checks.apply_bounds(tokens, bounds.variables, cols, bounds.upper, upper)
    crossed = (np.isnan(lower) & (upper < 0))[cols]
    cause = "{} has a negative upper bound but keeps its lower bound of 0; write -inf <= before it to free it"
    tokens.warn(bounds.variables[crossed], cause)
    lower[np.isnan(lower)] = 0.0
    lower[binary], upper[binary] = np.maximum(lower[binary], 0.0), np.minimum(upper[binary], 1.0)
    return lower, upper
