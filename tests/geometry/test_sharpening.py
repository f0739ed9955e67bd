import numpy as np

from surfacelp import Basis, Problem
from surfacelp.geometry.sharpening import sharpened
from surfacelp.plugin import Budget, Model, Vertex


def optimum_with_a_hidden_miss(work_so_far):
    vertex = Vertex(Model.of(Problem([-1], [[1], [1]], None, [1, 1 - 1e-11])), Budget())
    vertex.load_basis(Basis(np.array([Basis.BASIC]), np.array([Basis.UPPER, Basis.BASIC])))
    vertex.budget.work = work_so_far
    return vertex, vertex.walk()


def test_a_miss_below_the_walks_tolerance_is_mended():
    vertex, claim = optimum_with_a_hidden_miss(1e6)
    assert claim.x[0] == 1 and sharpened(vertex, claim).x[0] == 1 - 1e-11


def test_it_gives_up_at_its_share_of_the_work_and_lifts_that_limit():
    vertex, claim = optimum_with_a_hidden_miss(0)
    assert sharpened(vertex, claim) is None
    vertex.budget.check()
