# The greatest of many keys, of which few change at a time.
#
# It is a tree with 16 children a node. A node claims that no key below it is greater. Raising a key raises
# the claims above it at once, but lowering one is a single store: the next search corrects the claims that
# it meets. So a change costs about as little as in a plain array, however many keys change.

from libc.stdint cimport int8_t

from surfacelp.kernel.memory cimport Arena
from surfacelp.linalg.vector cimport larger


# Items with a key of 0 are not ranked. Level 0 holds the keys, and level `depth` the root's claim.
cdef struct Ranking:
    int depth
    double* level[9]


# A set of items that is quick to add to, to list and to empty.
cdef struct ItemSet:
    int count
    int* items
    int8_t* member


cdef inline int make_ranking(Ranking* ranking, Arena arena, int size) except -1 nogil:
    ranking.depth = 0
    while size > 1 or ranking.depth == 0:
        size = size // 16 + 1
        ranking.level[ranking.depth] = arena.doubles(16 * <Py_ssize_t>size)
        ranking.depth += 1
    ranking.level[ranking.depth] = arena.doubles(1)
    return 0


cdef inline double key_of(const Ranking* ranking, int item) noexcept nogil:
    return ranking.level[0][item]


cdef inline void rank(Ranking* ranking, int item, double key) noexcept nogil:
    cdef int height = 1
    ranking.level[0][item] = key
    item >>= 4
    while key > ranking.level[height][item]:
        ranking.level[height][item] = key
        if height == ranking.depth:
            break
        height, item = height + 1, item >> 4


cdef inline double greatest_child(const double* keys) noexcept nogil:
    cdef int k
    cdef double a = 0, b = 0, c = 0, d = 0
    for k in range(4):
        a, b = larger(keys[k], a), larger(keys[k + 4], b)
        c, d = larger(keys[k + 8], c), larger(keys[k + 12], d)
    return larger(larger(a, b), larger(c, d))


cdef inline int highest(Ranking* ranking, double floor) noexcept nogil:
    """The item with the greatest key, the lowest of those that tie. -1 if no key exceeds `floor`."""
    cdef int k, child, height = ranking.depth, node = 0
    cdef const double* keys
    cdef double most
    while height:
        keys = ranking.level[height - 1] + 16 * node
        most = greatest_child(keys)
        if height == ranking.depth:
            ranking.level[height][0] = most
            if most <= floor:
                return -1
        if most < ranking.level[height][node]:
            ranking.level[height][node] = most
            height, node = height + 1, node >> 4
        else:
            child = 0
            for k in range(15, -1, -1):
                child = k if keys[k] >= most else child
            height, node = height - 1, 16 * node + child
    return node


cdef inline int list_above(Ranking* ranking, double floor, int* items, int enough) noexcept nogil:
    """List the items whose keys exceed `floor`, and return how many. Stop soon after there are `enough`."""
    return list_below_node(ranking, ranking.depth, 0, floor, items, 0, enough)


cdef inline int list_below_node(
    Ranking* ranking, int height, int node, double floor, int* items, int count, int enough
) noexcept nogil:
    cdef int child
    cdef const double* keys = ranking.level[height - 1]
    if height == 1:
        for child in range(16 * node, 16 * node + 16):
            items[count] = child
            count += keys[child] > floor
    else:
        for child in range(16 * node, 16 * node + 16):
            if keys[child] > floor and count < enough:
                count = list_below_node(ranking, height - 1, child, floor, items, count, enough)
    ranking.level[height][node] = greatest_child(keys + 16 * node)
    return count


cdef inline int make_set(ItemSet* items, Arena arena, int size) except -1 nogil:
    items.items, items.member = arena.ints(size + 1), arena.flags(size)
    return 0


cdef inline void admit(ItemSet* items, int item) noexcept nogil:
    items.items[items.count] = item
    items.count += 1 - items.member[item]
    items.member[item] = 1


cdef inline void admit_all(ItemSet* items, const int* index, int count) noexcept nogil:
    cdef int k
    cdef ItemSet local = items[0]  # a copy stays in registers, since no store can alias it
    for k in range(count):
        admit(&local, index[k])
    items.count = local.count


cdef inline void empty_set(ItemSet* items) noexcept nogil:
    cdef int k
    cdef ItemSet local = items[0]
    for k in range(local.count):
        local.member[local.items[k]] = 0
    items.count = 0
