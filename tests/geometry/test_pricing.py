"""The steepest edge, against a look at every edge."""

import numpy as np
import pytest
import scipy.sparse as sp
from surfacelp.geometry.pricing import PricingRule

from surfacelp import Problem
from surfacelp.plugin import Budget, Model, Vertex
from surfacelp_halem.greatest import GreatestGain


@pytest.mark.parametrize("kind", [PricingRule, GreatestGain])
def test_the_ranked_edge_is_the_steepest_and_its_length_is_true(probes, kind):
    n, rng = 1500, np.random.default_rng(0)
    A = sp.diags([rng.choice([-1.0, 1, 2], n - k) for k in (0, 1, 3)], [0, 1, 3], format="csr")[::2]
    problem = Problem(-rng.uniform(1, 2, n), A, row_upper=rng.choice([0, 0, 4], n // 2), col_upper=3)
    vertex = Vertex(Model.of(problem), Budget())
    vertex.reach_surface()
    rule, by_ranking, moves = vertex._walk_of(kind).rule, [], [0]
    reference = np.arange(n + n // 2) < n

    class Auditor:
        def stepped(self, budget, step):
            if kind is GreatestGain and budget.stats.moves > moves[0]:  # it measures anew after each move
                reference[:], reference[vertex.basic], moves[0] = True, False, budget.stats.moves
            states = np.r_[vertex.basis().cols, vertex.basis().rows]
            slopes = vertex.reduced_costs * np.choose(states, [0, 1, -1])
            variable, ranked, norms = probes.steepest(rule, vertex.state)
            if variable >= 0:
                by_ranking.append(ranked)
                assert variable == np.where(slopes < -1e-9, slopes**2 / norms, 0).argmax()
                length = (vertex.direction(variable)[reference] ** 2).sum()
                assert norms[variable] == pytest.approx(length, abs=1e-6)

    probes.steepest(rule, vertex.state)
    vertex.budget.watch(Auditor())
    assert vertex.walk(kind).status == "optimal"
    assert sum(by_ranking) > 300 and not all(by_ranking)
