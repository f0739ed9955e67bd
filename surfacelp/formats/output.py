"""Output files appear whole or not at all."""

import bz2
import gzip
import lzma
import os
import shutil
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, nullcontext
from itertools import islice
from pathlib import Path
from typing import Any, BinaryIO

from surfacelp.errors import InputError
from surfacelp.formats.source import PathLike, as_path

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


@contextmanager
def atomic_output(path: PathLike) -> Iterator[BinaryIO]:
    """Give a binary file that takes the place of `path` only if the block ends without an error."""
    path = as_path(path)
    try:
        if path.exists() and not (path.is_file() and os.access(path, os.W_OK)):
            # A device or a pipe must not be replaced, and a folder or a read-only file fails here.
            with open(path, "wb") as file:
                yield file
        else:
            with _replacement(Path(os.path.realpath(path))) as file:
                yield file
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror or error}") from None


@contextmanager
def _replacement(target: Path) -> Iterator[Any]:
    draft = target.with_name(f".surfacelp-{os.urandom(8).hex()}.tmp")
    try:
        with open(draft, "xb") as file:
            if target.exists():
                shutil.copymode(target, draft)
            yield file
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, target)
    finally:
        draft.unlink(missing_ok=True)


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
