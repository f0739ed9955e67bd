"""How far each row is from its bound, with the sign that CBC gives."""

import numpy as np

from surfacelp.arrays import FloatArray
from surfacelp.problem import Problem


def nearer_bounds(problem: Problem, activities: FloatArray) -> FloatArray:
    """Each row's bound that is nearer to its activity; in a tie, the upper one."""
    lower, upper = problem.row_lower, problem.row_upper
    return np.where(abs(lower - activities) < abs(upper - activities), lower, upper)


def slacks(problem: Problem, x: FloatArray) -> FloatArray:
    """Each row's nearer bound minus its activity."""
    activities = problem.A @ x
    return nearer_bounds(problem, activities) - activities
