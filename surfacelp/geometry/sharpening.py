"""A few more steps at finer tolerances, for an optimum whose small misses postsolve would magnify.

They are cheaper in the presolved model than in the user's, where the basis may even be singular in doubles.
"""

from surfacelp.geometry.vertex import Vertex
from surfacelp.kernel.budget import Step
from surfacelp.kernel.outcome import Outcome, Stopped
from surfacelp.kernel.tolerances import FINER
from surfacelp.result import PROVEN, Status

# The steps may take this share of the solve's work so far.
_SHARE_OF_WORK = 0.25


def sharpened(vertex: Vertex | None, claim: Outcome) -> Outcome | None:
    """The optimum that the vertex reaches from the claim's basis, if it stands there and that is near."""
    if vertex is None or claim.status != Status.OPTIMAL or not vertex.stands_on(claim.basis):
        return None
    budget = vertex.budget
    limit = budget.cap_work((1 + _SHARE_OF_WORK) * budget.work)
    try:
        vertex.tighten_tolerances(FINER)
        vertex.reach_surface(Step.FINISH, guided=True)
        end = vertex.walk(finishing=True)
    except Stopped as stop:
        if stop.outcome.status not in (*PROVEN, Status.NUMERICAL_TROUBLE, Status.WORK_LIMIT):
            raise
        return None
    finally:
        budget.cap_work(limit)
    return end if end.status == Status.OPTIMAL else None
