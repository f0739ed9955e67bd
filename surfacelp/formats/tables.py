"""Tables in CSV, as people and spreadsheets save them."""

import csv
import io
import math
import re
import unicodedata
from collections.abc import Iterator

from surfacelp.formats.source import FileError, Source, quote


def table_rows(source: Source, needed: tuple[str, ...], what: str) -> Iterator[tuple[str, dict[str, str]]]:
    """Each row's place for a message, and its cells by their headings in lower case.

    Commas, semicolons or tabs part the cells. Empty rows, and any above the `needed` headings, are skipped.
    """
    for delimiter in ",;\t":
        rows = _rows(source, delimiter)
        headings = ([cell.strip().lower() for cell in cells] for _, cells in rows)
        if header := next((cells for cells in headings if set(needed) <= set(cells)), None):
            break
    else:
        raise FileError(f"{source.path} is not {what}: a CSV file needs the headings {' and '.join(needed)}")
    for place, cells in rows:
        # A solution's rows end in empty cells, so there a shifted row shows only by its length.
        if any(cells[len(header) :]) or ("kind" in header and len(cells) > len(header)):
            raise FileError(f"{place}: more cells than headings; is there a decimal comma?")
        yield place, dict(zip(header, cells, strict=False))


def tidy(name: str) -> str:
    """A name without what editors change unseen."""
    return unicodedata.normalize("NFC", name.strip())


def finite(place: str, what: str, value: object) -> float:
    text = str(value).strip()
    try:
        if "_" not in text and math.isfinite(number := float(text)):
            return number
    except ValueError:
        pass
    hint = "; write a decimal point and no other separator" if re.search(r"\d,\d", text) else ""
    raise FileError(f"{place}: {what} is {quote(text)}, which is not a finite number{hint}")


def _rows(source: Source, delimiter: str) -> Iterator[tuple[str, list[str]]]:
    reader = csv.reader(io.StringIO(source.text, newline=""), delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            if any(cell.strip() for cell in cells):
                yield f"{source.path}, line {reader.line_num}", cells
    except csv.Error as error:
        raise FileError(f"{source.path}, line {reader.line_num}: {error}") from None
