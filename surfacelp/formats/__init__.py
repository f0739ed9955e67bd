"""Files: problems in MPS, CPLEX LP and Matrix Market; start points; solutions in JSON and CSV."""

from surfacelp.formats.problems import read, write
from surfacelp.formats.solution import solution_document, write_solution
from surfacelp.formats.start import read_start

__all__ = ["read", "read_start", "solution_document", "write", "write_solution"]
