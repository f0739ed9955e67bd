"""The model that `surfacelp demo` solves."""

from importlib.resources import as_file, files

from surfacelp.formats import read
from surfacelp.problem import Problem


def creamery() -> Problem:
    """A creamery's plan for one week, in tonnes, hours and euros. The figures are invented."""
    with as_file(files(__name__) / "creamery.lp") as path:
        return read(path)
