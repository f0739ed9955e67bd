"""Run an application's own examples, in an environment that has it. check_applications.py calls this.

    python try_application.py APPLICATION SOURCES                  prints the examples' names
    python try_application.py APPLICATION SOURCES EXAMPLE SOLVER   prints an example's objectives

SOURCES is the unpacked source archive, where the wheel has no examples. The answer is the last line, in JSON.
"""

import json
import os
import re
import shutil
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

# Each example takes the solver's name, and gives the objective of each of its solves.
Examples = dict[str, Callable[[str], list[float]]]


def oemof(sources: Path) -> Examples:
    def run(script: Path, solver: str) -> list[float]:
        from oemof.solph import Model

        objectives, solve = [], Model.solve

        def solve_and_note(model: Any, *arguments: Any, **keywords: Any) -> Any:
            assert keywords.get("solver") == solver, "the example does not name its solver"
            results = solve(model, *arguments, **keywords)
            objectives.append(model.objective())
            return results

        Model.solve = solve_and_note
        os.chdir(shutil.copytree(script.parent, "example"))
        text = re.sub(r'"(cbc|highs)"', f'"{solver}"', script.read_text(encoding="utf-8"))
        exec(text, {"__name__": "__main__", "__file__": os.path.abspath(script.name)})
        return objectives

    scripts = sorted(sources.glob("examples/*/*.py"))
    named = (it for it in scripts if re.search(r"\.solve\(\s*solver=", it.read_text(encoding="utf-8")))
    return {f"{script.parent.name}/{script.stem}": partial(run, script) for script in named}


def calliope(sources: Path) -> Examples:
    def run(example: str, scenario: str | None, solver: str) -> list[float]:
        import calliope

        model = getattr(calliope.examples, example)(**({"scenario": scenario} if scenario else {}))
        model.build()
        model.solve(solver=solver)
        assert model.runtime.termination_condition == "optimal"
        return [float(model.results.cost.sel(costs="monetary").sum())]

    plain = "national_scale", "urban_scale", "time_clustering", "time_resampling", "operate", "milp"
    scenarios = "profiling", "operate", "spores"
    examples = {name: partial(run, name, None) for name in plain}
    return examples | {f"national_scale/{name}": partial(run, "national_scale", name) for name in scenarios}


def switch(sources: Path) -> Examples:
    def run(folder: Path, solver: str) -> list[float]:
        from switch_model.main import main

        os.chdir(shutil.copytree(folder, "example", ignore=shutil.ignore_patterns("outputs")))
        sys.path.insert(0, os.getcwd())
        sys.argv = ["switch", "solve", "--solver", solver]
        main()
        return [float(Path("outputs/total_cost.txt").read_text())]

    folders = sorted(path.parents[1] for path in sources.glob("examples/**/inputs/modules.txt"))
    return {folder.relative_to(sources / "examples").as_posix(): partial(run, folder) for folder in folders}


def mpi_sppy(sources: Path) -> Examples:
    from mpisppy.opt.ef import ExtensiveForm
    from mpisppy.opt.lshaped import LShapedMethod
    from mpisppy.opt.ph import PH
    from mpisppy.tests.examples import apl1p, farmer
    from mpisppy.tests.examples.hydro import hydro
    from mpisppy.utils.sputils import create_nodenames_from_branching_factors

    def whole(names: list[str], create: Any, keywords: Any, solver: str, **tree: Any) -> list[float]:
        form = ExtensiveForm({"solver": solver}, names, create, scenario_creator_kwargs=keywords, **tree)
        form.solve_extensive_form()
        return [form.get_objective_value()]

    def l_shaped(names: list[str], create: Any, keywords: Any, solver: str) -> list[float]:
        options = {"root_solver": solver, "sp_solver": solver, "sp_solver_options": {"threads": 1}}
        method = LShapedMethod(options | {"max_iter": 200}, names, create, scenario_creator_kwargs=keywords)
        return [method.lshaped_algorithm().problem.lower_bound]

    def hedging(names: list[str], create: Any, keywords: Any, solver: str) -> list[float]:
        """Later iterates depend on ties, so this gives the bound from the first."""
        options = {
            "solver_name": solver, "PHIterLimit": 10, "defaultPHrho": 1, "convthresh": 1e-6, "verbose": False,
            "display_progress": False, "display_timing": False, "iter0_solver_options": {},
            "iterk_solver_options": {}, "linearize_proximal_terms": True,
        }  # fmt: skip
        return [PH(options, names, create, scenario_creator_kwargs=keywords).ph_main()[2]]

    two_stage = {
        "farmer": (farmer.scenario_names_creator(3), farmer.scenario_creator, {"num_scens": 3}),
        "farmer-30": (farmer.scenario_names_creator(30), farmer.scenario_creator, {"num_scens": 30}),
        "apl1p": (apl1p.scenario_names_creator(10), apl1p.scenario_creator, {"num_scens": 10}),
    }
    examples: Examples = {
        f"{name}/{way.__name__}": partial(way, *model)
        for name, model in two_stage.items()
        for way in (whole, l_shaped, hedging)
    }
    tree = [f"Scen{k}" for k in range(1, 10)], hydro.scenario_creator, {"branching_factors": [3, 3]}
    nodes = create_nodenames_from_branching_factors([3, 3])
    return examples | {"hydro/whole": partial(whole, *tree, all_nodenames=nodes)}


APPLICATIONS = {"oemof.solph": oemof, "calliope": calliope, "switch-model": switch, "mpi-sppy": mpi_sppy}

if __name__ == "__main__":
    application, sources, *run = sys.argv[1:]
    examples = APPLICATIONS[application](Path(sources))
    print("\n" + json.dumps(examples[run[0]](run[1]) if run else list(examples)))
