"""Comments in which a written file keeps what its format cannot hold, so that it reads back exactly.

A note is one line: the format's comment mark, `surfacelp 1:` (1 is the version), and a JSON list.
Other programs skip the notes, and see an equivalent problem.
"""

import json
import re
from collections.abc import Iterable, Iterator
from typing import Any

from surfacelp.formats.source import Source

_VERSION = 1
_NOTE = re.compile(rb"surfacelp (\d+): (\[[^\r\n]*)")
# The types of each note's fields.
_FIELDS: dict[str, tuple[type, ...]] = {
    "row": (str, str),  # the name in the file, and the true one
    "column": (str, str),
    "join": (str, str),  # two rows that are the lower and the upper side of one
    "bounds": (str, float, float),  # a ranged row's bounds, where adding the range would round
    "slacks": (int,),  # how many of the last columns stand for inequalities
    "objective": (str, float),  # its sense and its constant
}

Note = tuple[Any, ...]
Notes = dict[str, list[Note]]


def note_lines(comment: str, notes: Iterable[Note]) -> Iterator[str]:
    return (f"{comment} surfacelp {_VERSION}: {json.dumps(note)}" for note in notes)


def read_notes(source: Source, comment: str) -> Notes:
    """The fields of the file's notes, by kind."""
    notes: Notes = {kind: [] for kind in _FIELDS}
    mark = f"{comment} ".encode()
    for found in _NOTE.finditer(source.data):
        if not source.data.endswith(mark, 0, found.start()):
            continue
        if found[1] != b"%d" % _VERSION:
            raise source.error(found.start(), "this note needs a later version of surfacelp")
        try:
            kind, *fields = json.loads(found[2].decode())
            if tuple(map(type, fields)) != _FIELDS[kind]:
                raise TypeError
        except (ValueError, KeyError, TypeError, RecursionError):
            raise source.error(found.start(), "this note is damaged; correct it or delete it") from None
        notes[kind].append(tuple(fields))
    return notes


def unused_name(wanted: str, taken: set[str], tag: object = "") -> str:
    """Take `wanted`, or else a name like it. A `tag` that no other call has keeps the search short."""
    name = wanted if wanted not in taken else f"{wanted}_{tag}"
    while name in taken:
        name += "_"
    taken.add(name)
    return name
