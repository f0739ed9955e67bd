"""From the bytes of a file to its text: decompression, its limits, and decoding."""

import bz2
import gzip
import lzma
from collections.abc import Callable, Iterator
from typing import Any, BinaryIO

# Offsets and line numbers are 32-bit integers.
MOST_BYTES = 2_000_000_000
# Below this size, no ratio of compression is suspect.
HARMLESS_BYTES = 32_000_000
_LONGEST_MARK = 8

# For each signature: how to open the stream, and the expansion that only a decompression bomb reaches.
_CODECS: dict[bytes, tuple[Callable[[Any], Any], int]] = {
    b"\x1f\x8b": (gzip.open, 200),
    b"BZh": (bz2.open, 2000),
    b"\xfd7zXZ": (lzma.open, 2000),
}
_ARCHIVES = (b"PK\x03\x04", b"\x28\xb5\x2f\xfd", b"7z\xbc\xaf", b"\x1f\x9d")
# For text without a byte-order mark, in this order. Latin-1 takes the five bytes that Windows-1252 lacks.
_ENCODINGS = ("utf-8", "cp1252", "latin-1")


class RefusedError(Exception):
    """The file is not one to unpack. The message is what follows its name."""


def require_size(size: int) -> None:
    if size > MOST_BYTES:
        raise RefusedError(f"is too large: the size limit is {MOST_BYTES:,} bytes of text")


def expanded(file: BinaryIO, size: int) -> Iterator[bytes]:
    """The content of a file that may be compressed, in chunks of `size` bytes."""
    head = file.read(_LONGEST_MARK)
    file.seek(0)
    if head.startswith(_ARCHIVES):
        raise RefusedError("is packed by something other than gzip, bzip2 or xz; unpack it first")
    opener, ratio = next((codec for mark, codec in _CODECS.items() if head.startswith(mark)), (None, 1))
    stream, total = opener(file) if opener else file, 0
    while chunk := stream.read(max(size, _LONGEST_MARK)):
        total += len(chunk)
        require_size(total)
        if total > max(HARMLESS_BYTES, ratio * file.tell()):
            raise RefusedError(
                f"expands more than {ratio} times, which is the size limit that guards against "
                "decompression bombs. If it is a real model, decompress it first."
            )
        yield chunk


def decoded(data: bytes) -> tuple[str, str]:
    """The text, and the encoding that it was read in."""
    # Most files are ASCII and never come here, so they do not wait for this import.
    from bs4.dammit import UnicodeDammit

    found = UnicodeDammit(data, user_encodings=_ENCODINGS)
    return found.unicode_markup or "", found.original_encoding or "utf-8"
