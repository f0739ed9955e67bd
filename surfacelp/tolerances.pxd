# Every tolerance of the core. The kernels' ones are for a scaled model, whose numbers are near 1.

cdef extern from *:
    """
    #define SURFACELP_NEGLIGIBLE 1e-14
    #define SURFACELP_SINGULAR 1e-11
    #define SURFACELP_THRESHOLD 0.1
    #define SURFACELP_LEAST_PIVOT 1e-9
    #define SURFACELP_SAFE_PIVOT 1e-6
    #define SURFACELP_PIVOT_DRIFT 1e-8
    #define SURFACELP_FEASIBLE 1e-9
    #define SURFACELP_IMPROVING 1e-9
    #define SURFACELP_OFF_SURFACE 1e3
    #define SURFACELP_ACTIVE 1e-9
    #define SURFACELP_LAST_BITS 1e-15
    #define SURFACELP_ROUNDING 1e-14
    #define SURFACELP_ACCEPTED 1e-9
    #define SURFACELP_POLISHED 1e-12
    #define SURFACELP_RAY 1e-12
    """
    # Entries of a solve this small are rounding. Keeping them would fill sparse vectors.
    const double NEGLIGIBLE "SURFACELP_NEGLIGIBLE"
    # A column whose remaining entries are all smaller depends on the others.
    const double SINGULAR "SURFACELP_SINGULAR"
    # A pivot of the LU is at least this share of its column's largest entry, which limits growth.
    const double THRESHOLD "SURFACELP_THRESHOLD"
    # A hyperplane met at a smaller slope is taken as parallel to the edge.
    const double LEAST_PIVOT "SURFACELP_LEAST_PIVOT"
    # A smaller pivot harms the basis, so it is taken only when nothing else is left.
    const double SAFE_PIVOT "SURFACELP_SAFE_PIVOT"
    # A pivot is known from its row and from its column. If they differ by more, the factors have decayed.
    const double PIVOT_DRIFT "SURFACELP_PIVOT_DRIFT"
    # A bound may be passed by this much during a walk, which lets the ratio test choose large pivots.
    const double FEASIBLE "SURFACELP_FEASIBLE"
    # A smaller reduced cost may be rounding, and following it could go on for ever.
    const double IMPROVING "SURFACELP_IMPROVING"
    # A walk that is this many times FEASIBLE outside a bound has left the surface and must regain it.
    const double OFF_SURFACE "SURFACELP_OFF_SURFACE"
    # A given point lies on a hyperplane if it is this near, relative to the terms. Files round their digits.
    const double ACTIVE "SURFACELP_ACTIVE"
    # A difference this small beside its terms has no reliable sign.
    const double LAST_BITS "SURFACELP_LAST_BITS"
    # What a sum in doubles may lose, relative to its terms. No proof can be asked to do better.
    const double ROUNDING "SURFACELP_ROUNDING"
    # A proof holds if it is exact for data changed by this share, entry by entry.
    const double ACCEPTED "SURFACELP_ACCEPTED"
    # The finish goes on until a proof is this good, if it can, so that the last digits are right too.
    const double POLISHED "SURFACELP_POLISHED"
    # The same share for rays. It is tighter, because an error along a ray grows without end.
    const double RAY "SURFACELP_RAY"
