"""The duals at a degenerate vertex that the enumeration has shown to be optimal."""

import numpy as np

from surfacelp.plugin import FloatArray, IntArray, load_scipy_blas, project_onto_cone


def proving_exchange(sides: IntArray, variables: IntArray, rates: FloatArray, costs: FloatArray) -> IntArray:
    """The sides to hold and the variables to make basic, for a basis to show that no edge improves."""
    load_scipy_blas()
    from scipy.linalg import qr

    # An edge that neither improves nor rises from any row keeps its multiplier's sign in any fit.
    matters = (costs < 0) | (rates > 0).any(axis=0)
    variables, rates, costs = variables[matters], rates[:, matters], costs[matters]
    falls = (rates < 0).any(axis=1)
    sides, rates = sides[falls], rates[falls]
    normals = np.vstack([rates, np.eye(variables.size)])
    weights = project_onto_cone(costs, normals / np.linalg.norm(normals, axis=1)[:, None])[1]
    pressed, free = weights[: sides.size] > 0, weights[sides.size :] == 0
    if not 0 < pressed.sum() <= free.sum():
        return np.empty((2, 0), np.intc)
    order = qr(rates[pressed][:, free], mode="r", pivoting=True)[1]
    return np.array([sides[pressed], variables[free][order[: pressed.sum()]]])
