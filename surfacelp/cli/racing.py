"""What `compare` and `bench` share: the choice of contenders, and the progress bar."""

import math
import sys
from collections.abc import Callable, Sequence
from dataclasses import replace

import click
from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

from surfacelp.bench.cases import Case
from surfacelp.bench.contenders import contender, everyone
from surfacelp.bench.contest import Contest
from surfacelp.cli import arguments, terminal
from surfacelp.errors import InputError
from surfacelp.wording import printable

_FLAGS = (
    click.option(
        "-m",
        "--method",
        "methods",
        multiple=True,
        metavar="NAME[:KEY=VALUE]...",
        help="A method with its options, or a peer. Repeatable.  [default: all]",
    ),
    click.option(
        "--time-limit", type=float, default=10, show_default=True, metavar="SECONDS", help="For each run."
    ),
    click.option(
        "--repeats",
        type=click.IntRange(1),
        default=3,
        metavar="N",
        help="Runs, of which the fastest counts.  [default: 3]",
    ),
    click.option("--no-presolve", is_flag=True, help="Turn presolve off for all, peers too."),
    click.option(
        "--optima",
        metavar="FILE",
        help="A CSV file of name and objective.  [default: optima.csv beside a problem]",
    ),
    arguments.relax,
)


def flags(command: Callable[..., int]) -> Callable[..., int]:
    """Give a command the flags of a race."""
    for flag in reversed(_FLAGS):
        command = flag(command)
    return command


def contest_of(names: Sequence[str], time_limit: float, repeats: int, no_presolve: bool) -> Contest:
    if math.isnan(time_limit) or time_limit <= 0:
        raise InputError(f"--time-limit is {time_limit:g}; it must be above 0")
    parts = (name.split(":") for name in arguments.listed(names))
    chosen = [contender(name, arguments.key_values(pairs)) for name, *pairs in parts] or everyone()
    if no_presolve:
        chosen = [replace(each, options={"presolve": "off", **each.options}) for each in chosen]
    return Contest(list({each.label: each for each in chosen}.values()), time_limit, repeats)


def run(contest: Contest, cases: Sequence[Case]) -> None:
    """Run under a progress bar. Away from a terminal, say instead when each of several problems begins."""
    console, runs = Console(file=sys.stderr), contest.repeats * len(contest.contenders)
    columns = (
        BarColumn(),
        MofNCompleteColumn(),
        TimeElapsedColumn(),
        TextColumn("{task.description}", markup=False),
    )
    names = {case.name for case in cases} if len(cases) > 1 and not console.is_terminal else set()
    # The bar is redrawn seldom, to leave the machine to the runs.
    with Progress(
        *columns, console=console, transient=True, refresh_per_second=2, disable=not console.is_terminal
    ) as bar:
        task = bar.add_task("", total=runs * len(cases))

        def announce(what: str, done: int) -> None:
            bar.update(task, description=printable(what), completed=done)
            if what in names:
                terminal.remark(f"{done // runs + 1}/{len(cases)} {printable(what)}")

        contest.run(cases, announce)
