"""How NumPy's errors reach the user during a solve."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np


@contextmanager
def numpy_errors_handled() -> Iterator[None]:
    """Keep NumPy quiet in this thread, and raise its lack of memory as `MemoryError`.

    Overflow on extreme data is for the gate to catch, not for NumPy to print.
    """
    try:
        with np.errstate(all="ignore"):
            yield
    except SystemError as error:
        # A ufunc that cannot get its buffers fails without saying why.
        if "ufunc" in str(error) and "without setting an exception" in str(error):
            raise MemoryError("NumPy ran out of memory") from error
        raise
