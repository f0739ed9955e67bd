"""The manual's compiled pricing rule is built outside the project, installed, and solves."""

import os
import re
import subprocess
import sys
from pathlib import Path

MANUAL = (Path(__file__).parents[2] / "docs" / "plugins.md").read_text(encoding="utf-8")
SCRIPT = """
import numpy as np, surfacelp
surfacelp.testing.check_method("dantzig")
cube = surfacelp.generators.klee_minty(7)
result = surfacelp.solve(cube, "dantzig", start=np.zeros(7))
print(result.status, result.stats.moves, result.stats.finish_steps)
"""


def test_an_outside_package_with_a_rule_of_its_own(build_extensions, tmp_path):
    (source,) = re.findall(r"```cython\n(.*?)```", MANUAL, re.DOTALL)
    (tmp_path / "dantzig.pyx").write_text(source, encoding="utf-8")
    build_extensions(tmp_path)
    info = tmp_path / "dantzig-1.0.dist-info"
    info.mkdir()
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: dantzig\nVersion: 1.0\n")
    (info / "entry_points.txt").write_text("[surfacelp.methods]\ndantzig = dantzig:Dantzig\n")
    path = os.pathsep.join(filter(None, [str(tmp_path), os.environ.get("PYTHONPATH")]))
    done = subprocess.run(
        [sys.executable, "-c", SCRIPT],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": path},
        capture_output=True,
    )
    # Only Dantzig's rule visits every vertex of this cube, so the moves show whose rule it was.
    assert done.stdout.split() == [b"optimal", b"127", b"0"], done.stderr.decode()
