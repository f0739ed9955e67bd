from surfacelp.geometry.basis_state cimport BasisState


cdef int place_on_basis(BasisState basis, given) except -1
cdef int place_on_point(BasisState basis, point) except -1
cdef int hold_equations(BasisState basis) except -1
cdef int choose_independent(BasisState basis, double least_pivot) except -1
