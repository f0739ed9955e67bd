from libc.stdint cimport int8_t, uint64_t

from surfacelp.budget cimport Budget
from surfacelp.geometry.ratio cimport Line
from surfacelp.linalg.lu cimport Factors
from surfacelp.linalg.memory cimport Arena
from surfacelp.linalg.refine cimport Refiner
from surfacelp.linalg.rowwise cimport RowMatrix
from surfacelp.linalg.vector cimport Vector
from surfacelp.model cimport Model


cdef class Listener:
    cdef int before_exchange(self, Frame frame, Line* edge) except -1 nogil
    cdef void forget(self, Frame frame) noexcept nogil


cdef class Frame:
    cdef readonly Model model
    cdef public Budget budget
    cdef readonly object values, reduced_costs, basic, states
    cdef public double primal_tolerance, dual_tolerance
    cdef public bint precise  # whether values and reduced costs are recomputed with refinement
    cdef Arena arena
    cdef Factors factors
    cdef Refiner refiner
    cdef RowMatrix rows
    cdef Listener listener
    cdef int n, m
    cdef uint64_t seed

    # By variable.
    cdef double* x
    cdef double* d
    cdef double* sign  # the way in which a nonbasic can leave its bound; 0 if it is basic, fixed or loose
    cdef int8_t* state
    # By position in the basis.
    cdef int* head
    cdef double* room  # two each: the distance down to the lower bound, and up to the upper one
    cdef double* duals
    cdef double* targets
    cdef int* scratch
    # Every improving edge is listed. Some that are listed may have stopped improving.
    cdef int* improving
    cdef int improving_count
    cdef int8_t* listed
    # The row of the last call to solve_row: of B⁻¹, and of the tableau.
    cdef Vector inverse_row, row

    cdef bint factored
    cdef bint borrowed_costs  # the start stage has put its own numbers in d
    cdef bint off_surface
    cdef int repairs  # of a singular basis, since the start stage last looked
    cdef int stale_steps  # since x and d were last computed from the data
    cdef long long refreshes

    cdef void hold(self, int variable, int state) noexcept nogil
    cdef void hold_nearest(self, int variable) noexcept nogil
    cdef int rebuild(self) except -1 nogil
    cdef int factorize(self) except -1 nogil
    cdef int refresh(self) except -1 nogil
    cdef double compute_values(self) noexcept nogil
    cdef void compute_reduced_costs(self) noexcept nogil
    cdef int prune_improving(self) noexcept nogil
    cdef void solve_column(self, int variable, Vector* column) noexcept nogil
    cdef void measure(self, int variable, double sign, Line* edge) noexcept nogil
    cdef void find_end(self, int variable, double sign, Line* edge) noexcept nogil
    cdef void solve_inverse_row(self, int position, Vector* row) noexcept nogil
    cdef void solve_row(self, int position) noexcept nogil
    cdef double pivot_drift(self, Line* edge) noexcept nogil
    cdef void shift_basics(self, Vector* column, double step) noexcept nogil
    cdef void flip(self, int variable, double sign) noexcept nogil
    cdef void put_in_play(self, int variable) noexcept nogil
    cdef int exchange(self, Line* edge) except -1 nogil
    cdef int follow(self, Line* edge) except -1 nogil
