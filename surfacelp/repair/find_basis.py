"""Every other step begins at a basis. This one finds it by the core's own walk."""

from surfacelp.kernel.budget import Step
from surfacelp.kernel.outcome import Outcome, Stopped
from surfacelp.proof.verdict import Verdict
from surfacelp.repair.workbench import Workbench
from surfacelp.result import PROVEN, Status


def walk_on(verdict: Verdict, bench: Workbench) -> Outcome | None:
    """Go on from whatever a method has left, if that is not a proof with its basis, or else from a crash."""
    claim, scaling = verdict.claim, bench.scaling
    if claim.basis is not None and claim.status in PROVEN:
        return None
    vertex = bench.engine.own_vertex(fresh=True)
    if claim.basis is not None:
        vertex.load_basis(claim.basis)
    elif claim.x is not None and claim.row_duals is not None:
        vertex.cross_over(scaling.scale_point(claim.x), scaling.scale_duals(claim.row_duals))
    elif claim.x is not None:
        vertex.load_point(scaling.scale_point(claim.x))
    try:
        vertex.reach_surface(Step.FINISH, guided=vertex.is_placed())
        end = vertex.walk(finishing=True)
    except Stopped as stop:
        if stop.outcome.status not in (*PROVEN, Status.NUMERICAL_TROUBLE):
            raise
        end = stop.outcome
    end.basis = end.basis or vertex.basis()
    return scaling.restore(end)
