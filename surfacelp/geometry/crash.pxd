from surfacelp.geometry.frame cimport Frame


cdef int crash(Frame frame) except -1
