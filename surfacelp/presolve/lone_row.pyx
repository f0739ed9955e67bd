"""A row that shares no column with another is a block of its own, which its cheapest terms fill first.

A model that is one such row and nothing else is left to the method.
"""

from libc.math cimport fabs, isfinite
from libc.stdlib cimport qsort

from surfacelp.kernel.model cimport BASIC, LOWER, UPPER
from surfacelp.kernel.tolerances cimport FAR_BOUND
from surfacelp.presolve.fixed_column cimport fix_column
from surfacelp.presolve.rounding cimport Range, clipped, times
from surfacelp.presolve.solution cimport Solution, Terms, constant, mirrored, resting_side, side_of, value_at
from surfacelp.presolve.workspace cimport COL, ROW, Entry, Line, is_fixed


# A column's term of the row.
cdef struct Offer:
    double price  # for each unit of the row
    int lean  # breaks ties: 1 if the term rests at its least, so that raising it counts as a cost, else -1
    double entry
    Range term
    double rest  # the sum of the others: the cheaper at their greatest, the dearer at their least
    int col


cdef struct Margin:
    int row
    int col  # the one that the row's bound leaves between its own
    int side
    double value
    double price


cdef int remove_lone_rows(Workspace work) except -1 nogil:
    cdef int row, rows = 0
    cdef Offer* offers = NULL
    for row in range(work.n_cols, work.n_lines):
        rows += work.lines[row].length > 0
    for row in range(work.n_cols, work.n_lines if rows > 1 else 0):
        if work.lines[row].length > 1 and is_lone(work, row):
            offers = <Offer*>work.scratch(work.lines[row].length, sizeof(Offer))
            rank_offers(work, row, offers)
            fill(work, row, offers, LOWER) or fill(work, row, offers, UPPER)
    return 0


cdef bint is_lone(Workspace work, int row) noexcept nogil:
    cdef int k = work.lines[row].first
    while k and work.lines[work.entries[k].line[COL]].length == 1:
        k = work.entries[k].next[ROW]
    return not k


cdef int by_price(const void* left, const void* right) noexcept nogil:
    cdef const Offer* a = <const Offer*>left
    cdef const Offer* b = <const Offer*>right
    return (a.price > b.price) - (a.price < b.price) or a.lean - b.lean or a.col - b.col


cdef void rank_offers(Workspace work, int row, Offer* offers) noexcept nogil:
    cdef int i, k = work.lines[row].first, count = work.lines[row].length
    cdef const Entry* entry
    cdef const Line* col
    cdef double total = 0
    for i in range(count):
        entry = &work.entries[k]
        col, k = &work.lines[entry.line[COL]], entry.next[ROW]
        offers[i].price, offers[i].entry = col.cost / entry.value, entry.value
        offers[i].term, offers[i].col = times(col.bounds, entry.value), entry.line[COL]
        offers[i].lean = -1 if resting_side(offers[i].term) == UPPER else 1
    qsort(offers, count, sizeof(Offer), by_price)
    for i in range(count):
        offers[i].rest, total = total, total + offers[i].term.upper
    total = 0
    for i in range(count - 1, -1, -1):
        offers[i].rest, total = offers[i].rest + total, total + offers[i].term.lower


cdef bint fill(Workspace work, int row, const Offer* offers, int side) except -1 nogil:
    """Solve the block with the row on this bound, if that is where its optimum lies."""
    cdef const Line* line = &work.lines[row]
    cdef int i, at = 0, count = line.length
    cdef double bound = value_at(line.bounds, side)
    while at < count and not (isfinite(offers[at].rest) and bound - offers[at].rest <= offers[at].term.upper):
        at += 1
    if at == count or not isfinite(bound) or bound - offers[at].rest < offers[at].term.lower:
        return False
    if not (is_fixed(line) or side_of(offers[at].price or offers[at].lean) == side):
        return False
    for i in range(count):  # terms on far bounds would leave the margin no digits
        if i != at and fabs(offers[i].term.upper if i < at else offers[i].term.lower) >= FAR_BOUND:
            return False
    cdef Margin facts = Margin(row, offers[at].col, side, 0, offers[at].price)
    facts.side = side_of(facts.price) if is_fixed(line) else side
    for i in range(count):
        if i != at:
            fix_column(work, offers[i].col, mirrored(UPPER if i < at else LOWER, offers[i].entry))
    facts.value = clipped(value_at(line.bounds, side) / offers[at].entry, work.lines[facts.col].bounds)
    work.record(undo, &facts, sizeof(facts), -1)
    work.offset += work.lines[facts.col].cost * facts.value
    work.remove(facts.col)
    work.remove(row)
    return True


cdef void undo(const void* record, Terms _terms, Solution* solution) noexcept nogil:
    cdef const Margin* facts = <const Margin*>record
    solution.x[facts.col], solution.status[facts.col] = constant(solution, facts.value), BASIC
    solution.dual[facts.row], solution.status[facts.row] = constant(solution, facts.price), facts.side
