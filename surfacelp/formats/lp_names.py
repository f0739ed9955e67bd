"""The names of an LP file. Variables are not declared there, so a slip of the pen makes a new one."""

import difflib
import re
import unicodedata

import numpy as np
from numpy.typing import NDArray

from surfacelp.arrays import IntArray
from surfacelp.formats.checks import first_of_its_value
from surfacelp.formats.names import Names
from surfacelp.formats.notes import unused_name
from surfacelp.formats.piles import mentions
from surfacelp.formats.source import quote

# Words that would pass for names, but that far more likely are arithmetic which the format lacks.
_MISTAKEN = re.compile(r"[–—/\]].*|\([^)]*|nan|.*[−≤≥×].*", re.IGNORECASE)
# Legal names that may well have been meant as arithmetic. Inside brackets, these signs are part of an index.
_QUOTIENT = re.compile(r"([^(\[{]+)[/÷]([^/]+)")
_PRODUCT = re.compile(r"[^(\[{]+(?:[·∙⋅][\d.]+|[²³])")
_DIVISOR = re.compile(r"\(?[\d.]+(?:e\d*)?\)?", re.IGNORECASE)
# Looking for a similar name is slow, so it is done among this many at most.
_MOST_COMPARED = 20_000


def column_names(cols: Names, used: NDArray[np.bool_]) -> list[str]:
    """`used` tells which columns appear in the objective or in a row."""
    names = cols.strings()
    odd = [j for j, name in enumerate(names) if _is_odd(name)]
    _check_arithmetic(cols, names, odd)
    if not all(unicodedata.is_normalized("NFC", names[j]) for j in odd):
        looks = np.array([hash(unicodedata.normalize("NFC", name)) for name in names])
        cause = "{} looks like an earlier name but is encoded differently, so it is another variable"
        cols.warn(np.flatnonzero(~first_of_its_value(looks)), cause)
    if not used.all():
        _warn_of_unused(cols, names, used)
    return names


def row_names(labels: Names, ids: IntArray, lines: IntArray) -> list[str]:
    """`ids` has each row's label, or -1. A row without one, or with an earlier row's, gets a new name."""
    given = labels.strings()
    if len(given) == len(ids):
        return given
    taken, owns = set(given), first_of_its_value(ids) & (ids >= 0)
    names = [
        given[label]
        if own
        else unused_name(given[label], taken, i)
        if label >= 0
        else unused_name(f"r{i}", taken)
        for i, (label, own) in enumerate(zip(ids.tolist(), owns.tolist(), strict=True))
    ]
    if len(repeats := np.flatnonzero(~owns & (ids >= 0))):
        new = quote(names[repeats[0]])
        cause = f"an earlier row is named {{}} too; both are kept, and this one is named {new}"
        mentions(labels, ids, lines).warn(repeats, cause)
    return names


def _is_odd(name: str) -> bool:
    """A quick test that every name passes which the patterns above match."""
    return not name.isascii() or "/" in name or name[0] in "](" or (len(name) == 3 and name.lower() == "nan")


def _check_arithmetic(cols: Names, names: list[str], odd: list[int]) -> None:
    if (mistaken := next((j for j in odd if _MISTAKEN.fullmatch(names[j])), None)) is not None:
        cause = "{} is not a name; a term is a plain + or -, a finite number and a variable, without brackets"
        raise cols.error(mistaken, cause)
    quotients = {j: found for j in odd if (found := _QUOTIENT.fullmatch(names[j]))}
    known = set(names) if quotients else set()
    divisions = [j for j, found in quotients.items() if _DIVISOR.fullmatch(found[2]) or found[1] in known]
    cause = "{{}} looks like {}, but is read as the name of one variable; a factor goes first, as in 0.5 x"
    cols.warn(divisions, cause.format("a division"))
    cols.warn([j for j in odd if _PRODUCT.fullmatch(names[j])], cause.format("a product"))


def _warn_of_unused(cols: Names, names: list[str], used: NDArray[np.bool_]) -> None:
    """The likeliest slip is named: one that differs from a used name only in case, or else the first."""
    folded = {names[j].casefold(): names[j] for j in np.flatnonzero(used).tolist()}
    unused = sorted(np.flatnonzero(~used).tolist(), key=lambda j: names[j].casefold() not in folded)
    slip = names[unused[0]].casefold()
    candidates = [slip] if slip in folded else list(folded)[:_MOST_COMPARED]
    close = difflib.get_close_matches(slip, candidates, 1, 0.66) if len(slip) <= 255 else []
    offer = f"; did you mean {quote(folded[close[0]])}?" if close else ""
    cols.warn(unused, f"{{}} appears only under Bounds, General or Binary, so it changes nothing{offer}")
