"""Algorithm 1: move toward the point of greatest bias on a small disc across c.

Points are taken from u. On a disc that meets only the hyperplanes through u, as the algorithm's assertions
demand, the radius does not change the direction, so it is 1.
"""

import numpy as np

from surfacelp.plugin import FloatArray, project_onto_cone
from surfacelp_visual.bias import RecessivePolytope


def direction(roof: RecessivePolytope, normals: FloatArray) -> FloatArray:
    """Algorithm 1, steps 14 to 16 and 11: d = w - u. Like the bias, it is blind to the other `normals`."""
    return roof.projection(greatest_bias(roof))


def greatest_bias(roof: RecessivePolytope) -> FloatArray:
    """The point v of the unit disc with the greatest bias, or the centre if no bias is positive.

    The bias at v is the slope of the roof above it. So v lies under the roof's steepest ray, which is the
    projection of c onto the cone of the recessive half-spaces.
    """
    ray = project_onto_cone(roof.e_c, roof.A)[0]
    v: FloatArray = ray - (ray @ roof.e_c) * roof.e_c
    return v / (np.linalg.norm(v) or 1)
