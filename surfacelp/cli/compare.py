"""`surfacelp compare`."""

import json
import math
import os
from dataclasses import asdict, replace
from typing import Any

import click

from surfacelp.bench import tables
from surfacelp.bench.cases import file_cases
from surfacelp.bench.standings import Heat
from surfacelp.cli import answer, arguments, program, racing, terminal
from surfacelp.errors import InputError

_JSON_VERSION = 1


@click.command()
@arguments.problem_file
@racing.flags
@arguments.as_json
def compare(
    file: str,
    methods: tuple[str, ...],
    time_limit: float,
    repeats: int,
    no_presolve: bool,
    optima: str | None,
    relax: bool,
    as_json: bool,
) -> int:
    """Race the methods and other solvers on one problem."""
    contest = racing.contest_of(methods, time_limit, repeats, no_presolve)
    if os.path.isdir(file):
        raise InputError(f"{file} is a folder; `surfacelp bench` takes those")
    [case] = file_cases([file], relax, optima)
    problem = case.load()
    racing.run(contest, [replace(case, load=lambda: problem)])
    [heat] = contest.heats
    if as_json:
        click.echo(json.dumps(_document(heat), indent=1, allow_nan=False))
    else:
        terminal.say(f"{file}: {answer.size_of(problem)}" + ", without presolve" * no_presolve)
        terminal.say()
        (header, lines), names = tables.details(heat), tables.short_names(contest)
        terminal.table(header, [[names[label], *cells] for label, *cells in lines], text_columns=2)
        terminal.say()
        for note in tables.notes(heat):
            terminal.say(note)
    return program.ANSWERED if any(map(heat.solved, heat.runs)) else program.NO_ANSWER


def _document(heat: Heat) -> dict[str, Any]:
    runs = {}
    for label, run in heat.runs.items():
        figures = asdict(run) | {"error": heat.error(label), "solved": heat.solved(label)}
        runs[label] = {key: None if value == math.inf else value for key, value in figures.items()}
    return {"version": _JSON_VERSION, "optimum": heat.optimum, "optimum_set_by": heat.set_by, "runs": runs}
