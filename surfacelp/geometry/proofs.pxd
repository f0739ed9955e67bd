from surfacelp.geometry.frame cimport Frame
from surfacelp.geometry.ratio cimport Line


cdef object basis_of(Frame frame)
cdef object optimal(Frame frame)
cdef object infeasible(Frame frame, int side)
cdef object unbounded(Frame frame, Line* edge)
