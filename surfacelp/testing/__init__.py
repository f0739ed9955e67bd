"""The conformance tests, which any method can run. They need no test framework.

For pytest to run each as a test of its own::

    class TestMine(surfacelp.testing.Conformance):
        method = "mine"

To run them all at once, call ``surfacelp.testing.check_method("mine")``.
"""

from typing import Any

from surfacelp.testing.conformance import Conformance

__all__ = ["Conformance", "check_method"]


def check_method(method: str, *, walks: bool = True, **options: Any) -> None:
    """Run every conformance test on an installed method. Raise an AssertionError that lists the failures."""
    suite = Conformance()
    suite.method, suite.options, suite.walks = method, options, walks
    failures = {}
    for name in filter(lambda name: name.startswith("test_"), vars(Conformance)):
        try:
            getattr(suite, name)()
        except AssertionError as failure:
            failures[name] = failure
    if failures:
        lines = "".join(f"\n  {name}: {failure}" for name, failure in failures.items())
        raise AssertionError(f"The method {method!r} failed {len(failures)} of the conformance tests:{lines}")
