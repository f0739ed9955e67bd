"""From the bytes of a file to UTF-8, a chunk at a time: decompression, its limits, and encodings."""

import bz2
import codecs
import gzip
import lzma
import re
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from itertools import chain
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
# The mark of little-endian UTF-32 begins with that of UTF-16, so it comes first.
_MARKS = {
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}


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


def as_utf8(chunks: Iterator[bytes], code_page: Callable[[], str | None]) -> Iterator[bytes]:
    """Recode text. `code_page` is asked only where it matters, since its answer takes the whole file."""
    encoding, first = _unicode_form(next(chunks, b""))
    if encoding:
        yield from _recoded(chain([first], chunks), encoding)
        return
    for chunk in chain([first], chunks):
        if chunk.isascii() or (page := code_page()) is None:
            yield chunk
        else:
            yield chunk.decode("latin-1").translate(_letters(page)).encode()


@cache
def _letters(page: str) -> list[str]:
    """Bytes that the page leaves undefined keep their number, so that distinct names stay distinct."""
    return [bytes([byte]).decode(page, "ignore") or chr(byte) for byte in range(256)]


def guess_code_page(chunks: Callable[[], Iterable[bytes]]) -> str | None:
    """None for UTF-8. Cyrillic words are runs of high bytes; Western accents stand alone or in pairs."""
    try:
        for _ in codecs.iterdecode(chunks(), "utf-8"):
            pass
    except UnicodeDecodeError:
        text = b""
        for chunk in chunks():
            if re.search(rb"[\xc0-\xff]{3}", text := text[-2:] + chunk):
                return "cp1251"
        return "cp1252"
    return None


def _unicode_form(data: bytes) -> tuple[str | None, bytes]:
    """The encoding that the first bytes show, if they show one, and the data without its mark."""
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding, data[len(mark) :]
    # Every format begins with an ASCII character, of which UTF-16 makes one byte zero.
    if data[:2].count(0) == 1 and len(data) % 2 == 0:
        return ("utf-16-le" if data[0] else "utf-16-be"), data
    return None, data


def _recoded(chunks: Iterable[bytes], encoding: str) -> Iterator[bytes]:
    try:
        for text in codecs.iterdecode(chunks, encoding):
            yield text.encode()
    except UnicodeDecodeError as error:
        # The sound text before the fault tells the caller which line it is on.
        yield (error.object[: error.start].decode(encoding) + "\N{REPLACEMENT CHARACTER}").encode()
        raise UnicodeError(f"the text is not valid {encoding}") from None
