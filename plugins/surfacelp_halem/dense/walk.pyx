"""HAlEM's walk on the tableau: move along the best edge, or scroll where no edge leads anywhere."""

cimport cython
from libc.math cimport INFINITY
from libc.string cimport memset

from surfacelp.budget cimport MOVE, SCROLL, Budget
from surfacelp.linalg.memory cimport Arena
from surfacelp.linalg.vector cimport larger
from surfacelp.tolerances cimport FEASIBLE, OFF_SURFACE
from surfacelp_halem.dense.corner cimport Corner
from surfacelp_halem.dense.messages cimport GREATEST, LOWEST, STEEPEST, Question
from surfacelp_halem.dense.ratio cimport End, break_tie_by_gaps, break_tie_by_index, find_end, follow

cpdef enum Stop:
    AT_OPTIMUM
    ENDLESS_EDGE
    WORN  # the tableau must be rebuilt before the walk goes on

cdef enum:
    ROUNDS_BETWEEN_CHECKS = 16
# An edge that fails the model's equations by this share of its terms would soon mislead the tolerances.
cdef double WORN_DRIFT = 1e-10
cdef double GROWTH = 100


@cython.final
cdef class Walk:
    cdef Arena arena
    cdef Corner corner
    cdef Budget budget
    cdef Question rule
    cdef double* gaps
    cdef double most_drift  # 0 until the first look
    cdef long long scrolls, patience  # at this vertex, and before Bland's rule takes over
    cdef bint bold  # whether to take the next pivot however small
    cdef readonly int endless_variable

    def __init__(self, Corner corner not None, Budget budget not None, bint steepest, patience):
        self.arena, self.corner, self.budget, self.patience = Arena(), corner, budget, patience
        self.rule = STEEPEST if steepest else GREATEST
        self.gaps = self.arena.doubles(2 * corner.m)

    def run(self):
        cdef Corner corner = self.corner
        cdef bint set_aside = False
        cdef End end
        cdef long long rounds = 0
        while self.find_edge():
            if rounds % ROUNDS_BETWEEN_CHECKS == 0 and self.is_worn(rounds == 0):
                return WORN
            rounds += 1
            end = find_end(corner, corner.sign_of(corner.held[corner.offer.slot]))
            if end.length == INFINITY:
                self.endless_variable = corner.held[corner.offer.slot]
                return ENDLESS_EDGE
            if end.safe or self.bold:
                self.take(&end)
            else:
                # Hide the edge until the tableau is rebuilt, in the hope of a better pivot meanwhile.
                corner.turn(0)
                set_aside = True
        self.bold = set_aside
        return WORN if set_aside else AT_OPTIMUM

    cdef bint find_edge(self) except -1:
        self.budget.poll()
        if self.scrolls >= self.patience:
            return self.corner.ask(LOWEST)
        if self.rule == GREATEST:
            self.corner.survey()
        return self.corner.ask(self.rule)

    cdef int take(self, End* end) except -1:
        self.budget.check()
        cdef bint in_place = end.length == 0 and end.position >= 0
        if in_place and self.scrolls == 0:
            memset(self.gaps, 0, 2 * self.corner.m * sizeof(double))
        if in_place and self.scrolls >= self.patience:
            break_tie_by_index(self.corner, end)
        elif in_place and end.safe:
            break_tie_by_gaps(self.corner, end, self.gaps)
        follow(self.corner, end)
        self.scrolls, self.bold = self.scrolls + 1 if in_place else 0, False
        return self.budget.add(SCROLL if in_place else MOVE, 1)

    cdef bint is_worn(self, bint first_look) noexcept:
        cdef double drift = self.corner.drift()
        if first_look:
            # In an ill-conditioned basis even a new tableau drifts, and a second rebuild would do no better.
            self.most_drift = larger(WORN_DRIFT, GROWTH * drift) if self.most_drift else WORN_DRIFT
            return False
        return not drift <= self.most_drift or self.corner.violation() > OFF_SURFACE * FEASIBLE
