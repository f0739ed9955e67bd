from surfacelp_halem.dense.vertex cimport DenseVertex


# Where the edge on offer ends.
cdef struct DenseEdge:
    double sign  # +1 if its variable rises, -1 if it falls
    double length  # 0 if blocked at once, INFINITY if never
    int position  # -1 for the variable's own bound
    bint to_upper
    bint safe  # whether the pivot is large enough to trust


cdef DenseEdge find_end(DenseVertex vertex, double sign) noexcept nogil
cdef void follow(DenseVertex vertex, const DenseEdge* end) noexcept nogil
cdef void break_tie_by_gaps(DenseVertex vertex, DenseEdge* end, double* gaps) noexcept nogil
cdef void break_tie_by_index(DenseVertex vertex, DenseEdge* end) noexcept nogil
