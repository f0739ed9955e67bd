"""`surfacelp bench`."""

from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path

import click

from surfacelp.bench import tables
from surfacelp.bench.cases import Case, file_cases
from surfacelp.bench.contest import Contest
from surfacelp.bench.ledger import Ledger
from surfacelp.bench.markdown import write_summary
from surfacelp.bench.report import write_report
from surfacelp.cli import arguments, generate, program, racing, terminal
from surfacelp.errors import InputError
from surfacelp.paths import as_path


@click.command(no_args_is_help=True)
@click.argument("paths", nargs=-1, type=click.Path(readable=False))
@click.option("--family", metavar="NAME", help="A generated family, from `surfacelp generate --help`.")
@click.option("--sizes", multiple=True, metavar="N,N,...", help="The family's sizes.")
@generate.seed
@arguments.options("family")
@racing.flags
@click.option(
    "--output", default="bench-results", show_default=True, metavar="FOLDER", help="Where results go."
)
def bench(
    paths: tuple[str, ...],
    family: str | None,
    sizes: tuple[str, ...],
    seed: int,
    options: tuple[str, ...],
    methods: tuple[str, ...],
    time_limit: float,
    repeats: int,
    no_presolve: bool,
    optima: str | None,
    relax: bool,
    output: str,
) -> int:
    """Race solvers over files, folders or a generated family.

    Each run goes into results.csv as it finishes, and is not run again while it is there.
    At the end, summary.md has the main table, and report.html all the tables and charts.
    """
    settings = arguments.key_values(options)
    if bool(paths) == bool(family) or bool(family) != bool(sizes) or (options and not family):
        raise InputError("Give files or folders, or else --family with its --sizes and options")
    contest = racing.contest_of(methods, time_limit, repeats, no_presolve)
    cases = _family_cases(family, sizes, seed, settings) if family else file_cases(paths, relax, optima)
    folder = as_path(output)
    contest.ledger = Ledger(folder / "results.csv")
    try:
        racing.run(contest, cases)
    except KeyboardInterrupt:
        terminal.remark("Interrupted. The same command goes on from here.")
        _conclude(contest, family or _title(paths), bool(family), folder)
        return program.INTERRUPTED
    if not contest.heats:
        raise InputError("None of the problems could be loaded")
    _conclude(contest, family or _title(paths), bool(family), folder)
    return program.ANSWERED


def _family_cases(family: str, sizes: Sequence[str], seed: int, options: Mapping[str, str]) -> list[Case]:
    make, listed = generate.maker(family, seed, options), arguments.listed(sizes)
    if not listed or not all(size.isdecimal() for size in listed):
        raise InputError(f"--sizes is {','.join(sizes)!r}; it must be whole numbers with commas between")
    return [Case(f"{family}-{size}", partial(make, int(size))) for size in listed]


def _title(paths: Sequence[str]) -> str:
    first = as_path(paths[0]).resolve().name
    return first if len(paths) == 1 else f"{first} and {len(paths) - 1} more"


def _conclude(contest: Contest, title: str, is_family: bool, folder: Path) -> None:
    if not contest.heats:
        return
    terminal.table(*tables.summary(contest))
    terminal.say()
    terminal.say(tables.SUMMARY_KEY)
    terminal.say(tables.setting(contest))
    if contest.resumed:
        terminal.say("To measure afresh, delete results.csv.")
    write_summary(contest, folder / "summary.md")
    write_report(contest, title, is_family, folder / "report.html")
    terminal.say(f"Wrote {folder / 'results.csv'}, {folder / 'summary.md'} and {folder / 'report.html'}")
