"""These tests need only pytest, PuLP 3 or 4, and the package."""

import pytest


@pytest.fixture(autouse=True)
def _work_in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
