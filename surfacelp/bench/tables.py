"""The tables that the terminal and the report share. Each is a header and then lines of text."""

import platform
from datetime import date

from surfacelp.bench.contest import Contest
from surfacelp.bench.measure import COUNTERS
from surfacelp.bench.standings import Heat, standing
from surfacelp.result import PROVEN
from surfacelp.wording import counted, duration, number, small

Table = tuple[list[str], list[list[str]]]

_COUNTER_TITLES = ("Start", "Moves", "Scrolls", "Finish")
SUMMARY_KEY = (
    "Ratios are geometric means over the problems that both solved. Start, Moves, Scrolls and Finish split "
    "the ratio of steps by the kind of step. A method solved a problem by itself if it took no finish step."
)


def baseline(contest: Contest) -> str:
    """Ratios are to the first peer, or else to the first method."""
    return min(contest.contenders, key=lambda contender: not contender.is_peer).label


def summary(contest: Contest) -> Table:
    base, names, lines = baseline(contest), short_names(contest), []
    for label, name in names.items():
        own = standing(contest.heats, label, base)
        lines.append(
            [
                name,
                f"{own.solved} of {len(contest.heats)}",
                _count(own.unaided),
                small(own.worst_error),
                str(own.fastest),
                _ratio(own.time_ratio),
                "-" if label == base else str(own.fewer_steps),
                _ratio(own.step_ratio),
                *map(_ratio, own.step_parts or [None] * len(COUNTERS)),
            ]
        )
    answers = ["Solver", "Solved", "By itself", "Worst error"]
    times, steps = ["Fastest on", f"Time / {names[base]}"], ["Fewer steps on", f"Steps / {names[base]}"]
    return [*answers, *times, *steps, *_COUNTER_TITLES], lines


def setting(contest: Contest) -> str:
    """How the figures were measured."""
    software = sorted({run.software for heat in contest.heats for run in heat.runs.values()} - {""})
    presolve = ", with presolve off for every solver" if _is_without_presolve(contest) else ""
    kept = f" Took {counted(contest.resumed, 'run')} from before, and so out of turn." * bool(contest.resumed)
    return (
        f"{counted(len(contest.heats), 'problem')}{presolve}. "
        f"Times are the best of {counted(contest.repeats, 'run')}, "
        f"taken in turn, with a limit of {contest.time_limit:g} s. {', '.join(software)}, "
        f"Python {platform.python_version()}, {platform.system()} {platform.machine()}, {date.today()}."
        f"{kept}"
    )


def _is_without_presolve(contest: Contest) -> bool:
    return all(contender.options.get("presolve") == "off" for contender in contest.contenders)


def short_names(contest: Contest) -> dict[str, str]:
    """By label. If presolve is off for all, the setting says so once."""
    common = ":presolve=off" if _is_without_presolve(contest) else ""
    return {each.label: each.label.replace(common, "") for each in contest.contenders}


def details(heat: Heat) -> Table:
    header = ["Solver", "Status", "Time", "Steps", *_COUNTER_TITLES]
    lines = [
        [
            label,
            heat.verdict(label),
            duration(run.seconds),
            *(_count(getattr(run, counter)) for counter in ("steps", *COUNTERS)),
            *map(small, (heat.error(label), run.primal, run.dual, run.gap)),
        ]
        for label, run in heat.runs.items()
    ]
    return [*header, "Error", "Primal", "Dual", "Gap"], lines


def notes(heat: Heat) -> list[str]:
    """What the error is measured from, and why a run has no answer."""
    source = (
        "the known optimum"
        if heat.set_by is None
        else f"the answer with the smallest residuals ({heat.set_by})"
    )
    lines = [] if heat.optimum is None else [f"Error is relative to {number(heat.optimum, 17)}, {source}."]
    failed = (item for item in heat.runs.items() if item[1].status not in (*PROVEN, "time_limit"))
    return lines + [f"{label}: {run.message}" for label, run in failed if run.message]


def _count(count: int | None) -> str:
    return "-" if count is None else f"{count:,}"


def _ratio(ratio: float | None) -> str:
    """Two decimal places, but never so few digits that a small ratio reads as none."""
    if ratio is None:
        return "-"
    return f"{ratio:,.2f}" if ratio >= 0.01 else number(ratio, 1)
