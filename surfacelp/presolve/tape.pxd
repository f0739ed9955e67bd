from surfacelp.kernel.memory cimport Arena
from surfacelp.presolve.solution cimport Solution, Term, Terms

ctypedef void (*Undo)(const void* facts, Terms terms, Solution* solution) noexcept nogil


cdef class Tape:
    cdef Arena arena
    cdef char* data
    cdef size_t used, capacity

    cdef Term* push(self, Undo undo, const void* facts, size_t size, int n_terms) except NULL nogil
    cdef void rewind(self, Solution* solution) noexcept nogil
