"""Tells Pyomo's Benders cuts, which mpi-sppy's L-shaped method uses too, the sign of our duals.

Their module starts MPI, so this one is imported only after it.
"""

from pyomo.contrib.benders.benders_cuts import solver_dual_sign_convention

from surfacelp_pyomo import _NAMES

solver_dual_sign_convention.update(dict.fromkeys(_NAMES, -1))
