import pytest

import surfacelp
from support import simple_problem
from surfacelp.bench.measure import residuals

peers = pytest.importorskip("surfacelp_highs.peers", exc_type=ImportError)


@pytest.mark.parametrize("name", ["default", "dual", "primal", "ipm"])
def test_a_peer_gives_the_optimum_with_our_signs(name):
    problem = simple_problem(0, 30, 20)
    problem.offset = 5.0
    answer = getattr(peers, name)(problem, 60)
    assert answer.status == "optimal" and answer.steps > 0
    assert answer.objective == pytest.approx(surfacelp.solve(problem).objective)
    found = residuals(problem, answer.x, answer.row_duals)
    assert max(found.primal, found.dual, found.gap) < 1e-9


def test_a_peer_runs_after_highs_has_used_more_threads():
    problem = simple_problem(0, 5, 5)
    peers.highspy.Highs.resetGlobalScheduler(True)
    peers.loaded(problem, threads=2).run()
    assert peers.default(problem, 60).status == "optimal"


def test_other_ends():
    assert peers.default(surfacelp.Problem([1], [[1]], row_upper=-1), 60).status == "infeasible"
    assert peers.default(surfacelp.Problem([-1], [[1]], row_lower=1), 60).status == "unbounded"
    with pytest.raises(surfacelp.InputError, match="refuses"):
        peers.default(surfacelp.Problem([1], [[1e16]], row_lower=1), 60)
