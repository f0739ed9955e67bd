"""Names and numbers as people read them, in the terminal, in plots and in reports."""

import math


def printable(text: str) -> str:
    """Spell out control characters, with which a name from a file could drive a terminal."""
    if text.isprintable():
        return text
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)


def number(value: float | None, digits: int = 8) -> str:
    return "-" if value is None or math.isnan(value) else f"{value + 0.0:.{digits}g}"


def small(value: float | None) -> str:
    """An error or a residual, of which only the size matters."""
    return f"{value:.1e}" if value and math.isfinite(value) else number(value)


def duration(seconds: float | None) -> str:
    if seconds is None:
        return "-"
    if seconds < 0.9995:
        return f"{1000 * seconds:.3g} ms"
    return f"{seconds:.3g} s" if seconds < 100 else f"{seconds:,.0f} s"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
