"""Every tolerance of the project, each with what it protects against.

Python imports this module. The build writes its numbers into `tolerances.pxd`, so a kernel cimports the same
names as constants. Unless a comment says otherwise, a size is for a scaled model, whose numbers are near 1.
The two that a user sets are options, so their default is in `surfacelp/options.py`.
"""

# Arithmetic

# A difference this small beside its terms has no reliable sign.
LAST_BITS = 1e-15
# What a sum in doubles may lose, relative to its terms. No proof can be asked to do better.
ROUNDING = 1e-14
# What a number may gather over a long chain of sums, such as presolve's, relative to their terms.
GATHERED_ROUNDING = 1e-13
# An entry of a tableau this small, or this small beside its terms, is a zero that rounding has disturbed.
TABLEAU_NOISE = 1e-11

# The LU factors

# Entries of a solve this small are rounding. Keeping them would fill sparse vectors.
NEGLIGIBLE = 1e-14
# The same for a spike. It becomes part of the factors, so more of it is kept.
NEGLIGIBLE_IN_SPIKE = 1e-20
# A column whose remaining entries are all smaller depends on the others.
SINGULAR = 1e-11
# A row of B⁻¹ of this length magnifies rounding beyond the walk's tolerances.
NEAR_SINGULAR = 1e8
# A pivot of the LU is at least this share of its column's largest entry, which limits growth.
THRESHOLD = 0.1
# That limits each step alone. A column that has grown this much over many steps is the next to be pivoted.
MOST_COLUMN_GROWTH = 1e3

# Pivots

# A hyperplane met at a smaller slope is taken as parallel to the edge.
LEAST_PIVOT = 1e-9
# A smaller pivot harms the basis, so it is taken only when nothing else is left.
SAFE_PIVOT = 1e-6
# A pivot is known from its row and from its column. If they differ by more, the factors have decayed.
PIVOT_DRIFT = 1e-8
# If they differ by this share even on fresh factors, the pivot is nothing but rounding.
PIVOT_LOST = 0.1
# A pivot that breaks a tie is at least this share of the largest tied one.
TIED_PIVOT_SHARE = 0.01
# An edge of a dense tableau that fails the model's equations by this share would soon mislead the walk.
TABLEAU_DRIFT = 1e-10

# The first basis

# Solving a crash basis may magnify an error this much. Along a chain of equations it could grow without end.
MOST_CRASH_GROWTH = 1e4
# A free variable waits for the others to be seated if its pivot is below this share of its column's largest.
SEAT_SHARE = 0.1

# The walk

# Values that were corrected from an estimate this many times their size have lost digits to it.
WILD_ESTIMATE = 1e3
# A bound may be passed by this much during a walk, which lets the ratio test choose large pivots.
FEASIBLE = 1e-9
# A smaller reduced cost may be rounding, and following it could go on for ever.
IMPROVING = 1e-9
# A walk that is this many times FEASIBLE outside a bound has left the surface and must regain it.
OFF_SURFACE = 1e3
# A given point lies on a hyperplane if it is this near, relative to the terms. Files round their digits.
ACTIVE = 1e-9
# Gains that differ by this share are a tie, and measuring more edges would only choose by rounding.
TIED_GAIN = 1e-12
# The least squared length of an edge, and of a row of B⁻¹. Their updates could otherwise fall below zero.
LEAST_EDGE_NORM = 1e-6
LEAST_ROW_NORM = 1e-4
# The same for the mean square of a row of a dense tableau.
LEAST_SPREAD = 1e-12
# A smaller gap between two perturbed bounds no longer tells them apart, and is drawn anew.
LEAST_GAP = 1e-6
# The slack of the dual ratio test, which buys larger pivots: on random costs, and on perturbed ones.
RANDOM_COST_SLACK = 1e-4
PERTURBED_COST_SLACK = 1e-6

# The dual simplex method

# Each cost is changed by about this share, which parts the ties on which dual steps would stall. The walk
# that takes the change out again grows with it.
COST_PERTURBATION = 1e-6
# The ratio test's slack, as a share of that. With more, the steps would undo the parting.
PERTURBATION_SLACK = 0.002

# The crossover, whose point and duals are only nearly optimal

# A column with a smaller pivot is left out of the first basis, which would otherwise magnify those errors.
CROSSOVER_PIVOT = 1e-4
# A push may take a value or a reduced cost this far past its bound.
CROSSOVER_SLACK = 1e-7

# Presolve

# A reduced cost this small beside its terms is the method's rounding, and must not become a row's dual.
DUAL_NOISE = 1e-12
# The gate may not excuse the rounding of a dual that cancels a reduced cost above this.
COARSE_COST = 1e8
# An update may be at most this many times the entry, which would otherwise lose its digits.
MOST_GROWTH = 1e3
# An entry must cancel entirely or keep this share of itself, so that no coefficient is mostly rounding error.
LEAST_REMAINDER = 1e-3
# How far new entries may lie outside the range of the model's own, so that a chain of steps cannot compound.
MOST_WIDENING = 1e2
# A cost may be changed by at most this many times itself, or it would be lost among the walk's tolerances.
MOST_COST_GROWTH = 1e6
# Postsolve may magnify an error in a value or a dual this much, over a whole chain of substitutions.
MOST_POSTSOLVE_GROWTH = 1e3
# Growth beyond this in the user's own units may be real or only bad scaling, so it is measured again, scaled.
MOST_UNSCALED_GROWTH = 30.0

# Faces and cones, whose normals have length near 1

# A cosine this small is a right angle, and a slack this small beside its terms is zero.
RIGHT_ANGLE = 1e-12
# The same where a direction comes from solving a whole dense system, or from projections that are iterated.
SOLVED_RIGHT_ANGLE = 1e-10
ROUGH_RIGHT_ANGLE = 1e-9
# Normals this near to the span of the others depend on them: in a dense SVD, and in updated sparse factors.
DEPENDENT = 1e-12
DEPENDENT_IN_FACE = 1e-10
# A guess at a face lets go of the rows with smaller pivots, since rounding could make them up.
GUESSED_FACE_PIVOT = 1e-6
# A dense projection this short, beside the vector and the multipliers that cancel it, is rounding.
VANISHED = 1e-13
# A multiplier that falls at a smaller rate is taken as steady.
STEADY = 1e-11
# PIVOT_DRIFT for the factors of a face, whose system is conditioned worse than a basis.
FACE_DRIFT = 1e-6
# A bound met at a smaller slope than this, beside the direction's length, may be met by rounding alone.
GRAZING = 1e-6

# Projections that are iterated

# A row that is missed by this share of its activity is met. Sweeps without momentum cannot come as near.
ROW_MET = 1e-12
ROW_MET_ROUGHLY = 1e-11
# A smaller gain, beside the objective's terms, may be the projection's error.
LEAST_GAIN = 1e-11
# A move that gains, or could go on by, a smaller share of the step has reached the boundary.
LEAST_PROGRESS = 1e-6

# Apex's interleaved engine tries the crossover at the first relative error. At the second, more sweeps would
# not help it.
WORTH_A_CROSSOVER = 1e-5
CONVERGED = 1e-10
# A difference of iterates that misses being a ray by less than this share of its gain is tried as one.
NEARLY_A_RAY = 1e-6
# A smaller distance between two restarts is rounding, and says nothing of how to weigh the steps.
LEAST_DISTANCE = 1e-14

# The sparse LDLᵀ and the barrier method

# A pivot that keeps less than this share of its diagonal entry is rounding: its row depends on the others.
CANCELLED_PIVOT = 1e-15
# Added to the diagonal of the Newton system, which makes it quasi-definite. An entry that may become a pivot
# as it stands needs the second amount. Each time that a pivot is lost the first grows, up to the third.
REGULARIZATION = 1e-14
BORDER_REGULARIZATION = 1e-10
MOST_REGULARIZATION = 1e-7
# Where most lines are in the border, two such pivots often meet, and their product must outweigh rounding.
WIDE_BORDER_REGULARIZATION = 1e-8
# The reduced system's diagonal grows by this share, so that rounding does not change the sign of a pivot.
DIAGONAL_LIFT = 2e-15
# A Newton direction is refined until it misses its equations by this share of the residuals that it removes.
NEWTON_RESIDUAL = 1e-3
# A miss of this share of the mean complementarity does no harm either.
HARMLESS_RESIDUAL = 1e-2
# The same where no crossover will mend what the last directions miss.
HARMLESS_WITHOUT_CROSSOVER = 1e-5
# The relative residuals and gap at which the iterations hand over to the crossover.
BARRIER_CONVERGED = 1e-8
# Iterations that stall short of that are still worth a crossover at this error.
BARRIER_STALLED = 1e-3
# An answer without a basis prices each free column to this share of its terms.
BARRIER_FREE_COLUMN = 1e-13
# Iterates whose objective outgrows their residuals by the inverse of this share are following a ray.
BARRIER_RAY = 1e-7

# The gate, which works on the problem as given

# The rounding of a coefficient and of a value, as a share of their product.
TWO_ULPS = 4.5e-16
# Beside that, a sum may have lost a share of its terms along the way: in a proof with a basis, in one
# without, which cannot be refined, in a ray, and at a point where a walk was cut short.
WITH_BASIS = 1e-12
WITHOUT_BASIS = 1e-10
RAY = 1e-12
UNREFINED = 1e-7
# Terms count toward that loss only up to this size, so that large ones cannot hide a small difference.
LARGE_TERMS = 1e4
# A gap of this part of that loss leaves the objective right to its last digits.
NEGLIGIBLE_GAP = 0.01
# The rounding of a dual that is this many times the objective and its costs would excuse a wrong vertex.
HUGE_DUAL = 1e8
# Where the duals weigh the rows' terms into this many times the objective's, only a refined proof is trusted.
ILL_CONDITIONED = 1e4
# A nonbasic row whose terms are all but zero may be off by more than their rounding. All such rows together
# may use this share of one allowance.
UNRESOLVED = 1e-5
# Guesses at the size below which a value is a zero that rounding has disturbed. The gate decides.
NOISES = (1e-13, 1e-22, 1e-11, 1e-10, 1e-15, 0.0)
# The guess for a refined ray, beside its largest entry. A repair looks closer, in case that was wrong.
RAY_NOISE = 1e-15
REPAIRED_RAY_NOISE = 1e-28
# A ray that needs entries this faint beside its largest may only be hiding behind terms that cancel.
FAINT = 1e-10

# What the data mean

# A reduced cost below this share of the largest cost paid is a crumb, such as cos(pi / 2) leaves.
CRUMB = 1e-14
# A model whose largest bound lies between these sizes has only rounding for bounds. Rounding of ordinary
# numbers leaves nothing below the second, so a model that is smaller still is in small units.
NOISE_THROUGHOUT = 1e-11
TINY_UNITS = 1e-30
# A column with a larger coefficient is measured in a smaller unit, so that its tolerance is not multiplied.
BIG_M = 1e3
# A bound this small, and this small beside the largest, says nothing of the model's scale.
STRAY_BOUND = 1e-7
# A bound this far from zero may stand for none, if it is also this many times the model's usual size.
FAR_BOUND = 1e9
FAR_OUT = 1e6
# An optimum may be an accident if the rows' allowances are worth this share of the objective's terms. Below
# it, the duals of an honest but ill-conditioned fit look the same.
SUSPECT = 1e-3
# It is one if they are worth so many times less at a better vertex: all together, and the steepest of them.
# In such a fit the next vertex is steep too, and the steepest falls by only some hundreds.
STEADIER, STEEPEST_STEADIER = 100.0, 3000.0
# A free column has run away if a crumb of a cost on it is worth this share of the objective's terms.
RUNAWAY = 1e-5
# So many rows like the steepest must be worth that share.
FEW_ROWS = 3
# An interior point has duals far larger than a vertex needs, so it is suspect only at this share.
SUSPECT_INSIDE = 1e-2
# A refusal names the tolerance that would undo it, if one of these would.
SUGGESTED = (1e-9, 1e-8, 1e-7, 1e-6, 1e-5, 1e-4, 1e-3)

# Repairs

# A value that is carried in two doubles is off by about this share of the largest.
TWO_DOUBLES = 1e-29
# The clean-up passes over what the rounding of a sum's terms explains, but never more than this.
MOST_NOISE = 1e-9
# If the gate refuses its claim, it passes over only this share of that, and then over nothing.
LESS_TRUST = 0.01
# Its walks then work to this share of the usual tolerances, in case they missed a pivot.
FINER = 1e-4
# A basic column that rests on its bound, at this many times the costs paid, only inflates the duals.
HUGE_COST = 1e6
# The shares of their allowances that the data are offered in turn, so that they give way by little.
SHARES_GIVEN = (1e-6, 1e-3, 1.0)

# Reading an answer

# A weight of a ray that is at least this share of the greatest cannot be rounding.
CLEAR_WEIGHT = 1e-7
# A method may leave the last digits to the core's refinement, but no more than these.
CLAIMED_ACCURACY = 1e-5
# Answers to the conformance tests' small, well-posed problems must be right to this share.
CONFORMING = 1e-8
# A benchmark takes an objective this near to the known one as right. It is loose, so that no solver loses a
# problem for working to its own default tolerances.
SOLVED_WITHIN = 1e-6

# Writing for other solvers

# HiGHS drops the entries of a file's matrix up to the first size, and refuses those from the second on.
SMALLEST_PORTABLE_ENTRY = 1e-9
LARGEST_PORTABLE_ENTRY = 1e15

# HiGHS refuses a tolerance below this, and would then keep its looser default.
LEAST_IN_HIGHS = 1e-10
