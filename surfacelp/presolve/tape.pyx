"""The record of reductions, which postsolve plays backward."""

cimport cython
from libc.string cimport memcpy


# Ends each record, after the reduction's own facts and its terms.
cdef struct Label:
    Undo undo
    int size
    int n_terms


@cython.final
cdef class Tape:
    """A stack of records. Each names the function that undoes it, so the tape knows no reduction."""

    def __cinit__(self):
        self.arena = Arena()
        self.capacity = 4096
        self.data = <char*>self.arena.take(self.capacity, 1)

    cdef Term* push(self, Undo undo, const void* facts, size_t size, int n_terms) except NULL nogil:
        """Copy `facts` into a new record, and return the place for its terms."""
        cdef size_t aligned = (size + 7) // 8 * 8
        cdef size_t end = self.used + aligned + n_terms * sizeof(Term) + sizeof(Label)
        if end > self.capacity:
            self.data = <char*>self.arena.resize(self.data, 2 * end, 1)
            self.capacity = 2 * end
        cdef char* record = self.data + self.used
        cdef Label* label = <Label*>(self.data + end) - 1
        memcpy(record, facts, size)
        label.undo, label.size, label.n_terms = undo, aligned, n_terms
        self.used = end
        return <Term*>(record + aligned)

    cdef void rewind(self, Solution* solution) noexcept nogil:
        """Undo every reduction, the last one first."""
        cdef const char* end = self.data + self.used
        cdef const Label* label
        cdef Terms terms
        while end != self.data:
            label = <const Label*>end - 1
            terms.items, terms.count = <const Term*>label - label.n_terms, label.n_terms
            end = <const char*>terms.items - label.size
            label.undo(end, terms, solution)
