"""The local image of a problem at a point of its surface, as the network sees it.

The paper shrinks the field until only the hyperplanes through the point show. The bias then grows in
proportion to the radius, so an image of those hyperplanes alone, at radius 1, stands for every such radius.
"""

from dataclasses import dataclass

import numpy as np

from surfacelp.plugin import FloatArray, Round
from surfacelp_visual.bias import RecessivePolytope


@dataclass(frozen=True, eq=False)
class Biases:
    """The job that ranks share, over a field's points. Its state is the normals, in the field's frame."""

    field: FloatArray

    def map(self, state: FloatArray, items: range) -> FloatArray:
        n = 1 + self.field.shape[1]
        points = np.zeros((len(items), n))
        points[:, 1:] = self.field[items.start : items.stop]
        return RecessivePolytope(np.eye(n)[0], state.reshape(-1, n)).bias(points)

    def reduce(self, left: FloatArray, right: FloatArray) -> FloatArray:
        return np.concatenate([left, right])


def frame_of(roof: RecessivePolytope, size: int) -> FloatArray:
    """`size` columns: e_c and then the field's axes, which are orthonormal, or zero where none is needed.

    The paper leaves the axes open. Here each brings in one more hyperplane, the flattest first, so the image
    is the same however the problem is turned. It is level along the axes that are left, so a network also
    serves every smaller size.
    """
    flattest_first = np.argsort(-roof.A @ roof.e_c, kind="stable")
    axes, triangle = np.linalg.qr(np.vstack([roof.e_c, roof.A[flattest_first]]).T)
    frame = np.zeros((roof.e_c.size, size))
    frame[:, : axes.shape[1]] = np.where(triangle.diagonal() < 0, -axes, axes)
    return frame


def image_of(roof: RecessivePolytope, field: FloatArray, run: Round) -> tuple[FloatArray, FloatArray]:
    """The paper's function 𝔊, with `run` doing `Biases(field)`. Return the image and its frame.

    The image holds the arctangent of each bias, because a steep face has a bias of any size.
    """
    frame = frame_of(roof, 1 + field.shape[1])
    return np.arctan(run((roof.A @ frame).ravel(), range(len(field)))), frame
