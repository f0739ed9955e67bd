"""What the author of a method needs."""

from surfacelp.budget import Budget, Step
from surfacelp.geometry.vertex import Edge, Vertex
from surfacelp.method import Method
from surfacelp.model import Model
from surfacelp.options import Options
from surfacelp.outcome import Outcome, Stopped
from surfacelp.parallel.executor import Executor, Job
from surfacelp.progress import Progress
from surfacelp.task import Task

__all__ = [
    "Budget",
    "Edge",
    "Executor",
    "Job",
    "Method",
    "Model",
    "Options",
    "Outcome",
    "Progress",
    "Step",
    "Stopped",
    "Task",
    "Vertex",
]
