from surfacelp.geometry.basis_state cimport BasisState
from surfacelp.geometry.ratio_test cimport BasisEdge


cdef object basis_of(BasisState basis)
cdef object optimal(BasisState basis)
cdef object infeasible(BasisState basis, int side)
cdef object unbounded(BasisState basis, BasisEdge* edge)
cdef object bounding(BasisState basis)
