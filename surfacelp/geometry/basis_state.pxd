from libc.stdint cimport int8_t, uint64_t

from surfacelp.kernel.budget cimport Budget
from surfacelp.geometry.ratio_test cimport BasisEdge
from surfacelp.linalg.lu cimport Factors
from surfacelp.kernel.memory cimport Arena
from surfacelp.linalg.refine cimport Refiner
from surfacelp.linalg.rowwise cimport RowMatrix
from surfacelp.linalg.vector cimport Vector
from surfacelp.kernel.model cimport Model


cdef class PivotListener:
    cdef int before_exchange(self, BasisState basis, BasisEdge* edge) except -1 nogil
    cdef void forget(self, BasisState basis) noexcept nogil


cdef class BasisState:
    cdef readonly Model model
    cdef readonly Budget budget
    cdef readonly object values, reduced_costs, basic, states
    cdef Arena arena
    cdef Factors factors
    cdef Refiner refiner
    cdef RowMatrix rows
    cdef PivotListener listener
    cdef int n, m
    cdef uint64_t seed

    # By variable.
    cdef double* x
    cdef double* d
    cdef double* sign  # the way in which a nonbasic can leave its bound; 0 if basic, fixed or superbasic
    cdef int8_t* status
    cdef double* row_costs  # by row: zero, but in a correction problem
    # By position in the basis.
    cdef int* head
    cdef double* bound_slack  # by side: how far the variable is from that bound, negative beyond it
    cdef double* duals
    cdef double* targets
    cdef int* scratch
    # Every improving edge is listed. Some that are listed may have stopped improving.
    cdef int* improving
    cdef int improving_count
    cdef int8_t* listed
    # The row of the last call to solve_row: of B⁻¹, and of the tableau.
    cdef Vector inverse_row, row

    # Others read these. Only this class's methods change them.
    cdef readonly double primal_tolerance, dual_tolerance
    cdef readonly bint precise  # values and reduced costs are recomputed with iterative refinement
    cdef bint factored
    cdef bint costs_perturbed  # dual steps have put their own numbers in d
    cdef bint off_surface  # phase 1 must run before the walk goes on
    cdef int repairs  # of a singular basis, since phase 1 last began
    cdef long long patience  # how many more nearly singular bases a walk may meet
    cdef int stale_steps  # since x and d were last computed from the data
    cdef long long refreshes  # how often all of x was computed anew
    cdef long long recomputations  # how often x or d changed in any way but by a step
    cdef long long version  # how often the basis changed

    # Dual steps ask `is_proof` whether they may stop, once the objective has passed `cutoff`.
    cdef double cutoff
    cdef object is_proof

    cdef int extend(self, BasisState old) except -1
    cdef bint looks_optimal(self) noexcept nogil
    cdef void listen(self, PivotListener listener) noexcept
    cdef void charge_to(self, Budget budget) noexcept
    cdef void set_tolerances(self, double share, bint precise) noexcept nogil
    cdef void stop_refining(self) noexcept nogil
    cdef void widen_tolerances(self, double primal, double dual) noexcept nogil
    cdef void begin_phase_one(self) noexcept nogil
    cdef void end_phase_one(self) noexcept nogil
    cdef void note_perturbed_costs(self) noexcept nogil
    cdef void restore_costs(self) noexcept nogil
    cdef void note_stale(self) noexcept nogil
    cdef void trust_updates(self) noexcept nogil
    cdef void put_basics(self, const double* values) noexcept nogil
    cdef void hold(self, int variable, int status) noexcept nogil
    cdef void hold_nearest(self, int variable) noexcept nogil
    cdef int rebuild(self) except -1 nogil
    cdef int reload(self) except -1 nogil
    cdef int take_bounds_of(self, Model model) except -1
    cdef int refactorize(self) except -1 nogil
    cdef int factorize(self) except -1 nogil
    cdef int note_near_singular(self) except -1 nogil
    cdef int refresh(self) except -1 nogil
    cdef double compute_values(self) noexcept nogil
    cdef double cost_of(self, int variable) noexcept nogil
    cdef void compute_reduced_costs(self) noexcept nogil
    cdef int prune_improving(self) noexcept nogil
    cdef double bound_at(self, int side) noexcept nogil
    cdef void load_column(self, int variable, Vector* column) noexcept nogil
    cdef void solve_column(self, int variable, Vector* column) noexcept nogil
    cdef void measure(self, int variable, double sign, BasisEdge* edge) noexcept nogil
    cdef void find_end(self, int variable, double sign, BasisEdge* edge) noexcept nogil
    cdef void solve_inverse_row(self, int position, Vector* row) noexcept nogil
    cdef void solve_row(self, int position) noexcept nogil
    cdef double pivot_drift(self, BasisEdge* edge) noexcept nogil
    cdef bint has_decayed(self, BasisEdge* edge) noexcept nogil
    cdef void shift_basics(self, Vector* column, double step) noexcept nogil
    cdef void flip(self, int variable, double sign) noexcept nogil
    cdef void put_in_play(self, int variable) noexcept nogil
    cdef int exchange(self, BasisEdge* edge) except -1 nogil
    cdef int follow(self, BasisEdge* edge) except -1 nogil
    cdef int go_to_end(self, BasisEdge* edge) except -1 nogil
