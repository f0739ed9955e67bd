"""Rows that hold columns at zero one after another, with duals that grow at each link."""

import numpy as np
import pytest
import scipy.sparse as sp

import surfacelp
from surfacelp import Problem


def unit_that_cannot_start(hours, scale):
    """Each hour's output is at most what the last two hours allow, and the first two have none."""
    ramps = sp.diags([-1.1 * scale, -1.7 * scale, scale], [0, 1, 2], (hours - 2, hours))
    upper = np.r_[0, 0, np.ones(hours - 2)]
    return Problem(-np.random.default_rng(0).uniform(1, 9, hours), ramps, None, 0, 0, upper)


@pytest.mark.parametrize("scale", [1, 165])
def test_the_exact_optimum_is_proved_though_its_duals_are_huge(scale):
    result = surfacelp.solve(unit_that_cannot_start(120, scale), "dual_simplex")
    assert result.status == "optimal" and result.objective == 0 == result.stats.steps
    assert abs(result.row_duals).max() > 1e35
