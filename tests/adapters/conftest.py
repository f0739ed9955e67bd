import pytest

import surfacelp.solver


@pytest.fixture
def options_seen(monkeypatch):
    """The options that reach the core."""
    seen, real = {}, surfacelp.solver.make_request

    def make_request(method, options):
        seen.update(options)
        return real(method, options)

    monkeypatch.setattr(surfacelp.solver, "make_request", make_request)
    return seen
