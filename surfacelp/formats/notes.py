"""Comments in which a written file keeps what its format cannot hold, so that it reads back exactly.

A note is one line: the format's comment mark, `surfacelp 1:` (1 is its version), and a JSON list.
Other programs skip the notes, and see an equivalent problem.
"""

import json
import re
from collections.abc import Iterable, Iterator
from typing import Any

from surfacelp.formats.source import Source, TextFile

_NOTE = re.compile(rb"surfacelp (\d+): (\[[^\r\n]*)")
# The types of each note's fields.
_FIELDS: dict[str, tuple[type, ...]] = {
    "row": (str, str),  # the name in the file, and the true one
    "column": (str, str),
    "join": (str, str),  # two rows that are the lower and the upper side of one
    "bounds": (str, float, float),  # a ranged row's bounds, where adding the range would round
    "slacks": (int,),  # how many of the last columns stand for inequalities
    "objective": (str, float),  # its sense and its constant, which in MPS and LP is a last column
    "filler": (str,),  # a row that is there only because some readers need one
    "part": (int, str),  # how many parts follow, and a piece of a note that is too long for one line
}
# A note has the version that brought its kind, so that earlier releases read the files that they can.
_VERSIONS = {"filler": 2, "part": 2}
# Clp takes what passes 880 letters for a new line, even in a comment. Quoting a piece may double it.
_LONGEST_NOTE = 800

Note = tuple[Any, ...]
Notes = dict[str, list[Note]]


def note_lines(comment: str, notes: Iterable[Note]) -> Iterator[str]:
    for note in notes:
        if len(text := json.dumps(note)) <= _LONGEST_NOTE:
            yield f"{comment} surfacelp {_VERSIONS.get(note[0], 1)}: {text}"
        else:
            size = _LONGEST_NOTE // 3
            pieces = [text[at : at + size] for at in range(0, len(text), size)]
            yield from note_lines(comment, [("part", len(pieces) - k, p) for k, p in enumerate(pieces, 1)])


def noting(file: TextFile, comment: str, notes: Notes) -> Iterator[Source]:
    """The file's blocks. The fields of their notes are put into `notes`, by kind, as the blocks go by."""
    notes.update({kind: [] for kind in _FIELDS})
    for block in file.blocks():
        if comment.encode() in block.data:
            _read_notes(block, comment, notes)
        yield block


def _read_notes(source: Source, comment: str, notes: Notes) -> None:
    mark = f"{comment} ".encode()
    for found in _NOTE.finditer(source.data):
        if not source.data.endswith(mark, 0, found.start()):
            continue
        if found[1] not in (b"1", b"2"):
            raise source.error(found.start(), "this note needs a later version of surfacelp")
        try:
            if _add_note(found[2].decode(), notes) == "part" and notes["part"][-1][0] == 0:
                whole, notes["part"] = "".join(piece for _, piece in notes["part"]), []
                _add_note(whole, notes)
        except (ValueError, KeyError, TypeError, RecursionError):
            raise source.error(found.start(), "this note is damaged; correct it or delete it") from None


def _add_note(text: str, notes: Notes) -> str:
    kind, *fields = json.loads(text)
    if tuple(map(type, fields)) != _FIELDS[kind]:
        raise TypeError
    notes[kind].append(tuple(fields))
    return str(kind)


def unused_name(wanted: str, taken: set[str], tag: object = "") -> str:
    """Take `wanted`, or else a name like it. A `tag` that no other call has keeps the search short."""
    name = wanted if wanted not in taken else f"{wanted}_{tag}"
    while name in taken:
        name += "_"
    taken.add(name)
    return name
