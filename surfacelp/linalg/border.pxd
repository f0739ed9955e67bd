from surfacelp.linalg.lu cimport Factors


cdef bint extend(Factors new, Factors old, const int* basic) except -1
