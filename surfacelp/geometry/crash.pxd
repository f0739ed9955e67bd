from surfacelp.geometry.frame cimport Frame

cdef enum:
    # In a scaled model, a bound this far off is likely a token for none. Standing on it would cost digits.
    FAR = 100000000


cdef bint first_basis(Frame frame, bint from_origin) except -1
