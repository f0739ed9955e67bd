from surfacelp.linalg.lu cimport Factors


cdef bint add_border(Factors new, Factors old, const int* basic) except -1
