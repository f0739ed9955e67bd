from surfacelp.geometry.basis_state cimport BasisState
from surfacelp.kernel.budget cimport Step


cdef int cross_over(BasisState basis, point, row_duals, Step step) except -1
