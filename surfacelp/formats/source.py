"""The one place that opens an input file. It hands out blocks of lines, and words errors by file and line."""

import io
import lzma
import math
import os
import zlib
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from surfacelp.errors import InputError
from surfacelp.formats.unpacking import RefusedError, decoded, expanded, require_size
from surfacelp.paths import PathLike, as_path

# A block, its tokens and what is made of them stay in the processor's cache.
BLOCK_BYTES = 1 << 18
_OPENING_BYTES = 1 << 16


class FileError(InputError):
    """Bad input, with a message that names the file."""

    reached = math.inf
    """The line up to which the reader had understood the file. Infinity if no other reading can do better."""


class TextFile:
    """A file that can be read any number of times, whatever its compression and encoding.

    No-break spaces, which come with text that was pasted from a page, become spaces unless `verbatim`.
    """

    def __init__(self, path: PathLike, verbatim: bool = False) -> None:
        self.path, self._verbatim = as_path(path), verbatim
        self.warnings: list[str] = []
        self.code_page: str | None = None
        """The encoding that was taken, if text has been read that is not Unicode."""
        self._recoded: bytes | None = None
        self._piped: bytes | None = None

    def blocks(self, size: int | None = None) -> Iterator["Source"]:
        """The text as UTF-8, in blocks of whole lines and of about `size` bytes."""
        line, empty = 1, True
        for data in _whole_lines(self._utf8(size or BLOCK_BYTES)):
            if not self._verbatim and not data.isascii():
                data = data.replace("\N{NO-BREAK SPACE}".encode(), b" ")
            block = Source(self, data, line)
            if b"\0" in data:
                raise FileError(
                    f"{self.path}, line {block.line(data.index(0))}: a null byte. If this is a text file, "
                    "save it as UTF-8."
                )
            line = block.line(len(data))
            empty = empty and not data.strip()
            yield block
        if empty:
            raise FileError(f"{self.path} is empty")

    @cached_property
    def opening(self) -> "Source":
        """The first lines, where the program that wrote the file leaves its mark."""
        return next(self.blocks(_OPENING_BYTES))

    def error(self, line: int, cause: str) -> FileError:
        error = FileError(f"{self.path}, line {line}: {cause}")
        error.reached = line
        return error

    def warn(self, line: int, cause: str) -> None:
        self.warnings.append(f"{self.path}, line {line}: {cause}")

    def doubt_spelling(self, names: Iterable[str]) -> None:
        """Warn if the code page matters. It changes nothing but the spelling of names."""
        if self.code_page and (doubtful := next((name for name in names if not name.isascii()), None)):
            self.warnings.append(
                f"{self.path} is not UTF-8, so it was read as {self.code_page}. "
                f"If names such as {quote(doubtful)} look wrong, save it as UTF-8."
            )

    def cut_short(self, keyword: str) -> FileError:
        line = max(block.line(len(text)) for block in self.blocks() if (text := block.data.rstrip()))
        return self.error(line, f"the file ends before {keyword}; it may be cut short")

    def _utf8(self, size: int) -> Iterator[bytes]:
        """ASCII needs no decoding, so it streams. Any other file is decoded whole, once, and kept."""
        done = 0
        if self._recoded is None:
            for chunk in self._chunks(size):
                if not chunk.isascii():
                    break
                done += len(chunk)
                yield chunk
            else:
                return
            text, encoding = decoded(b"".join(self._chunks(BLOCK_BYTES)))
            self._recoded = text.encode()
            self.code_page = None if encoding.startswith("utf") else encoding
            del text  # or this generator would hold it to the end of the reading
        for at in range(done, len(self._recoded), size):
            yield self._recoded[at : at + size]

    def _chunks(self, size: int) -> Iterator[bytes]:
        try:
            if self._piped is None:
                with open(self.path, "rb") as file:
                    require_size(length := os.fstat(file.fileno()).st_size)
                    if length and file.seekable():
                        yield from expanded(file, size)
                        return
                    # A pipe can be read only once, so its bytes are kept.
                    kept = io.BytesIO()
                    while kept.write(file.read(BLOCK_BYTES)):
                        require_size(kept.tell())
                    self._piped = kept.getvalue()
            yield from expanded(io.BytesIO(self._piped), size)
        except RefusedError as error:
            raise FileError(f"{self.path} {error}") from None
        except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
            cause = (
                getattr(error, "strerror", None) or f"its compressed data is damaged or cut short ({error})"
            )
            raise FileError(f"Cannot read {self.path}: {cause}") from None


@dataclass(frozen=True)
class Source:
    """Some lines of a file, or all of them, as UTF-8."""

    file: TextFile
    data: bytes
    first_line: int = 1

    @property
    def path(self) -> Path:
        return self.file.path

    @property
    def text(self) -> str:
        return self.data.decode()

    def line(self, offset: int) -> int:
        ends = self.data.count(b"\n", 0, offset)
        if b"\r" in self.data:
            ends += self.data.count(b"\r", 0, offset) - self.data.count(b"\r\n", 0, offset)
        return self.first_line + ends

    def error(self, offset: int, cause: str) -> FileError:
        return self.file.error(self.line(offset), cause)

    def warn(self, offset: int, cause: str) -> None:
        self.file.warn(self.line(offset), cause)


def joined(blocks: Sequence[Source]) -> Source:
    """One block of several that follow each other."""
    return Source(blocks[0].file, b"".join(block.data for block in blocks), blocks[0].first_line)


def load(path: PathLike, verbatim: bool = False) -> Source:
    """All the text of a file at once."""
    return joined(list(TextFile(path, verbatim).blocks()))


def quote(text: str) -> str:
    """Show a piece of a file in a message, without control characters and at a bearable length."""
    return repr(text if len(text) <= 60 else text[:57] + "...")


def _whole_lines(chunks: Iterator[bytes]) -> Iterator[bytes]:
    pending: list[bytes] = []
    for chunk in chunks:
        # A carriage return at the very end may be the first half of a line's end.
        if cut := chunk.rfind(b"\n") + 1 or chunk.rfind(b"\r", 0, -1) + 1:
            yield b"".join([*pending, chunk[:cut]])
            pending.clear()
        pending.append(chunk[cut:])
    # DOS programs end a file with Ctrl-Z.
    yield b"".join(pending).removesuffix(b"\x1a")
