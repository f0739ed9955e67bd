"""A model that passes through a file, in which the names could be taken for numbers."""

from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import surfacelp
from plain.truth import meant, solved
from surfacelp import Problem

HEAD = "\\ Model shifts\n\\ LP format - for model browsing. Use MPS format to capture full model detail."


def names_that_look_like_terms(rng, rows):
    """Shifts called 1A, 2A and so on cover the periods of a day. Read as 1 × A, they would be one column."""
    n = rows // 10 + 3
    names = [f"{shift + 1}{rng.choice(['A', 'A', 'B', 'st_shift'])}" for shift in range(n)]
    A, needs = np.eye(n) + np.roll(np.eye(n), -1, axis=1), rng.integers(4, 20, n)
    covers = [f" period{i}: {names[i - 1]} + {names[i]} >= {needs[i]}" for i in range(n)]
    lines = [HEAD, "Minimize", f"  {' + '.join(names)}", "Subject To", *covers, "Bounds", "End\n"]
    with TemporaryDirectory() as folder:
        path = Path(folder, "shifts.lp")
        path.write_text("\n".join(lines))
        return surfacelp.read(path), meant(solved(Problem(np.ones(n), A, needs)).objective)
