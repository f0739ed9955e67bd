"""Finds the optimum of a problem within the tolerances, moving the data no further than their noise asks.

Using every allowance in full would shift the objective by the tolerance times all the duals. So bounds give
way at a price: too high for a true constraint to pay, and far below the dual of one that noise has made.
"""

from collections.abc import Iterator
from dataclasses import replace

from surfacelp.geometry.vertex import Vertex
from surfacelp.kernel.outcome import Outcome
from surfacelp.kernel.tolerances import MOVES_FAR, NEARLY_ALL
from surfacelp.proof.case import Case
from surfacelp.proof.elastic import ElasticModel
from surfacelp.proof.polish import tighter_walks, walk_to_end
from surfacelp.proof.verdict import Verdict
from surfacelp.result import Basis, Status

# While the price is sought, bounds may give way by this many allowances. Noise needs about one, and a true
# constraint whose price is too low takes them all, so the two can be told apart.
_WIDE = 30
_PRICES = [3 * 10.0**k for k in range(10)]


def optimum_within_tolerances(case: Case, start: Basis | None) -> Verdict | None:
    """Let the rows give way; then the columns' bounds or the costs too, if the rows are not enough."""
    columns_give = costs_give = False
    found = None
    while True:
        elastic = ElasticModel(case.working, case.judge.allowances, columns_give, costs_give)
        outcome, verdict = _solve(case, elastic, start)
        found, start = verdict or found, outcome.basis
        hangs = verdict is not None and verdict.condition * case.means.tolerances.optimality > MOVES_FAR
        if verdict is None and outcome.status == Status.INFEASIBLE and not columns_give:
            columns_give = True
        elif (hangs or (verdict is None and outcome.status == Status.UNBOUNDED)) and not costs_give:
            costs_give = True
        else:
            return found


def _solve(case: Case, elastic: ElasticModel, start: Basis | None) -> tuple[Outcome, Verdict | None]:
    case.means.enter(elastic)
    vertex = elastic.own_vertex(case.means.budget)
    elastic.set_reach(_WIDE)
    elastic.set_price(_PRICES[0], None)
    if start is not None:
        vertex.load_basis(elastic.extended(start))
    _find_price(elastic, vertex)
    elastic.set_reach(NEARLY_ALL)
    for end in tighter_walks(vertex):
        outcome = elastic.restore(end)
        verdict = next(filter(None, map(case.judge.either, _statements(case, outcome))), None)
        if verdict is not None or outcome.status not in (Status.OPTIMAL, Status.INFEASIBLE):
            break
    return outcome, verdict


def _find_price(elastic: ElasticModel, vertex: Vertex) -> None:
    """Raise the price until no bound gives way as far as it can."""
    outcome = walk_to_end(vertex, 1.0)
    for price in _PRICES:
        if outcome.status != Status.OPTIMAL or outcome.x is None:
            return
        elastic.set_price(price, outcome.x)
        outcome = walk_to_end(vertex, 1.0)
        if outcome.x is not None and elastic.most_used(outcome.x) < NEARLY_ALL * _WIDE:
            return


def _statements(case: Case, outcome: Outcome) -> Iterator[Outcome]:
    """An optimum is best stated by its basis in the given model, whose duals hold no trace of the price."""
    if outcome.status == Status.OPTIMAL and outcome.basis is not None:
        vertex = Vertex(case.working.model, case.means.budget)
        vertex.load_basis(outcome.basis)
        plain = case.working.restore(vertex.refined_optimum())
        yield plain
        yield replace(outcome, row_duals=plain.row_duals)
        # A row that noise has made costs nothing once it has given way. One that still has a price is real.
        if case.exact or case.sound_tolerant():
            return
    yield outcome
