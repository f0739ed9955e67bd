"""Tells Gurobi's LP files from the others, and catches a file that mixes the two kinds.

Gurobi parts all tokens by spaces and writes almost any name as it is, so its 1A is a name. To the others
it is 1 times A.
"""

import re

import numpy as np

from surfacelp.formats.lp_blocks import Block
from surfacelp.formats.lp_syntax import Kind
from surfacelp.formats.names import Names
from surfacelp.formats.source import TextFile

# Spaces and other comments, and then the one that Gurobi writes. An editor may change its dash.
_GUROBIS_OPENING = re.compile(rb"(?:\s|\\(?![ \t]*LP format \S+ for model browsing)[^\r\n]*+)*+\\")
_NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_BEFORE_A_VARIABLE = re.compile(rf"(?:^|[-+]){_NUMBER}\*?|[-+]")


def is_gurobis(file: TextFile) -> bool:
    return _GUROBIS_OPENING.match(file.opening.data) is not None


def refuse_leading_digits(block: Block, start: int, stop: int, lists_variables: bool) -> None:
    """Refuse a word such as 2nd after a coefficient or where `lists_variables`, and 2_a anywhere."""
    tokens, kinds, leading = block
    at = start + np.flatnonzero(
        (kinds[start:stop][:-1] == Kind.NUMBER) & (kinds[start:stop][1:] == Kind.NAME)
    )
    at = at[tokens.ends[at] == tokens.starts[at + 1]]
    follows_number = (kinds[at - 1] == Kind.NUMBER) & ~leading[at]
    underscored = np.frombuffer(tokens.source.data, np.uint8)[tokens.ends[at]] == ord("_")
    evident = at[lists_variables | follows_number | underscored]
    if len(evident):
        raise tokens.spanning(evident, evident + 1).error(
            0,
            "{} is neither a number nor a name, as a name cannot begin with a digit; rename it or use MPS. "
            "If spaces part all terms, begin the file with Gurobi's line: \\ LP format - for model browsing",
        )


def warn_of_unspaced_terms(cols: Names, names: list[str]) -> None:
    """One who edits Gurobi's file may write 2x or x+y for variables that it has."""
    known = set(names)
    split = ((j, _BEFORE_A_VARIABLE.split(name)) for j, name in enumerate(names))
    cols.warn(
        [j for j, parts in split if len(parts) > 1 and parts[-1] and known.issuperset(filter(None, parts))],
        "{} is read as one name, since in Gurobi's files only spaces part the numbers, signs and names",
    )
