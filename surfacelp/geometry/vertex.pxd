cimport cython

from surfacelp.geometry.basis_state cimport BasisState
from surfacelp.geometry.phase_one cimport PhaseOne
from surfacelp.geometry.ratio_test cimport BasisEdge
from surfacelp.geometry.walk cimport Walk
from surfacelp.kernel.budget cimport Budget
from surfacelp.kernel.memory cimport Arena


@cython.final
cdef class Edge:
    cdef Arena arena
    cdef BasisEdge data
    cdef Vertex vertex
    cdef long long version


@cython.final
cdef class Vertex:
    cdef readonly BasisState state
    cdef readonly object point
    cdef readonly PhaseOne phase_one
    cdef dict walks
    cdef long long version
    cdef bint placed

    cpdef refined_optimum(self)
    cpdef resume(self, Budget budget, bint changed)
    cdef int reload(self) except -1
    cdef BasisState ready(self)
    cdef BasisState own(self, Edge edge)
    cdef Edge new_edge(self)
    cdef Walk walk_by(self, rule, bint finishing)
