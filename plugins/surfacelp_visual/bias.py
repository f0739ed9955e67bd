"""Section 2 of the paper: the objective projection, the bias and the recessive polytope."""

import numpy as np

from surfacelp.plugin import FloatArray, tolerances


class RecessivePolytope:
    """The half-spaces of A x <= b that a ray along c leaves. Seen from along c, they are the roof.

    e_c and the rows of A have length 1. The methods take one point, or many as the rows of an array.
    """

    def __init__(self, e_c: FloatArray, A: FloatArray, b: FloatArray | float = 0.0) -> None:
        recessive = A @ e_c > tolerances.RIGHT_ANGLE  # condition (19)
        self.e_c, self.A, self.b = e_c, A[recessive], np.broadcast_to(b, len(A))[recessive]

    def bias(self, z: FloatArray) -> FloatArray:
        """How far the roof is above z, along c: the least of the biases (12), by Proposition 5."""
        return np.min((self.b - z @ self.A.T) / (self.A @ self.e_c), axis=-1, initial=np.inf)

    def projection(self, z: FloatArray) -> FloatArray:
        """The objective projection: where the line through z along c meets the roof. Equation (26)."""
        return z + np.multiply.outer(self.bias(z), self.e_c)
