from surfacelp.geometry.frame cimport Frame


cdef int place_on_basis(Frame frame, basis) except -1
cdef int place_on_point(Frame frame, point) except -1
cdef int hold_equations(Frame frame) except -1
