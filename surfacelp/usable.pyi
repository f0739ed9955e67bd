from typing import Any

INFINITE_BOUND: float

def first_fault(values: Any, absent: float) -> int: ...
