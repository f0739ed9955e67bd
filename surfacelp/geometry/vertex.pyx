# cython: binding=True
"""The vertex as a method sees it from Python."""

cimport cython
from libc.math cimport INFINITY

from surfacelp.kernel.budget cimport FINISH, MOVE, SCROLL, START, Budget, Step
from surfacelp.geometry cimport certificates
from surfacelp.geometry.crash cimport cheapest_corner, first_basis, is_mostly_free
from surfacelp.geometry.crossover cimport cross_over
from surfacelp.geometry.dual_phase_one cimport reach_dual_feasibility
from surfacelp.geometry.dual_steps cimport (
    NEAR_COSTS, PERTURBED_COSTS, RANDOM_COSTS, SHORT_COLUMNS, TRUE_COSTS, Steering,
)
from surfacelp.geometry.basis_state cimport BasisState
from surfacelp.geometry.placing cimport hold_equations, place_on_basis, place_on_point
from surfacelp.geometry.pricing cimport PricingRule
from surfacelp.geometry.phase_one cimport PhaseOne
from surfacelp.geometry.walk cimport Walk
from surfacelp.kernel.memory cimport Arena, doubles_of, flags_of, ints_of
from surfacelp.linalg.rowwise cimport dot_column
from surfacelp.linalg.vector cimport allocate
from surfacelp.kernel.model cimport BASIC, Model

import numpy as np


@cython.final
cdef class Edge:
    """An edge of the basis. It is valid until the vertex changes."""

    @property
    def variable(self):
        return self.data.variable

    @property
    def length(self):
        return self.data.length

    @property
    def gain(self):
        return self.data.gain


@cython.final
cdef class Vertex:
    """A basis of a model, its factorisation, and the point that it defines.

    It stands nowhere until a basis or a point is loaded, or it has reached the surface. Each change of basis
    raises `version`, which is how an Edge knows that it is out of date.
    """

    def __init__(self, Model model not None, Budget budget not None):
        self.state = BasisState(model, budget)
        self.point = self.state.values[:model.n_cols]
        self.phase_one = PhaseOne(self.state)
        self.walks = {}

    @property
    def model(self):
        return self.state.model

    @property
    def budget(self):
        return self.state.budget

    @property
    def values(self):
        return self.state.values

    @property
    def reduced_costs(self):
        return self.state.reduced_costs

    @property
    def basic(self):
        return self.state.basic

    def load_basis(self, basis):
        """Stand on a basis, feasible or not."""
        self.version += 1
        self.placed = False
        place_on_basis(self.state, basis)
        self.placed = True

    def load_point(self, x):
        """Stand on a point, feasible or not, with a basis of hyperplanes through it."""
        self.version += 1
        self.placed = False
        place_on_point(self.state, x)
        self.placed = True

    def cross_over(self, x, row_duals, Step step=FINISH):
        """Stand on a basis near a nearly optimal point and its duals, counting each push as a step."""
        self.version += 1
        self.placed = False
        cross_over(self.state, x, row_duals, step)
        self.placed = True

    def reach_surface(self, Step step=START, bint guided=False, bint from_origin=False, bint sparse=False):
        """Go to the first feasible vertex, or raise Stopped with a proof that there is no optimum.

        Unless something was loaded, it begins at a crash basis, or with `from_origin` at a feasible origin.
        Say `guided` if the basis was optimal, or nearly so, before it lost feasibility, and `sparse` to have
        a cold start prefer short columns.
        """
        cdef BasisState state = self.state
        cdef Steering steering = (TRUE_COSTS if state.precise else NEAR_COSTS) if guided else RANDOM_COSTS
        self.version += 1
        if not (self.placed or from_origin) and is_mostly_free(state.model):
            self.place_for_dual_steps()
            self.reach_dual_feasibility(step)
            steering = NEAR_COSTS
        elif not self.placed:
            steering = SHORT_COLUMNS if sparse else RANDOM_COSTS
            steering = PERTURBED_COSTS if first_basis(state, from_origin) else steering
            self.placed = True
        elif not state.factored or (state.stale_steps and not state.costs_perturbed):
            state.refresh()
        self.phase_one.run(state, steering, step)
        state.budget.stand_on(self.point)

    def reach_dual_feasibility(self, Step step=START, bint guided=False):
        """Go to a basis at which no edge improves, so that a guided `reach_surface` ends near the optimum."""
        self.version += 1
        reach_dual_feasibility(self.ready(), self.phase_one, guided, step)

    def basis(self):
        return certificates.basis_of(self.state)

    def improving_edges(self):
        """The nonbasic variables whose edges lower the objective, in order. None is left at the optimum."""
        cdef BasisState state = self.ready()
        if state.prune_improving() == 0 and state.stale_steps:
            self.version += 1
            state.refresh()
        if state.off_surface:
            self.reach_surface(START, True)
        edges = np.empty(state.prune_improving(), np.int32)
        cdef int* listed = ints_of(edges, state.improving_count)
        for k in range(state.improving_count):
            listed[k] = state.improving[k]
        edges.sort()
        return edges

    def edge(self, int variable):
        """Measure the edge on which a nonbasic variable leaves its bound."""
        cdef BasisState state = self.ready()
        if not 0 <= variable < state.n + state.m or state.sign[variable] == 0:
            raise ValueError(f"variable {variable} has no edge: it is basic, fixed, free or out of range")
        cdef Edge edge = self.new_edge()
        state.measure(variable, state.sign[variable], &edge.data)
        return edge

    def direction(self, int variable):
        """The change of `values` for each unit that a nonbasic variable rises."""
        cdef BasisState state = self.ready()
        if not 0 <= variable < state.n + state.m or state.status[variable] == BASIC:
            raise ValueError(f"variable {variable} is not nonbasic")
        direction = np.zeros(state.n + state.m)
        direction[variable] = 1
        state.refiner.settle_values(state.head, doubles_of(direction, state.n + state.m), state.precise)
        return direction

    def tableau_row(self, int position):
        """The change of the basic variable at `position` for each unit that each nonbasic one rises."""
        cdef BasisState state = self.ready()
        if not 0 <= position < state.m:
            raise ValueError(f"the basis has no position {position}")
        row = np.zeros(state.n + state.m)
        cdef double* entries = doubles_of(row, state.n + state.m)
        state.solve_inverse_row(position, &state.inverse_row)
        for j in range(state.n + state.m):
            if state.status[j] != BASIC:
                entries[j] = -dot_column(state.model, j, state.inverse_row.value)
        return row

    def move_along(self, Edge edge not None, Step step=MOVE):
        """Go to the end of a finite edge, within the budget, and count that. Length 0 counts as a scroll."""
        cdef BasisState state = self.own(edge)
        if edge.data.length == INFINITY:
            raise ValueError("the edge has no end")
        state.budget.check()
        self.version += 1
        if state.follow(&edge.data):
            state.budget.add(SCROLL if step == MOVE and edge.data.length == 0 else step, 1)

    def scroll(self, bint finishing=False):
        """Change the basis in place until an improving edge has length. Return it, or None at the optimum."""
        cdef Walk walk = self.walk_by(PricingRule, finishing)
        cdef bint found
        with nogil:
            found = walk.scroll()
        return self.edge(walk.edge.variable) if found else None

    def walk(self, rule=PricingRule, bint finishing=False, bint exact_lengths=False):
        """Walk to the end by a compiled rule, the steepest edge unless told, and return the Outcome."""
        cdef Walk walk = self.walk_by(rule, finishing)
        cdef bint at_optimum
        if exact_lengths:
            walk.rule.measure_exactly(self.state)
        with nogil:
            at_optimum = walk.run()
        if at_optimum:
            return certificates.optimal(self.state)
        return certificates.unbounded(self.state, &walk.edge)

    def optimal(self):
        return certificates.optimal(self.ready())

    def unbounded(self, Edge edge not None):
        return certificates.unbounded(self.own(edge), &edge.data)

    def hold_equations(self):
        """Make every equation nonbasic that can be. One that is left basic blocks edges at once."""
        self.version += 1
        hold_equations(self.ready())

    # The rest is for the core's pipeline and finish, and is no part of the plugin contract.

    def tighten_tolerances(self, double share):
        """Put the nonbasics exactly on their bounds, refine, and work to `share` of the usual tolerances."""
        self.state.set_tolerances(share, True)
        self.reload()

    cpdef refined_optimum(self):
        """The Outcome for this basis as an optimum, after refinement."""
        self.state.set_tolerances(1, True)
        self.reload()
        outcome = certificates.optimal(self.ready())
        self.state.stop_refining()
        return outcome

    def bounding(self):
        """This basis as a claim of a bound on the objective, or None if a limit has cut its factors short."""
        return certificates.bounding(self.state) if self.state.factored else None

    def stop_at(self, double cutoff, is_proof):
        """Have dual steps end once their objective is beyond `cutoff`, and `is_proof` agrees."""
        self.state.cutoff, self.state.is_proof = cutoff, is_proof

    def extended(self, Model model not None, Budget budget not None):
        """The same vertex, with its factors, in a model that has more rows and columns."""
        cdef Vertex longer = Vertex(model, budget)
        longer.state.extend(self.state)
        longer.placed = True
        return longer

    def ready_state(self):
        return self.ready()

    def place_for_dual_steps(self):
        """Unless something was loaded, stand on the cheapest corner of the bounds."""
        self.version += 1
        if not self.placed:
            with nogil:
                cheapest_corner(self.state)
            self.placed = True
        self.ready()

    def is_feasible(self):
        return not self.state.off_surface

    def is_placed(self):
        return self.placed

    def stands_on(self, basis):
        """A fixed variable is on both its bounds, so it does not matter which of them `basis` names."""
        cdef BasisState state = self.state
        if basis is None or not self.placed or len(basis.cols) != state.n or len(basis.rows) != state.m:
            return False
        n, m = state.n, state.m
        return names_states(state, basis.cols, 0, n) and names_states(state, basis.rows, n, m)

    cpdef resume(self, Budget budget, bint changed):
        """Begin another solve from here. Say whether the model's costs or bounds have changed in place."""
        cdef BasisState state = self.state
        state.charge_to(budget)
        if changed or state.precise:
            state.set_tolerances(1, False)
            self.reload()

    cdef int reload(self) except -1:
        self.version += 1
        if self.placed:
            with nogil:
                self.state.reload()
        return 0

    def _walk_of(self, rule):
        return self.walk_by(rule, False)

    cdef BasisState ready(self):
        if not self.placed:
            raise ValueError("the vertex stands nowhere yet: load a basis or a point, or reach the surface")
        if not self.state.factored:
            self.state.refresh()
        return self.state

    cdef BasisState own(self, Edge edge):
        if edge.vertex is not self or edge.version != self.version:
            raise ValueError("the edge was measured at another vertex")
        return self.state

    cdef Edge new_edge(self):
        cdef Edge edge = Edge.__new__(Edge)
        edge.arena, edge.vertex, edge.version = Arena(), self, self.version
        allocate(&edge.data.column, edge.arena, self.state.m, True)
        return edge

    cdef Walk walk_by(self, rule, bint finishing):
        cdef BasisState state = self.ready()
        if not (isinstance(rule, type) and issubclass(rule, PricingRule)):
            raise TypeError(f"rule is {rule!r}; it must be a compiled subclass of PricingRule")
        if rule not in self.walks:
            self.walks[rule] = Walk(state, self.phase_one, rule(state))
        cdef Walk walk = self.walks[rule]
        walk.prepare(finishing)
        self.version += 1
        return walk


cdef bint names_states(BasisState state, states, int first, int count) except -1:
    states = np.ascontiguousarray(states, np.int8)
    cdef const signed char* given = flags_of(states, count)
    cdef int j
    for j in range(first, first + count):
        if given[j - first] != state.status[j]:
            if given[j - first] == BASIC or state.status[j] == BASIC or state.model.lo[j] < state.model.up[j]:
                return False
    return True
