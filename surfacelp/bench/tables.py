"""The tables that the terminal and the report share. Each is a header and then lines of text."""

from surfacelp.bench.contest import Contest
from surfacelp.bench.measure import COUNTERS
from surfacelp.bench.standings import Heat, standing
from surfacelp.result import PROVEN
from surfacelp.wording import duration, number, small

Table = tuple[list[str], list[list[str]]]


def baseline(contest: Contest) -> str:
    """Ratios are to the first peer, or else to the first method."""
    return min(contest.contenders, key=lambda contender: not contender.is_peer).label


def summary(contest: Contest) -> Table:
    base, lines = baseline(contest), []
    for label in (contender.label for contender in contest.contenders):
        own = standing(contest.heats, label, base)
        ratios = (number(ratio, 3) for ratio in (own.time_ratio, own.step_ratio))
        lines.append(
            [
                label,
                f"{own.solved} of {len(contest.heats)}",
                str(own.fastest),
                *ratios,
                small(own.worst_error),
            ]
        )
    return ["Solver", "Solved", "Fastest on", f"Time / {base}", f"Steps / {base}", "Worst error"], lines


def details(heat: Heat) -> Table:
    header = ["Solver", "Status", "Time", "Steps", "Start", "Moves", "Scrolls", "Finish"]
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
