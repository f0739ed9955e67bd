"""Output files appear whole or not at all."""

import bz2
import gzip
import lzma
from collections.abc import Callable, Iterable, Mapping
from contextlib import ExitStack, nullcontext
from itertools import islice
from pathlib import Path
from typing import Any, BinaryIO

from surfacelp.paths import atomic_output

COMPRESSORS: dict[str, Callable[[BinaryIO], Any]] = {
    "": nullcontext,
    # Without a name and a time in the header, the same problem gives the same bytes.
    ".gz": lambda file: gzip.GzipFile("", "wb", 6, file, mtime=0),
    ".bz2": lambda file: bz2.BZ2File(file, "wb"),
    ".xz": lambda file: lzma.LZMAFile(file, "wb", preset=2),  # noqa: SIM115
}
_LINES_PER_WRITE = 10_000


def suffixes(path: Path) -> tuple[str, str]:
    """The suffixes of the format and of the compression, in lower case. Either may be empty."""
    last = path.suffix.lower()
    return (Path(path.stem).suffix.lower(), last) if last in COMPRESSORS else (last, "")


def write_lines(files: Mapping[Path, Iterable[str]]) -> None:
    """Write each file's lines as UTF-8, compressed as its name asks. None appears until all are written."""
    with ExitStack() as drafts:
        for path, lines in files.items():
            file, remaining = drafts.enter_context(atomic_output(path)), iter(lines)
            with COMPRESSORS[suffixes(path)[1]](file) as stream:
                while batch := list(islice(remaining, _LINES_PER_WRITE)):
                    stream.write("\n".join([*batch, ""]).encode(errors="backslashreplace"))
            file.flush()


def spell_number(value: float) -> str:
    """The shortest text that reads back as exactly `value`."""
    return repr(value + 0.0).removesuffix(".0")
