"""Algorithm 2: a network reads the direction from the local image."""

import numpy as np

from surfacelp.plugin import FloatArray, Round, project_onto_face
from surfacelp_visual.bias import RecessivePolytope
from surfacelp_visual.images import image_of
from surfacelp_visual.network import Network

# A direction that leaves a hyperplane at a smaller sine than this (14 degrees) is taken to run along it.
# It allows for the network's error: holding one too many costs steepness, but one too few blocks the move.
ALONG = 0.25


def direction(network: Network, run: Round, roof: RecessivePolytope, normals: FloatArray) -> FloatArray:
    """Algorithm 2, steps 9 and 10, and then c projected onto the face that the network points along.

    The network's own direction would fall off a ridge and zigzag. There is one guess and one projection:
    nothing here searches among the faces.
    """
    image, frame = image_of(roof, network.field, run)
    return project_onto_face(roof.e_c, normals[face_along(frame @ network.read(image), normals)])


def face_along(d: FloatArray, normals: FloatArray) -> np.ndarray:
    """The hyperplanes that d crosses or runs along, or as many of the nearest as still leave an edge."""
    sines = normals @ d
    nearest = np.argsort(-sines, kind="stable")[: d.size - 1]
    return nearest[sines[nearest] > -ALONG * np.linalg.norm(d)]
