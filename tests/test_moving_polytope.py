import runpy
from pathlib import Path


def test_tracking_takes_a_fraction_of_the_steps():
    example = runpy.run_path(Path(__file__).parent.parent / "docs/examples/moving_polytope.py")
    assert 0 < example["warm_steps"] < example["cold_steps"] / 5
