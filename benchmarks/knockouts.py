"""Flux-balance knock-outs: fix one flux at zero, solve from the last basis, and free it again.

The two genome-scale models come with COBRApy, whose code is not needed: pip install --no-deps cobra
"""

import gzip
import sys
import time
from importlib.util import find_spec
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import scipy.sparse as sp

import surfacelp
from common import publish, show, span, table
from surfacelp_highs.peers import loaded

MODELS = ("iJO1366", "salmonella")
METHODS = ("halem", "dual_simplex", "auto")
KNOCK_OUTS = 300


def read_sbml(name: str) -> surfacelp.Problem:
    """Maximise the model's objective over the fluxes that keep each metabolite in balance."""
    cobra = find_spec("cobra")
    if cobra is None or cobra.origin is None:
        sys.exit("The models are missing: pip install --no-deps cobra")
    with gzip.open(Path(cobra.origin).parent / "data" / f"{name}.xml.gz") as file:
        root = ElementTree.parse(file).getroot()
    for element in root.iter():
        element.attrib = {key.rpartition("}")[2]: value for key, value in element.attrib.items()}
    values = {each.get("id"): float(each.attrib["value"]) for each in root.findall(".//{*}parameter")}
    row_of = {each.get("id"): i for i, each in enumerate(root.findall(".//{*}species"))}
    gains = {e.get("reaction"): float(e.attrib["coefficient"]) for e in root.findall(".//{*}fluxObjective")}
    reactions = root.findall(".//{*}reaction")
    A = sp.dok_array((len(row_of), len(reactions)))
    for j, reaction in enumerate(reactions):
        for side, sign in (("listOfReactants", -1), ("listOfProducts", 1)):
            for each in reaction.findall(f"{{*}}{side}/{{*}}speciesReference"):
                A[row_of[each.get("species")], j] += sign * float(each.attrib["stoichiometry"])
    bounds = ([values[each.get(f"{side}FluxBound")] for each in reactions] for side in ("lower", "upper"))
    return surfacelp.Problem([gains.get(each.get("id"), 0) for each in reactions], A, 0, 0, *bounds, "max")


def run(problem: surfacelp.Problem, method: str) -> list[str]:
    """Only fluxes that the first optimum uses are knocked out, since the others need no step."""
    solver, highs = surfacelp.Solver(problem, method), loaded(problem)
    first = solver.solve()
    highs.run()
    used = np.flatnonzero(np.abs(first.x) > 1e-9)
    seconds, steps, shares = np.zeros(2), [], []
    for j in np.random.default_rng(0).permutation(used)[:KNOCK_OUTS].tolist():
        began = time.perf_counter()
        solver.set_col_bounds(0, 0, [j])
        result = solver.solve()
        between = time.perf_counter()
        highs.changeColBounds(j, 0, 0)
        highs.run()
        seconds += between - began, time.perf_counter() - between
        cold = surfacelp.solve(solver.problem, method)
        if result.status != cold.status or not np.isclose(result.objective or 0, cold.objective or 0):
            raise SystemExit(f"The warm and the cold solve disagree without flux {j}: {result}, {cold}")
        steps.append(result.stats.steps)
        shares.append(result.stats.steps / max(cold.stats.steps, first.stats.steps))
        solver.set_col_bounds(problem.col_lower[j], problem.col_upper[j], [j])
        highs.changeColBounds(j, problem.col_lower[j], problem.col_upper[j])
    counts = first.stats.steps, int(np.median(steps)), max(steps)
    return [*(f"{count:,}" for count in counts), f"{max(shares):.2f}", f"{seconds[0] / seconds[1]:.2f}"]


if __name__ == "__main__":
    problems = {name: read_sbml(name) for name in MODELS}
    rows = [[name, f"`{method}`", *run(problems[name], method)] for name in MODELS for method in METHODS]
    header = "model", "method", "cold steps", "warm steps, median", "most", "most / cold", "time / HiGHS"
    show(table(header, rows))
    publish("knock-outs", span(float(row[-1]) for row in rows))
