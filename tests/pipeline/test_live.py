"""The live line."""

import os
import re
import subprocess
import sys
import time

import pytest

import surfacelp
from surfacelp import generators
from surfacelp.system import live_line as live


class Screen(list):
    write = list.append

    def flush(self):
        pass


def shown(method, monkeypatch):
    """Each step waits until the line has been drawn anew, for a sample of the steps."""
    monkeypatch.setattr(live, "_QUIET_SECONDS", 0)
    monkeypatch.setattr(live, "_REDRAW_SECONDS", 0.001)
    screen = Screen()

    def wait(progress):
        seen = len(screen)
        while progress.stats.steps % 20 == 1 and len(screen) < seen + 2:
            time.sleep(0.001)

    surfacelp.solve(generators.production_planning(12, 12), method, log=live.LiveLine(screen), callback=wait)
    return screen


def test_it_shows_the_stage_and_the_objective_or_the_infeasibility(monkeypatch):
    primal, dual = ("\n".join(shown(method, monkeypatch)) for method in ("halem", "dual_simplex"))
    assert re.search(r"walk +\d+ steps +objective [\d.]+ +\d+\.\d s", primal)
    assert re.search(r"walk +\d+ steps +infeasibility \d\.\de", dual)


def test_the_barrier_shows_its_residuals_and_gap(monkeypatch):
    lines = "\n".join(shown("barrier", monkeypatch))
    assert re.search(r"barrier \d+ +primal \d\.\de\S+ +dual \d\.\de\S+ +gap \d\.\de\S+ +\d+\.\d s", lines)


def test_it_leaves_the_screen_blank_and_a_short_solve_untouched(monkeypatch):
    screen = Screen()
    monkeypatch.setattr(live, "_QUIET_SECONDS", 1000)
    surfacelp.solve(generators.cut_cube(3), log=live.LiveLine(screen))
    assert screen == []
    screen = shown("halem", monkeypatch)
    assert screen[-1] == " " * len(screen[-2].rstrip()) + "\r" and not any("\n" in line for line in screen)


@pytest.mark.skipif(sys.platform == "win32", reason="there is no pseudo-terminal")
def test_the_command_shows_it_on_a_terminal_alone(tmp_path):
    surfacelp.write(generators.production_planning(150, 52), path := tmp_path / "plan.mps")
    code = "import surfacelp.system.live_line as live; live._QUIET_SECONDS = 0"
    code += "; import surfacelp.cli as c; c.main()"
    command = [sys.executable, "-c", code, "solve", path, "--iteration-limit", "5000"]
    screen, terminal = os.openpty()
    assert subprocess.run(command, stdout=subprocess.DEVNULL, stderr=terminal).returncode == 1
    os.write(terminal, b"the end")
    assert b" steps " in os.read(screen, 10_000)
    piped = subprocess.run(command, capture_output=True)
    assert (piped.returncode, piped.stderr) == (1, b"")
    os.close(screen), os.close(terminal)
