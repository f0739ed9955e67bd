"""AEM on a sparse factorisation. Only a degenerate vertex has edges that its basis does not show."""

from dataclasses import dataclass

import numpy as np

from surfacelp import Basis
from surfacelp.plugin import Edge, FloatArray, IntArray, Outcome, Round, Step, Task
from surfacelp_aem import cones
from surfacelp_aem.allowance import Allowance
from surfacelp_aem.cones import Cone
from surfacelp_aem.search import Edges, pack
from surfacelp_aem.survey import Survey

# The most entries of the tableau to hold at one vertex.
_MOST_ENTRIES = 10_000_000
# Arithmetic for each rank between two looks at the clock.
_WORK_A_ROUND = 50_000_000
# The fit of the duals is dense, and does not look at the clock.
_MOST_FITTED = 200


@dataclass(frozen=True, eq=False)
class Choice:
    """An edge of the vertex: that of `variable`, once `entering` are basic in the places of `leaving`."""

    gain: float
    variable: int
    leaving: IntArray | tuple[()] = ()
    entering: IntArray | tuple[()] = ()


def solve(task: Task, allowance: Allowance) -> Outcome:
    with task.executor.open(Edges()) as run:
        return Walk(task, allowance, run).to_the_end()


class Walk:
    def __init__(self, task: Task, allowance: Allowance, run: Round) -> None:
        self.task, self.allowance, self.run = task, allowance, run
        self.vertex = task.first_vertex()
        self.survey = Survey(self.vertex)

    def to_the_end(self) -> Outcome:
        vertex = self.vertex
        vertex.hold_equations()
        while (improving := vertex.improving_edges()).size:
            edge, step = self.best_edge(improving)
            if edge is None:
                edge, step = vertex.scroll(finishing=True), Step.FINISH
            if edge is None:
                break
            if edge.length == np.inf:
                return vertex.unbounded(edge)
            vertex.move_along(edge, step)
        return vertex.optimal()

    def best_edge(self, improving: IntArray) -> tuple[Edge | None, Step]:
        """The edge to take, if one was found, and the counter that it belongs to."""
        variable, gain = self.survey.best_edge(improving)
        best = Choice(gain, variable)
        found = self.cones(improving.size) if gain < np.inf else []
        for cone in found or ():
            best = max(best, self.search(cone), key=lambda choice: choice.gain)
        if best.gain > 0:
            return self.edge_of(best), Step.FINISH if found is None else Step.MOVE
        if found is not None:
            self.fit_duals()
        return None, Step.FINISH

    def cones(self, improving: int) -> list[Cone] | None:
        """The cones to search, or None if that is past the allowance."""
        sides, model = self.survey.active_sides(), self.task.model
        if sides.size == 0:
            return []
        rows = self.survey.active_rows(sides, _MOST_ENTRIES)
        if rows is None:
            count = cones.count_sets(sides.size, int(np.count_nonzero(self.survey.signs())), improving)
            self.allowance.covers(count, fits=False)
            return None
        costs, found, total = self.survey.costs(), [], 0
        for block in cones.improving_blocks(cones.without_implied_equations(cones.Entries(*rows)), costs):
            variables = np.unique(block.variables)
            if variables.size * model.n_rows > _MOST_ENTRIES:
                sizes = np.unique(block.sides).size, variables.size, int((costs[variables] < 0).sum())
                self.allowance.covers(total + cones.count_sets(*sizes), fits=False)
                return None
            found.append(Cone.of(block, costs))
            total += found[-1].sets
            if total > self.allowance.sets and not self.allowance.strict:
                break  # Only a strict solve reports the whole count.
        return found if self.allowance.covers(total) else None

    def search(self, cone: Cone) -> Choice:
        model, job, count = self.task.model, Edges(), cone.sets
        nearing, room = self.survey.bounds_ahead(cone.variables)
        reach = model.upper[cone.variables] - model.lower[cone.variables]
        state = pack(cone.rates, cone.costs, cone.distinct, reach, nearing, room)
        share = self.task.executor.ranks * (1 + _WORK_A_ROUND // (50 + cone.sides.size + room.size))
        best: FloatArray = np.zeros(2)
        for first in range(0, count, share):
            self.task.budget.poll()
            best = job.reduce(best, self.run(state, range(first, min(first + share, count))))
        rows, columns = best[2:][best[2:] >= 0].astype(np.intp).reshape(-1, 2).T
        return Choice(best[0], cone.variables[int(best[1])], cone.sides[rows], cone.variables[columns])

    def edge_of(self, choice: Choice) -> Edge | None:
        """Measure the chosen edge in a basis that has it. Return None if rounding had misled the search."""
        if len(choice.leaving):
            self.exchange(np.asarray(choice.leaving), np.asarray(choice.entering))
            if choice.variable not in self.vertex.improving_edges():
                return None
        edge = self.vertex.edge(choice.variable)
        return edge if edge.length > 0 else None

    def fit_duals(self) -> None:
        """No edge improves, so the costs are a sum of active normals. Take a basis that has those."""
        rows = self.survey.active_rows(self.survey.active_sides(), _MOST_ENTRIES)
        if rows is None:
            return
        costs, exchanges = self.survey.costs(), []
        for block in cones.improving_blocks(cones.Entries(*rows), costs):
            self.task.budget.poll()
            if np.unique(block.sides).size + np.unique(block.variables).size <= _MOST_FITTED:
                exchanges.append(Cone.of(block, costs).proving_exchange())
        if exchanges:
            self.exchange(*np.hstack(exchanges))

    def exchange(self, leaving: IntArray, entering: IntArray) -> None:
        basis, n = self.vertex.basis(), self.task.model.n_cols
        states = np.r_[basis.cols, basis.rows]
        positions, uppers = self.survey.decoded(np.ascontiguousarray(leaving, np.intc))
        states[self.vertex.basic[positions]] = np.where(uppers, Basis.UPPER, Basis.LOWER)
        states[entering] = Basis.BASIC
        self.vertex.load_basis(Basis(states[:n], states[n:]))
