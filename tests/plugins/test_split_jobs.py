"""The paths of AEM and apex are the same to the last bit however their lists are split among ranks."""

import pickle
from contextlib import contextmanager
from functools import partial, reduce
from itertools import pairwise

import numpy as np
import pytest

import surfacelp
from surfacelp import generators
from surfacelp.engine import Engine
from surfacelp.pipeline.request import make_request
from surfacelp.pipeline.run import Run, run
from surfacelp.plugin import Executor


class InTurn(Executor):
    """Plays several ranks in one process."""

    def __init__(self, ranks):
        self.ranks, self.rounds = ranks, 0

    @contextmanager
    def open(self, job):
        copies = [pickle.loads(pickle.dumps(job)) for _ in range(self.ranks)]

        def run(state, items):
            self.rounds += 1
            cuts = pairwise(len(items) * rank // self.ranks for rank in range(self.ranks + 1))
            shares = [copy.map(state.copy(), items[a:b]) for copy, (a, b) in zip(copies, cuts, strict=True)]
            return reduce(job.reduce, shares)

        yield run


def worst_vertex(problem):
    return surfacelp.solve(surfacelp.Problem(problem.c, problem.A, row_upper=1, col_lower=-np.inf)).x


@pytest.mark.parametrize("engine", ["tuned", "reference"])
@pytest.mark.parametrize("method", ["aem", "apex"])
def test_the_path_does_not_depend_on_the_ranks(method, engine, monkeypatch):
    monkeypatch.setattr("surfacelp_aem.tuned._WORK_ALONE", 0)
    problem = generators.cyclic(4, 9) if method == "aem" else generators.random_lp(4, cuts=700)
    options = {"start": worst_vertex(problem)} if method == "aem" else {"sweeps": 3000, "sigma": 100}
    paths = []
    for executor in map(InTurn, (1, 2, 7)):
        request = make_request(method, {"engine": engine, "record_path": True, **options})
        result = run(Engine(), problem, request, partial(Run.result, executor=executor))
        assert result.status == "optimal" and result.stats.moves > 0 and executor.rounds > 0
        paths.append(result.path.tolist())
    assert paths[0] == paths[1] == paths[2]
