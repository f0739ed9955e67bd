from surfacelp.geometry.frame cimport Frame


cdef bint first_basis(Frame frame, bint from_origin) except -1
