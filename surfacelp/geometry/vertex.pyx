"""The vertex as a method sees it from Python."""

cimport cython
from libc.math cimport INFINITY

from surfacelp.budget cimport MOVE, SCROLL, START, Budget, Step
from surfacelp.geometry cimport proofs
from surfacelp.geometry.crash cimport first_basis
from surfacelp.geometry.dual cimport BLIND, BLURRED, GUIDED, Steering
from surfacelp.geometry.frame cimport Frame
from surfacelp.geometry.placing cimport hold_equations, place_on_basis, place_on_point
from surfacelp.geometry.ratio cimport Line
from surfacelp.geometry.rule cimport Rule
from surfacelp.geometry.start cimport StartStage
from surfacelp.geometry.walk cimport Walk
from surfacelp.linalg.memory cimport Arena, doubles_of, ints_of
from surfacelp.linalg.rowwise cimport dot_column
from surfacelp.linalg.vector cimport allocate
from surfacelp.model cimport BASIC, FREE, Model
from surfacelp.tolerances cimport FEASIBLE, IMPROVING

import numpy as np


@cython.final
cdef class Edge:
    """An edge of the basis. It is valid until the vertex changes."""

    cdef Arena arena
    cdef Line line
    cdef Vertex vertex
    cdef long long version

    @property
    def variable(self):
        return self.line.variable

    @property
    def length(self):
        return self.line.length

    @property
    def gain(self):
        return self.line.gain


@cython.final
cdef class Vertex:
    """A basis of a model, its factorisation, and the point that it defines."""

    cdef readonly Frame _frame
    cdef readonly object point
    cdef StartStage start
    cdef dict walks
    cdef long long version
    cdef bint placed

    def __init__(self, Model model not None, Budget budget not None):
        self._frame = Frame(model, budget)
        self.point = self._frame.values[:model.n_cols]
        self.start = StartStage(self._frame)
        self.walks = {}

    @property
    def model(self):
        return self._frame.model

    @property
    def budget(self):
        return self._frame.budget

    @property
    def values(self):
        return self._frame.values

    @property
    def reduced_costs(self):
        return self._frame.reduced_costs

    @property
    def basic(self):
        return self._frame.basic

    def load_basis(self, basis):
        """Stand on a basis, feasible or not."""
        self.version += 1
        self.placed = False
        place_on_basis(self._frame, basis)
        self.placed = True

    def load_point(self, x):
        """Stand on a point, feasible or not, with a basis of hyperplanes through it."""
        self.version += 1
        self.placed = False
        place_on_point(self._frame, x)
        self.placed = True

    def reach_surface(self, Step step=START, bint guided=False, bint from_origin=False):
        """Go to the first feasible vertex, or raise Stopped with a proof that there is no optimum.

        Unless something was loaded, it begins at a crash basis, or with `from_origin` at a feasible origin.
        Say `guided` if the basis was optimal, or nearly so, before it lost feasibility.
        """
        cdef Frame frame = self._frame
        cdef Steering steering = GUIDED if guided else BLIND
        self.version += 1
        if not self.placed:
            steering = BLURRED if first_basis(frame, from_origin) else BLIND
            self.placed = True
        elif not frame.factored or (frame.stale_steps and not frame.borrowed_costs):
            frame.refresh()
        self.start.run(frame, steering, step)
        frame.budget.stand_on(self.point)

    def basis(self):
        return proofs.basis_of(self._frame)

    def improving_edges(self):
        """The nonbasic variables whose edges lower the objective, in order. None is left at the optimum."""
        cdef Frame frame = self.ready()
        if frame.prune_improving() == 0 and frame.stale_steps:
            self.version += 1
            frame.refresh()
        if frame.off_surface:
            self.reach_surface(START, True)
        edges = np.empty(frame.prune_improving(), np.int32)
        cdef int* listed = ints_of(edges, frame.improving_count)
        for k in range(frame.improving_count):
            listed[k] = frame.improving[k]
        edges.sort()
        return edges

    def edge(self, int variable):
        """Measure the edge on which a nonbasic variable leaves its bound."""
        cdef Frame frame = self.ready()
        if not 0 <= variable < frame.n + frame.m or frame.sign[variable] == 0:
            raise ValueError(f"variable {variable} has no edge: it is basic, fixed, free or out of range")
        cdef Edge edge = self.new_edge()
        frame.measure(variable, frame.sign[variable], &edge.line)
        return edge

    def direction(self, int variable):
        """The change of `values` for each unit that a nonbasic variable rises."""
        cdef Frame frame = self.ready()
        if not 0 <= variable < frame.n + frame.m or frame.state[variable] == BASIC:
            raise ValueError(f"variable {variable} is not nonbasic")
        direction = np.zeros(frame.n + frame.m)
        direction[variable] = 1
        frame.refiner.settle_values(frame.head, doubles_of(direction, frame.n + frame.m), frame.precise)
        return direction

    def tableau_row(self, int position):
        """The change of the basic variable at `position` for each unit that each nonbasic one rises."""
        cdef Frame frame = self.ready()
        if not 0 <= position < frame.m:
            raise ValueError(f"the basis has no position {position}")
        row = np.zeros(frame.n + frame.m)
        cdef double* entries = doubles_of(row, frame.n + frame.m)
        frame.solve_inverse_row(position, &frame.inverse_row)
        for j in range(frame.n + frame.m):
            if frame.state[j] != BASIC:
                entries[j] = -dot_column(frame.model, j, frame.inverse_row.value)
        return row

    def move_along(self, Edge edge not None, Step step=MOVE):
        """Go to the end of a finite edge, within the budget, and count that. Length 0 counts as a scroll."""
        cdef Frame frame = self.own(edge)
        if edge.line.length == INFINITY:
            raise ValueError("the edge has no end")
        frame.budget.check()
        self.version += 1
        if frame.follow(&edge.line):
            frame.budget.add(SCROLL if step == MOVE and edge.line.length == 0 else step, 1)

    def scroll(self, bint finishing=False):
        """Change the basis in place until an improving edge has length. Return it, or None at the optimum."""
        cdef Walk walk = self.walk_by(Rule, finishing)
        cdef bint found
        with nogil:
            found = walk.scroll()
        return self.edge(walk.edge.variable) if found else None

    def walk(self, rule=Rule, bint finishing=False, bint exact_lengths=False):
        """Walk to the end by a compiled rule, the steepest edge unless told, and return the Outcome."""
        cdef Walk walk = self.walk_by(rule, finishing)
        cdef bint at_optimum
        if exact_lengths:
            walk.rule.measure_exactly(self._frame)
        with nogil:
            at_optimum = walk.run()
        return proofs.optimal(self._frame) if at_optimum else proofs.unbounded(self._frame, &walk.edge)

    def optimal(self):
        return proofs.optimal(self.ready())

    def unbounded(self, Edge edge not None):
        return proofs.unbounded(self.own(edge), &edge.line)

    def _hold_equations(self):
        self.version += 1
        hold_equations(self.ready())

    def _sharpen(self, double share):
        """Put the nonbasics exactly on their bounds, refine, and work to `share` of the usual tolerances."""
        cdef Frame frame = self._frame
        frame.primal_tolerance, frame.dual_tolerance = share * FEASIBLE, share * IMPROVING
        frame.precise = True
        self.reload()

    def _refined(self):
        """The Outcome for this basis as an optimum, after refinement."""
        self._sharpen(1)
        outcome = self.optimal()
        self._frame.precise = False
        return outcome

    def _is_feasible(self):
        return not self._frame.off_surface

    def _is_placed(self):
        return self.placed

    def _stands_on(self, basis):
        if basis is None or not self.placed:
            return False
        own = self.basis()
        return own.cols.tobytes() == basis.cols.tobytes() and own.rows.tobytes() == basis.rows.tobytes()

    def _resume(self, Budget budget not None, bint changed):
        """Begin another solve from here. Say whether the model's costs or bounds have changed in place."""
        cdef Frame frame = self._frame
        frame.budget = budget
        if changed or frame.precise:
            frame.primal_tolerance, frame.dual_tolerance, frame.precise = FEASIBLE, IMPROVING, False
            self.reload()

    cdef int reload(self) except -1:
        """Read the model's costs and bounds again, keeping the basis and its factors."""
        cdef Frame frame = self._frame
        cdef int j
        cdef bint was_out, any_new = False
        self.version += 1
        for j in range(frame.n + frame.m if self.placed else 0):
            if frame.state[j] == BASIC:
                continue
            was_out = frame.sign[j] == 0
            if frame.state[j] != FREE or not frame.model.lo[j] < frame.x[j] < frame.model.up[j]:
                frame.hold(j, frame.state[j])
            frame.put_in_play(j)
            any_new |= was_out and frame.sign[j] != 0
        if any_new:
            frame.listener.forget(frame)
        frame.borrowed_costs = False
        if self.placed and frame.factored:
            with nogil:
                frame.refresh()
        return 0

    def _walk_of(self, rule):
        return self.walk_by(rule, False)

    cdef Frame ready(self):
        if not self.placed:
            raise ValueError("the vertex stands nowhere yet: load a basis or a point, or reach the surface")
        if not self._frame.factored:
            self._frame.refresh()
        return self._frame

    cdef Frame own(self, Edge edge):
        if edge.vertex is not self or edge.version != self.version:
            raise ValueError("the edge was measured at another vertex")
        return self._frame

    cdef Edge new_edge(self):
        cdef Edge edge = Edge.__new__(Edge)
        edge.arena, edge.vertex, edge.version = Arena(), self, self.version
        allocate(&edge.line.column, edge.arena, self._frame.m, True)
        return edge

    cdef Walk walk_by(self, rule, bint finishing):
        cdef Frame frame = self.ready()
        if rule not in self.walks:
            self.walks[rule] = Walk(frame, self.start, rule(frame))
        cdef Walk walk = self.walks[rule]
        walk.prepare(finishing)
        self.version += 1
        return walk
