from surfacelp.arrays import FloatArray, IntArray
from surfacelp.budget import Budget, Step
from surfacelp.model import Model
from surfacelp.outcome import Outcome
from surfacelp.result import Basis

class Edge:
    """An edge of the basis. It is valid until the vertex changes."""

    variable: int  # the nonbasic variable that leaves its bound
    length: float  # how far that variable goes: 0 if blocked at once, inf if never
    gain: float  # the fall of the objective

class Vertex:
    """A basis of a model, its factorisation, and the point that it defines."""

    model: Model
    budget: Budget
    values: FloatArray  # live: the columns, then the rows' activities
    point: FloatArray  # live: the columns alone
    reduced_costs: FloatArray  # live, like values; a row's entry is its dual
    basic: IntArray  # live: the variable at each position of the basis
    def __init__(self, model: Model, budget: Budget) -> None: ...
    def load_basis(self, basis: Basis) -> None: ...
    def load_point(self, x: FloatArray) -> None: ...
    def basis(self) -> Basis: ...
    def improving_edges(self) -> IntArray: ...
    def edge(self, variable: int) -> Edge: ...
    def direction(self, variable: int) -> FloatArray: ...  # change of values per unit rise of a nonbasic
    def tableau_row(self, position: int) -> FloatArray: ...  # change of that basic per unit rise of each
    def move_along(self, edge: Edge, step: Step = ...) -> None: ...  # checks the budget, and counts
    def optimal(self) -> Outcome: ...
    def unbounded(self, edge: Edge) -> Outcome: ...
