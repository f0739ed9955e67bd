# What rank 0 and the blocks say to each other in a round. Both travel as arrays of doubles.
#
# The tableau has a slot for each nonbasic variable and a position for each basic one. A slot's sign is +1 if
# its variable may rise, -1 if it may fall, and 0 if it has no edge.

cdef enum Change:
    UNCHANGED
    RELOAD  # go back to the model's own columns; the vectors hold the signs of `subject` slots from `slot` on
    TURN  # the slot has a new sign
    EXCHANGE  # the slot's variable enters at the position, and the one that leaves takes the slot

cdef enum Question:
    NOTHING
    COLUMN  # of the slot `subject`
    GREATEST  # the edge to the best neighbour; if no edge leads anywhere, an edge to scroll on
    STEEPEST
    LOWEST  # the improving edge of the lowest variable, for Bland's rule
    RESTORING  # the edge that brings the position `subject` back to a bound, moving it in the direction `way`

cdef enum:
    NEAR = 24  # rows whose bounds are nearest: a whole number of batches


# Followed by three vectors over the positions: the entering column, and 1 / the room down and up.
cdef struct Command:
    double sign, slope, perturbed  # the slot's new sign, and the entering edge's reduced costs
    double weight, way
    int change, slot, position, entering, leaving
    int question, subject
    int near[NEAR]


# Followed by the edge's column. Candidates compare by tier, then merit, and a tie goes to the lower slot.
cdef struct Candidate:
    double tier  # 0 if there is no edge, 1 for one to scroll on, or 2
    double merit, slope, perturbed, weight
    int slot


cdef inline Py_ssize_t height_of(int n_rows) noexcept nogil:
    """Whole tiles, and an odd number, so that the panels' rows do not all fall in one set of the cache."""
    return ((n_rows + 7) // 8 | 1) * 8


cdef inline Py_ssize_t command_size(int n_rows) noexcept nogil:
    """In doubles, with its vectors."""
    return sizeof(Command) // sizeof(double) + 3 * height_of(n_rows)


cdef inline double* vectors_of(const Command* command) noexcept nogil:
    return <double*>(command + 1)


cdef inline double* column_of(const Candidate* candidate) noexcept nogil:
    return <double*>(candidate + 1)


cdef inline bint beats(const Candidate* later, const Candidate* earlier) noexcept nogil:
    return later.tier > earlier.tier or (later.tier == earlier.tier and later.merit > earlier.merit)
