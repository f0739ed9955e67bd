"""The report's charts. Each function returns a Matplotlib figure."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from surfacelp.bench.measure import COUNTERS
from surfacelp.bench.standings import Heat
from surfacelp.plotting.canvas import FAINT, INK, colour, legend, literal, new_axes

_SIZE = (8.6, 4.0)
_DASHES = ("-", "--", "-.", ":")
_MARKERS = "os^Dv<>Ph"
_PARTS = {
    "start_steps": ("start steps", "#9db7d1"),
    "moves": ("moves", "#0072b2"),
    "scrolls": ("scrolls", "#e69f00"),
    "finish_steps": ("finish steps", "#d55e00"),
}


def performance_profile(costs: Mapping[str, Sequence[float]], measure: str = "time") -> Any:
    """Dolan and Moré's profile. `costs` has each solver's figure by problem, infinite where it failed."""
    table = np.array(list(costs.values()), float)
    with np.errstate(invalid="ignore"):
        ratios = table / table.min(axis=0)
    end = 1.5 * ratios[np.isfinite(ratios)].max(initial=1.4)
    ax = new_axes(_SIZE)
    for k, (label, own) in enumerate(zip(costs, ratios, strict=True)):
        reached = np.unique([1, *own[np.isfinite(own)], end])
        shares = (own <= reached[:, None]).mean(axis=1)
        style = {"color": colour(k), "linestyle": _DASHES[k % len(_DASHES)], "linewidth": 2}
        ax.step(reached, shares, where="post", label=literal(label), **style)
    ax.set_xscale("log", base=2 if end < 300 else 10)
    ax.set(xlim=(1, end), ylim=(-0.02, 1.02))
    ax.set(xlabel=f"{measure}, as a multiple of the best on that problem", ylabel="problems solved")
    ax.xaxis.set_major_formatter("{x:,.0f}×")
    ax.yaxis.set_major_formatter("{x:.0%}")
    return _finished(ax)


def step_counts(heats: Sequence[Heat], labels: Sequence[str]) -> Any:
    """Each solver's steps over `heats`, split by counter where it has them."""
    ax = new_axes((_SIZE[0], 1.3 + 0.34 * len(labels)))
    places = np.arange(len(labels))

    def total(counter: str) -> Any:
        return np.array([sum(getattr(heat.runs[label], counter) or 0 for heat in heats) for label in labels])

    left = np.zeros(len(labels))
    for counter in COUNTERS:
        ax.barh(places, total(counter), 0.65, left, label=_PARTS[counter][0], color=_PARTS[counter][1])
        left = left + total(counter)
    others = total("steps") - left
    bars = ax.barh(
        places, others, 0.65, left, label="a peer's iterations" if others.any() else "", color="#aab0b8"
    )
    ax.bar_label(bars, [f"{steps:,}" for steps in total("steps")], padding=4, fontsize=9, color=INK)
    ax.set_yticks(places, [literal(label) for label in labels])
    ax.set(
        xlabel="steps in all", xlim=(0, 1.14 * total("steps").max(initial=1)), ylim=(len(labels) - 0.4, -0.6)
    )
    ax.xaxis.get_major_locator().set_params(integer=True, nbins=6)
    ax.xaxis.set_major_formatter("{x:,.0f}")
    legend(ax)
    return ax.figure


def scaling(heats: Sequence[Heat], measure: str, joined: bool) -> Any:
    """`measure`, "seconds" or "steps", against size. The members of a family are `joined` by lines."""
    ax = new_axes(_SIZE)
    for k, label in enumerate(heats[0].runs):
        points = sorted(
            (max(heat.size[2], 1), getattr(heat, measure)(label)) for heat in heats if heat.solved(label)
        )
        style = {"linestyle": "-" if joined else "", "marker": _MARKERS[k % len(_MARKERS)], "markersize": 4.5}
        ax.plot(*np.reshape(points, (-1, 2)).T, color=colour(k), alpha=0.85, label=literal(label), **style)
    ax.set(xscale="log", yscale="log", xlabel="nonzeros", ylabel=measure)
    return _finished(ax)


def _finished(ax: Any) -> Any:
    ax.grid(color=FAINT)
    legend(ax)
    return ax.figure
