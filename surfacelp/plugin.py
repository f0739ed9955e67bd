"""What the author of a method needs. `plugin.pxd` beside this file offers the compiled part.

Everything here is stable: a plugin that imports it keeps working in later releases.
"""

from surfacelp.arrays import FloatArray, IntArray
from surfacelp.contract.method import Method
from surfacelp.contract.peer import PeerAnswer
from surfacelp.contract.progress import Progress
from surfacelp.contract.task import Task
from surfacelp.contract.turns import Entrant
from surfacelp.errors import import_extra, unknown_name
from surfacelp.faces.claims import claim_optimal, claim_unbounded, is_proven, is_ray
from surfacelp.faces.halfspaces import Halfspaces
from surfacelp.faces.projections import project_onto_cone, project_onto_face
from surfacelp.geometry.vertex import Edge, Vertex
from surfacelp.kernel import tolerances
from surfacelp.kernel.budget import Budget, Step
from surfacelp.kernel.model import Model
from surfacelp.kernel.outcome import Outcome, Stopped
from surfacelp.linalg.ldl import SparseLdl
from surfacelp.options import Options
from surfacelp.parallel.executor import Executor, Job, Links, Part, Round, share_of, usable_cores
from surfacelp.paths import atomic_output, require_outputs
from surfacelp.pipeline.races.race import race
from surfacelp.problem import as_point
from surfacelp.system.blas import load_scipy_blas
from surfacelp.system.memory import available_memory
from surfacelp.system.native import physical_memory
from surfacelp.system.threads import side_by_side

__all__ = [
    "Budget",
    "Edge",
    "Entrant",
    "Executor",
    "FloatArray",
    "Halfspaces",
    "IntArray",
    "Job",
    "Links",
    "Method",
    "Model",
    "Options",
    "Outcome",
    "Part",
    "PeerAnswer",
    "Progress",
    "Round",
    "SparseLdl",
    "Step",
    "Stopped",
    "Task",
    "Vertex",
    "as_point",
    "atomic_output",
    "available_memory",
    "claim_optimal",
    "claim_unbounded",
    "import_extra",
    "is_proven",
    "is_ray",
    "load_scipy_blas",
    "physical_memory",
    "project_onto_cone",
    "project_onto_face",
    "race",
    "require_outputs",
    "share_of",
    "side_by_side",
    "tolerances",
    "unknown_name",
    "usable_cores",
]
