import subprocess
import sys
from pathlib import Path

import pytest

SCRIPT = Path(__file__).parents[2] / "fuzz" / "parsers.py"


def test_a_short_run_of_the_fuzzer_finds_no_fault():
    pytest.importorskip("resource")
    command = [sys.executable, SCRIPT, "mps", "lp", "mtx", "start", "--cases", "150", "--megabytes", "0"]
    run = subprocess.run(command, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout + run.stderr
    assert run.stdout.count("150 cases") == 4
