import pytest
from click.testing import CliRunner

import surfacelp
from surfacelp.cli import main
from surfacelp.contract import registry

SHOP = """
Maximize
 profit: 3 doors + 5 windows
Subject To
 frames: doors <= 4
 glass: 2 windows <= 12
 assembly: 3 doors + 2 windows <= 18
End
"""


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Run a command in a folder that holds shop.lp, and require its exit code and no stray exception."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "shop.lp").write_text(SHOP)

    def invoke(command, code=0):
        result = CliRunner().invoke(main, command, catch_exceptions=False)
        assert result.exit_code == code, result.output
        return result

    return invoke


@pytest.fixture
def shop(run):
    return surfacelp.read("shop.lp")


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Install a module of the given source, with these entry points, for one test."""

    def put(module, source, entry_points):
        site = tmp_path / "site"
        info = site / f"{module}-1.dist-info"
        info.mkdir(parents=True)
        (info / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {module}\nVersion: 1\n")
        (info / "entry_points.txt").write_text(entry_points)
        (site / f"{module}.py").write_text(source)
        monkeypatch.syspath_prepend(site)
        monkeypatch.setattr(registry, "_loaded", {})

    return put
