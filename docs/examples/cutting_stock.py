"""Cutting stock by column generation in PuLP. Each `resolve` walks on from the last vertex."""

import pulp

import surfacelp_pulp

ROLL = 100
ORDERS = {45: 97, 36: 610, 31: 395, 14: 211}  # width: pieces

problem = pulp.LpProblem("cutting_stock")
patterns = {}


def order(width):
    return problem.get_constraint_by_name(f"width_{width}")


def add_pattern(pieces):
    """Add a column: the number of rolls to cut into these pieces."""
    rolls = patterns[pieces] = problem.add_variable(f"pattern_{len(patterns)}", 0)
    problem.setObjective(pulp.lpSum(patterns.values()))
    for width in pieces:
        if order(width) is None:
            problem.addConstraint(rolls >= ORDERS[width], f"width_{width}")
        else:
            order(width).addInPlace(rolls)


def dearest_pattern():
    """The pieces of one roll that are worth most at the current prices: a knapsack."""
    best = [(0.0, ())]
    for room in range(1, ROLL + 1):
        cuts = [(best[room - w][0] + order(w).pi, (*best[room - w][1], w)) for w in ORDERS if w <= room]
        best.append(max([best[-1], *cuts]))
    return best[-1]


for width in ORDERS:
    add_pattern((width,))
problem.solve(surfacelp_pulp.HALEM(msg=False))
while (found := dearest_pattern())[0] > 1 + 1e-9:
    add_pattern(found[1])
    problem.resolve()
    print(f"{pulp.value(problem.objective):8.2f} rolls, steps: {surfacelp_pulp.stats(problem).steps}")

for pieces, rolls in patterns.items():
    if rolls.varValue > 0:
        print(f"Cut {rolls.varValue:.2f} rolls into {pieces}")
