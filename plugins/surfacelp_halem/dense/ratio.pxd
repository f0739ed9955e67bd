from surfacelp_halem.dense.corner cimport Corner


# Where the edge on offer ends.
cdef struct End:
    double sign  # +1 if its variable rises, -1 if it falls
    double length  # 0 if blocked at once, INFINITY if never
    int position  # -1 for the variable's own bound
    bint to_upper
    bint safe  # whether the pivot is large enough to trust


cdef End find_end(Corner corner, double sign) noexcept nogil
cdef void follow(Corner corner, const End* end) noexcept nogil
cdef void break_tie_by_gaps(Corner corner, End* end, double* gaps) noexcept nogil
cdef void break_tie_by_index(Corner corner, End* end) noexcept nogil
