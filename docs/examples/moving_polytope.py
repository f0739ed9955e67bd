"""Track the optimum of a polytope that drifts and turns while the objective swings.

A `Solver` goes on from its last vertex at each tick. A cold solve of the same problem is run beside it.
"""

import numpy as np

import surfacelp

ROWS, COLS, TICKS = 120, 30, 200

rng = np.random.default_rng(0)
normals, turn = rng.normal(size=(2, ROWS, COLS))
costs, swing, drift = rng.normal(size=(3, COLS))
rows, cols = np.indices((ROWS, COLS)).reshape(2, -1)

problem = surfacelp.Problem(costs, normals, row_upper=1, col_lower=-np.inf, sense="max")
solver = surfacelp.Solver(problem)
solver.solve()

warm_steps = cold_steps = 0
for tick in range(1, TICKS + 1):
    phase = 2 * np.pi * tick / TICKS
    A = normals + 0.2 * np.sin(phase) * turn
    centre = drift * tick / TICKS

    solver.set_coefficients(rows, cols, A.ravel())
    solver.set_row_bounds(upper=1 + A @ centre)
    solver.set_costs(costs + 0.3 * np.sin(2 * phase) * swing)
    warm = solver.solve(time_limit=1)

    cold = surfacelp.solve(solver.problem)
    assert np.isclose(warm.objective, cold.objective)
    warm_steps += warm.stats.steps
    cold_steps += cold.stats.steps
    if tick % 40 == 0:
        print(f"tick {tick:3}: objective {warm.objective:8.4f} after {warm.stats.steps} steps")

print(f"Steps a tick: {warm_steps / TICKS:.1f} going on, and {cold_steps / TICKS:.1f} starting afresh")
