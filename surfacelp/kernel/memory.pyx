"""Memory for the kernels: blocks that are freed with their owner, and checked pointers into arrays."""

cimport cython
from cpython.buffer cimport PyBUF_C_CONTIGUOUS, PyBUF_FORMAT, PyBuffer_Release, PyObject_GetBuffer
from libc.stdlib cimport calloc, free, realloc
from libc.string cimport strchr

cdef double nothing


@cython.final
cdef class Arena:
    """Hands out zeroed blocks and frees them all when it goes. A failed request raises MemoryError."""

    def __dealloc__(self):
        for k in range(self.count):
            free(self.blocks[k])
        free(self.blocks)

    cdef void* take(self, Py_ssize_t items, size_t size) except NULL nogil:
        cdef void** longer
        if self.count == self.capacity:
            longer = <void**>realloc(self.blocks, (2 * self.capacity + 32) * sizeof(void*))
            self.blocks = <void**>required(longer)
            self.capacity = 2 * self.capacity + 32
        self.blocks[self.count] = required(calloc(items if items else 1, size))
        self.count += 1
        return self.blocks[self.count - 1]

    cdef void* resize(self, void* block, Py_ssize_t items, size_t size) except NULL nogil:
        """Give one of this arena's blocks a new length. What is added is not zeroed."""
        cdef Py_ssize_t k = 0
        while self.blocks[k] != block:
            k += 1
        self.blocks[k] = required(realloc(block, (items if items else 1) * size))
        return self.blocks[k]

    cdef double* doubles(self, Py_ssize_t items) except NULL nogil:
        return <double*>self.take(items, sizeof(double))

    cdef int* ints(self, Py_ssize_t items) except NULL nogil:
        return <int*>self.take(items, sizeof(int))

    cdef int8_t* flags(self, Py_ssize_t items) except NULL nogil:
        return <int8_t*>self.take(items, sizeof(int8_t))


cdef void* required(void* block) except NULL nogil:
    if block == NULL:
        with gil:
            raise MemoryError("surfacelp ran out of memory")
    return block


cdef void* data_of(object array, Py_ssize_t items, Py_ssize_t size, const char* codes) except NULL:
    """The data of a contiguous array of known type and length. It lives as long as the array does."""
    cdef Py_buffer view
    PyObject_GetBuffer(array, &view, PyBUF_C_CONTIGUOUS | PyBUF_FORMAT)
    cdef void* data = view.buf
    cdef bint fits = view.itemsize == size and view.len == items * size and strchr(codes, view.format[0])
    PyBuffer_Release(&view)
    if not fits:
        raise ValueError(f"expected a contiguous array of {items} items of type code {chr(codes[0])}")
    return data if data != NULL else &nothing


cdef double* doubles_of(object array, Py_ssize_t items) except NULL:
    return <double*>data_of(array, items, sizeof(double), b"d")


cdef int* ints_of(object array, Py_ssize_t items) except NULL:
    return <int*>data_of(array, items, sizeof(int), b"il")


cdef int8_t* flags_of(object array, Py_ssize_t items) except NULL:
    return <int8_t*>data_of(array, items, sizeof(int8_t), b"b")
