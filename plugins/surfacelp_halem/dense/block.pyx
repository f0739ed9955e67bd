"""The edges that one thread of one rank holds: it follows each change of basis, and offers its best edge."""

cimport cython
from libc.math cimport fabs
from libc.stdint cimport uint64_t

from surfacelp.plugin cimport larger, smaller, tolerances, uniform
from surfacelp_halem.dense.messages cimport (
    COLUMN, EXCHANGE, GREATEST, LOWEST, RELOAD, RESTORING, STEEPEST, TURN, column_of, vectors_of,
)
from surfacelp_halem.dense.tableau cimport TILE

# Stands for the length of an edge that nothing ends, so that such edges still have an order.
cdef double ENDLESS = 1e100
# Devex weights only grow. Past this they say nothing, and start again.
cdef double WORN_WEIGHT = 1e6


@cython.final
cdef class Block:
    """Holds some columns of the tableau and their reduced costs. It must `obey` every command, in turn."""

    def __init__(self, Model model not None, slots, int depth, int lanes):
        cdef Arena arena = Arena()
        self.arena, self.model, self.first, self.count = arena, model, slots.start, len(slots)
        self.tableau = Tableau(model.n_rows, self.count, depth, lanes)
        self.search = Search(self.tableau)
        cdef Py_ssize_t j, width = self.tableau.p.panels * TILE, height = self.tableau.p.height
        self.candidate = <Candidate*>arena.take(1, sizeof(Candidate) + height * sizeof(double))
        self.variable, self.in_space = arena.ints(width), arena.doubles(height)
        self.d, self.perturbed, self.weight = arena.doubles(width), arena.doubles(width), arena.doubles(width)
        self.sign, self.reach, self.row = arena.doubles(width), arena.doubles(width), arena.doubles(width)
        for j in range(width):
            self.reach[j] = 1

    cdef void obey(self, const Command* command) noexcept nogil:
        cdef Candidate* candidate = self.candidate
        cdef int slot = command.slot - self.first if 0 <= command.slot - self.first < self.count else -1
        if command.change == RELOAD:
            self.reload(command)
        elif command.change == EXCHANGE:
            self.exchange(command, slot)
        elif command.change == TURN and slot >= 0:
            self.sign[slot] = command.sign
        slot = self.choose(command)
        if slot < 0:
            candidate.tier = candidate.merit = 0
        else:
            candidate.slot, candidate.slope = self.first + slot, self.d[slot]
            candidate.perturbed, candidate.weight = self.perturbed[slot], self.weight[slot]

    cdef void reload(self, const Command* command) noexcept nogil:
        cdef int j
        cdef uint64_t seed
        cdef int start = command.slot - self.first
        if command.slot == 0:
            self.tableau.load(self.model, self.first, self.count)
            for j in range(self.model.n_rows):
                self.in_space[j] = 0
        for j in range(max(start, 0), min(start + command.subject, self.count)):
            self.seat(j, self.first + j, vectors_of(command)[j - start])
            seed = <uint64_t>(self.first + j) * (self.first + j)
            self.d[j], self.weight[j] = self.model.cost[self.first + j], 1
            self.perturbed[j] = self.sign[j] * (1 + uniform(&seed))

    cdef void seat(self, int slot, int variable, double sign) noexcept nogil:
        cdef double span = self.model.up[variable] - self.model.lo[variable]
        self.variable[slot], self.sign[slot] = variable, sign
        self.reach[slot] = 1 / larger(smaller(span, ENDLESS), 1 / ENDLESS)

    cdef void exchange(self, const Command* command, int slot) noexcept nogil:
        cdef int j
        cdef const double* row = self.row
        cdef double* d = self.d
        cdef double* perturbed = self.perturbed
        cdef double* weight = self.weight
        cdef double slope = command.slope, lent = command.perturbed, entering = command.weight
        self.tableau.exchange(command.position, slot, vectors_of(command), self.row)
        self.in_space[command.position] = command.entering < self.model.n_cols
        if slot >= 0:
            self.seat(slot, command.leaving, command.sign)
            d[slot], perturbed[slot], weight[slot] = 0, 0, 1
        for j in range(self.count):
            d[j] -= slope * row[j]
        if lent != 0:
            for j in range(self.count):
                perturbed[j] -= lent * row[j]
        # Only a scroll steers by the weights, so a move, which has no weight, starts them again.
        for j in range(self.count):
            weight[j] = larger(weight[j], entering * row[j] * row[j]) if 0 < entering < WORN_WEIGHT else 1

    cdef int choose(self, const Command* command) noexcept nogil:
        """Answer the command's question with a slot, or -1, and fill in the candidate."""
        cdef int slot = -1
        self.candidate.tier = 2
        if command.question == GREATEST:
            slot = self.search.best_slot(command, self.d, self.sign, self.reach, self.candidate)
            if slot >= 0:
                return slot
            self.candidate.tier, slot = 1, self.steepest(False)
        elif command.question == STEEPEST:
            slot = self.steepest(True)
        elif command.question == LOWEST:
            slot = self.lowest()
        elif command.question == RESTORING:
            slot = self.restoring(command)
        elif command.question == COLUMN and 0 <= command.subject - self.first < self.count:
            slot = command.subject - self.first
        if slot >= 0:
            self.tableau.kernels.read_column(&self.tableau.p, slot, column_of(self.candidate))
        return slot

    cdef int steepest(self, bint exactly) noexcept nogil:
        cdef int j, best = -1
        cdef double merit
        for j in range(self.count):
            if self.d[j] * self.sign[j] < -tolerances.IMPROVING:
                merit = self.d[j] * self.d[j] / (self.squared_length(j) if exactly else self.weight[j])
                if best < 0 or merit > self.candidate.merit:
                    best, self.candidate.merit = j, merit
        return best

    cdef double squared_length(self, int slot) noexcept nogil:
        """Of an edge's direction, in the space of the model's columns."""
        cdef Py_ssize_t i, at, lane
        cdef double* column = column_of(self.candidate)
        cdef double sums[TILE]
        cdef double total = self.variable[slot] < self.model.n_cols
        self.tableau.kernels.read_column(&self.tableau.p, slot, column)
        for lane in range(TILE):
            sums[lane] = 0
        for i in range(self.tableau.p.height // TILE):
            for lane in range(TILE):
                at = i * TILE + lane
                sums[lane] += column[at] * column[at] * self.in_space[at]
        for lane in range(TILE):
            total += sums[lane]
        return larger(total, 1 / ENDLESS)

    cdef int lowest(self) noexcept nogil:
        cdef int j, best = -1
        for j in range(self.count):
            if self.d[j] * self.sign[j] >= -tolerances.IMPROVING:
                continue
            if best < 0 or self.variable[j] < self.variable[best]:
                best, self.candidate.merit = j, -self.variable[j]
        return best

    cdef int restoring(self, const Command* command) noexcept nogil:
        """The dual ratio test, on the perturbed costs."""
        cdef int j, best = -1
        cdef const double* row = self.row
        cdef double cost, merit, most = 0
        self.tableau.kernels.read_row(&self.tableau.p, command.subject, self.row)
        for j in range(self.count):
            cost = larger(self.perturbed[j] * self.sign[j], 0)
            self.perturbed[j] = cost * self.sign[j]
            merit = -command.way * self.sign[j] * row[j] / (cost + tolerances.RANDOM_COST_SLACK)
            if merit > most and fabs(row[j]) > tolerances.SAFE_PIVOT:
                best, most = j, merit
        self.candidate.merit = most
        return best
