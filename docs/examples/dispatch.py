"""Rolling-horizon dispatch in Pyomo: plan a day ahead, carry out the first hour, and plan again.

The model is built once. Each solve notices the changed parameters and walks on from the last vertex.
"""

import math

import pyomo.environ as pyo

HOURS = range(24)
PLANTS = {"coal": (30, 300), "gas": (55, 200), "peaker": (120, 150)}  # price a MWh, capacity in MW


def forecast(hour):
    return 380 + 170 * math.sin(2 * math.pi * (hour - 12) / 24)


model = pyo.ConcreteModel()
model.demand = pyo.Param(HOURS, mutable=True)
model.stored_now = pyo.Param(mutable=True, initialize=100)
model.output = pyo.Var(list(PLANTS), HOURS, bounds=lambda _, plant, hour: (0, PLANTS[plant][1]))
model.charge = pyo.Var(HOURS, bounds=(0, 60))
model.discharge = pyo.Var(HOURS, bounds=(0, 60))
model.stored = pyo.Var(HOURS, bounds=(0, 240))
model.cost = pyo.Objective(expr=sum(PLANTS[plant][0] * power for (plant, _), power in model.output.items()))


@model.Constraint(HOURS)
def balance(m, hour):
    return sum(m.output[:, hour]) + m.discharge[hour] - m.charge[hour] == m.demand[hour]


@model.Constraint(HOURS)
def battery(m, hour):
    before = m.stored[hour - 1] if hour else m.stored_now
    return m.stored[hour] == before + 0.9 * m.charge[hour] - m.discharge[hour]


model.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
solver = pyo.SolverFactory("halem")
for now in range(24):
    model.demand.store_values({hour: forecast(now + hour) for hour in HOURS})
    model.stored_now = model.stored[0].value if now else 100
    results = solver.solve(model)
    pyo.assert_optimal_termination(results)
    price, steps = model.dual[model.balance[0]], results.solver.statistics.black_box.number_of_iterations
    print(f"{now:02}:00  price {price:6.2f}  battery {model.stored[0].value:5.1f} MWh  steps: {steps}")
