"""What a repair step works with: the engine, on loan, and the model that a claim must hold for."""

from functools import cached_property

import numpy as np

from surfacelp.arrays import FloatArray
from surfacelp.engine import Engine
from surfacelp.geometry.correction import solve_with_basis
from surfacelp.geometry.vertex import Vertex
from surfacelp.kernel.outcome import Outcome
from surfacelp.presolve.scaling import Scaling
from surfacelp.proof.allowances import Allowances, uncrossed
from surfacelp.proof.gate import gate
from surfacelp.proof.verdict import Verdict
from surfacelp.result import Basis


class Workbench:
    """Steps share the vertex only to spare a factorisation: each asks for the basis that it needs."""

    def __init__(self, allowances: Allowances, engine: Engine) -> None:
        self.allowances, self.engine = allowances, engine
        self.model, self.budget = uncrossed(allowances), engine.budget

    def gate(self, claim: Outcome) -> Verdict:
        return gate(self.allowances, claim)

    @cached_property
    def scaling(self) -> Scaling:
        scaling = self.engine.unreduced().scaling
        assert scaling is not None
        return scaling

    @property
    def vertex(self) -> Vertex:
        return self.engine.own_vertex()

    def stand_on(self, basis: Basis) -> np.ndarray:
        """Put the vertex on this basis, or as near as a regular one comes. Return each variable's state."""
        self.engine.unreduced()
        vertex, states = self.vertex, np.concatenate((basis.cols, basis.rows))
        if not (vertex.is_placed() and np.array_equal(vertex.state.states == 0, states == Basis.BASIC)):
            vertex.load_basis(basis)
        reached = vertex.ready_state().states
        return np.where((reached == Basis.BASIC) | (states == Basis.BASIC), reached, states)

    def ftran(self, by_row: FloatArray) -> FloatArray:
        """The change of the basic variables that changes the rows so, in the user's units."""
        factors, vertex = self.scaling.factors, self.vertex
        change = np.zeros(factors.size)
        change[vertex.basic] = solve_with_basis(vertex.state, by_row / factors[self.model.n_cols :], False)
        return change * factors

    def btran(self, by_variable: FloatArray) -> FloatArray:
        """The duals that give each basic variable this price, in the user's units."""
        factors, vertex = self.scaling.factors, self.vertex
        duals = solve_with_basis(vertex.state, (by_variable * factors)[vertex.basic], True)
        return duals / factors[self.model.n_cols :]
