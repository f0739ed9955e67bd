import numpy as np
import scipy.sparse as sp

import surfacelp
from surfacelp import Basis, Problem


def test_the_rows_of_a_ray_come_back_nonbasic():
    """Each cap is a row, and together they fall short of the demand."""
    n = 50
    A = sp.vstack([sp.eye(n), np.linspace(1, 2, n)[None]])
    problem = Problem(np.arange(n, 0, -1), A, np.r_[np.full(n, -np.inf), 2 * n], np.r_[np.ones(n), np.inf])
    result = surfacelp.solve(problem, "dual_simplex")
    assert result.status == "infeasible" and (result.basis.rows[:n] == Basis.UPPER).all()
