"""The one place that opens an input file: it decompresses, decodes, and words errors by file and line."""

import bz2
import codecs
import gzip
import lzma
import os
import re
import zlib
from collections.abc import Callable
from dataclasses import dataclass, field
from io import BufferedReader
from pathlib import Path
from typing import Any

from surfacelp.errors import InputError
from surfacelp.paths import PathLike, as_path

# The tokenizer's offsets are 32-bit integers.
MOST_BYTES = 2_000_000_000
# Below this size, no ratio of compression is suspect.
HARMLESS_BYTES = 32_000_000
_CHUNK = 1 << 20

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


class FileError(InputError):
    """Bad input, with a message that names the file."""

    reached = 0
    """How many bytes the reader had understood."""


@dataclass
class Source:
    """A file's text as UTF-8, and the warnings that reading it has earned so far."""

    path: Path
    data: bytes
    code_page: str | None = None
    """The encoding that was guessed, if the file is not Unicode."""
    warnings: list[str] = field(default_factory=list)

    @property
    def text(self) -> str:
        return self.data.decode()

    def place(self, offset: int) -> str:
        feeds, returns, both = (self.data.count(end, 0, offset) for end in (b"\n", b"\r", b"\r\n"))
        return f"{self.path}, line {1 + feeds + returns - both}"

    def error(self, offset: int, cause: str) -> FileError:
        error = FileError(f"{self.place(offset)}: {cause}")
        error.reached = offset
        return error

    def warn(self, offset: int, cause: str) -> None:
        self.warnings.append(f"{self.place(offset)}: {cause}")

    def cut_short(self, keyword: str) -> FileError:
        return self.error(len(self.data.rstrip()), f"the file ends before {keyword}; it may be cut short")


def quote(text: str) -> str:
    """Show a piece of a file in a message, without control characters and at a bearable length."""
    return repr(text if len(text) <= 60 else text[:57] + "...")


def load(path: PathLike, verbatim: bool = False) -> Source:
    """Read a text file, whatever its compression and encoding.

    No-break spaces, which come with text that was pasted from a page, become spaces unless `verbatim`.
    """
    path = as_path(path)
    try:
        with open(path, "rb") as file:
            data = _expand(file, path)
    except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
        cause = getattr(error, "strerror", None) or f"its compressed data is damaged or cut short ({error})"
        raise FileError(f"Cannot read {path}: {cause}") from None
    source = _decode(path, data)
    if len(source.data) > MOST_BYTES:
        raise _too_large(path)
    if b"\0" in source.data:
        raise source.error(source.data.index(b"\0"), "a null byte; this is not a text file")
    if not verbatim and not source.data.isascii():
        source.data = source.data.replace("\N{NO-BREAK SPACE}".encode(), b" ")
    # DOS programs end a file with Ctrl-Z.
    source.data = source.data.removesuffix(b"\x1a")
    if not source.data or source.data.isspace():
        raise FileError(f"{path} is empty")
    return source


def _expand(file: BufferedReader, path: Path) -> bytes:
    size, head = os.fstat(file.fileno()).st_size, file.peek(8)
    if size > MOST_BYTES:
        raise _too_large(path)
    if head.startswith(_ARCHIVES):
        raise FileError(f"{path} is packed by something other than gzip, bzip2 or xz; unpack it first")
    opener, ratio = next((codec for mark, codec in _CODECS.items() if head.startswith(mark)), (None, 0))
    if opener is None and size:
        return path.read_bytes()
    stream = opener(file) if opener else file
    data = bytearray()
    while chunk := stream.read(_CHUNK):
        data += chunk
        if len(data) > MOST_BYTES:
            raise _too_large(path)
        if size and len(data) > max(HARMLESS_BYTES, ratio * file.tell()):
            raise FileError(
                f"{path} expands more than {ratio} times, which is the size limit that guards against "
                "decompression bombs. If it is a real model, decompress it first."
            )
    return bytes(data)


def _too_large(path: Path) -> FileError:
    return FileError(f"{path} is too large: the size limit is {MOST_BYTES:,} bytes of text")


def _decode(path: Path, data: bytes) -> Source:
    encoding, data = _unicode_form(data)
    if encoding is None and data.isascii():
        return Source(path, data)
    try:
        return Source(path, data.decode(encoding or "utf-8").encode())
    except UnicodeDecodeError as error:
        if encoding:
            before = data[: error.start].decode(encoding).encode()
            raise Source(path, before).error(len(before), f"the text is not valid {encoding}") from None
    page = _guess_code_page(data)
    # Bytes that the page leaves undefined keep their number, so that distinct names stay distinct.
    letters = [bytes([byte]).decode(page, "ignore") or chr(byte) for byte in range(256)]
    return Source(path, data.decode("latin-1").translate(letters).encode(), page)


def _unicode_form(data: bytes) -> tuple[str | None, bytes]:
    """The encoding that the first bytes show, if they show one, and the data without its mark."""
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding, data[len(mark) :]
    # Every format begins with an ASCII character, of which UTF-16 makes one byte zero.
    if data[:2].count(0) == 1 and len(data) % 2 == 0:
        return ("utf-16-le" if data[0] else "utf-16-be"), data
    return None, data


def _guess_code_page(data: bytes) -> str:
    """Cyrillic words are runs of high bytes; Western accents stand alone or in pairs."""
    return "cp1251" if re.search(rb"[\xc0-\xff]{3}", data) else "cp1252"
