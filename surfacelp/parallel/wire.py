"""How the caller and launched rank 0 talk: over the standard streams, which every launcher forwards.

So no file system is shared and no port is opened. Down go pickles in binary. Hydra aborts if a rank's input
backs up, so the caller sends a piece only when there is room for it. Up come short marked lines of text,
because launchers buffer output by lines and add their own.
"""

import pickle
import struct
from base64 import b64decode, b64encode
from collections.abc import Callable, Iterable, Iterator
from typing import Any

# The kinds of message that concern the link itself.
READY, ROOM, RAISED, ENDED = "ready", "room", "raised", "ended"

_MARK = b"@surfacelp:"
_MORE, _LAST = b"+", b"."
_LINE = 960  # with its mark, under the 1,024 bytes at which srun breaks lines
_LENGTH = struct.Struct("<Q")


def pack(message: Any) -> list[memoryview]:
    """A message for the way down. Its arrays are not copied."""
    arrays: list[pickle.PickleBuffer] = []
    parts = [memoryview(pickle.dumps(message, 5, buffer_callback=arrays.append))]
    parts += [array.raw() for array in arrays]
    lengths = [len(parts), *(part.nbytes for part in parts)]
    return [memoryview(b"".join(map(_LENGTH.pack, lengths))), *parts]


def read_parts(read: Callable[[int], Any]) -> list[Any]:
    """Take one packed message from `read`, which returns exactly as many bytes as it is asked for."""
    (count,) = _LENGTH.unpack(read(_LENGTH.size))
    return [read(length) for (length,) in _LENGTH.iter_unpack(read(count * _LENGTH.size))]


def unpack(parts: list[Any]) -> Any:
    return pickle.loads(parts[0], buffers=parts[1:])


def to_lines(message: Any) -> bytes:
    """A message for the way up."""
    text = b64encode(pickle.dumps(message, 5))
    return b"".join(
        _MARK + (_MORE if at + _LINE < len(text) else _LAST) + text[at : at + _LINE] + b"\n"
        for at in range(0, len(text), _LINE)
    )


def from_lines(lines: Iterable[bytes], other: Callable[[bytes], None]) -> Iterator[Any]:
    """The messages in a stream. Lines that are no part of one go to `other`."""
    pieces = []
    for line in lines:
        _, mark, rest = line.partition(_MARK)
        if not mark:
            other(line)
            continue
        pieces.append(rest[1:].strip())
        if rest.startswith(_LAST):
            yield pickle.loads(b64decode(b"".join(pieces), validate=True))
            pieces = []
