"""Those options of HiGHS, CBC, GLPK, Gurobi, CPLEX and SciPy that have a meaning here, and what it is.

A line holds one solver's names, in that order, less those that an earlier line has. Letter case and
punctuation do not count, so Gurobi's `TimeLimit` needs no entry beside our `time_limit`.
"""

# Our option, and the others' names for it.
SYNONYMS = {
    "time_limit": """
        sec seconds maximumSeconds
        tmlim
        tilim
    """,
    "iteration_limit": """
        simplex_iteration_limit
        maxIterations maxIt
        it_lim
        simplex_limits_iterations
        maxiter max_iters
    """,
    "threads": "numberThreads",
    "cutoff": "objective_bound",
    "feasibility_tolerance": """
        primal_feasibility_tolerance
        primalTolerance primalT
        tol_bnd
        FeasibilityTol
        simplex_tolerances_feasibility eprhs
    """,
    "optimality_tolerance": """
        dual_feasibility_tolerance
        dualTolerance dualT
        tol_dj
        OptimalityTol
        simplex_tolerances_optimality epopt
    """,
    "presolve": """
        presol
        preprocessing_presolve preind
    """,
    "scale": """
        simplex_scale_strategy
        scaling
        ScaleFlag
    """,
}

# CPLEX's limits on the objective, each under the sense in which it is a cutoff. In the other sense it is a
# target, at which the walk would stop as good enough, and that is ignored.
CUTOFFS_BY_SENSE = {
    "min": "simplex_limits_upperobj objulim",
    "max": "simplex_limits_lowerobj objllim",
}

# The barrier's options, and the others' names for them. Each counts only for a method that has that option,
# and for any other it is ignored.
BARRIER_SYNONYMS = {
    "crossover": """
        run_crossover
        barrier_crossover barcrossalg solutiontype
    """,
    "barrier_tolerance": """
        ipm_optimality_tolerance
        BarConvTol
        barrier_convergetol barepcomp
    """,
}

# The values that turn the crossover off, where they are not 0 or "off". CPLEX's 0 leaves the choice to it.
NO_CROSSOVER = {"barrier_crossover": -1, "barcrossalg": -1, "solutiontype": 2}

# The options that choose an algorithm, with the values that ask for a barrier method. A flag has none.
ASK_FOR_BARRIER = {
    "solver": "ipm ipx hipo",
    "barrier": "",
    "barr": "",
    "interior": "",
    "Method": "2",
    "lpmethod": "4",
    "baropt": "",
}

# GLPK's flags that turn one of our switches off.
NEGATIONS = {"nopresol": "presolve", "noscale": "scale"}

# GLPK's library takes its time limit in milliseconds. Only the underscore tells it from glpsol's `tmlim`.
MILLISECONDS = "tm_lim"

# Whether the log is printed.
LOG_SWITCHES = """
    log_to_console
    msg_lev
    scrind ScreenOutput
    disp
"""

# At zero these silence the log. Above it they leave the choice to the library's `tee`, `msg` or `verbose`.
LOG_LEVELS = """
    output_flag
    logLevel sLogLevel slog
    simplex_display simdisplay
"""

LOG_FILES = "log_file"

# When branching may stop. A linear program has no gap, so these need no warning.
GAPS = """
    mip_rel_gap mip_abs_gap
    ratio ratioGap allow allowableGap allowableFractionGap allowablePercentageGap
    mipgap
    MIPGapAbs
    mip_tolerances_mipgap mip_tolerances_absmipgap epgap epagap
"""

# Flags that ask for the relaxation of a model with integer variables.
RELAXATIONS = """
    solve_relaxation
    nomip
"""

# HiGHS's sizes from which a bound is infinite, and up to which a coefficient is zero.
THRESHOLDS = "infinite_bound small_matrix_value"
LEAST_INFINITY = 1e15

# These would solve another model than the one given, or none. Each stands with what to do instead.
REFUSED = {
    "would change the objective's sense; set that in the model": """
        maximize minimize direction reverse
        max min
    """,
    "would put another model in this one's place; read that one with surfacelp.read": "import restoreModel",
    "would change the model's bounds; change them in the model": """
        fakeBound
        feasopt
    """,
    "would stop before the solve; leave it out": "check",
}

# The others' words for a switch that is on or is left to them: for any of the three, and for one alone.
WORDS_FOR_ANY = "choose more auto(matic) geo(metric) equi(librium) dynamic"
WORDS_FOR_ON = {"presolve": "file", "scale": "rows(only)", "crossover": "maybe presolve"}

# HiGHS's values for `solver`. A method's own option of that name does not hide them.
ALGORITHMS = "choose simplex ipm ipx hipo pdlp hipdlp qpasm"
