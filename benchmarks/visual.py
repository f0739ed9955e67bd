"""Does the network of the method `visual` help? It runs beside two controls, Algorithm 1 and AlFaMove.

Run it as `python benchmarks/visual.py [--write]`. It needs no data, and takes about a minute.
"""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np

import surfacelp
from common import publish, race, show, table
from surfacelp_highs import peers
from surfacelp_visual.network import SHIPPED_SIZES, Network, network_for, save
from surfacelp_visual.training import angle_errors

PROBLEMS_A_SIZE = 50
UNTRAINED_DRAWS = 30
IMAGES = 2000
SAME_OBJECTIVE = 1e-9


def random_problems(n: int) -> list[tuple[surfacelp.Problem, float]]:
    """Bounded problems with normal rows, and their optima by HiGHS. The variables are boxed, >= 0 or free."""
    rng, found = np.random.default_rng(n), []
    while len(found) < PROBLEMS_A_SIZE:
        m = rng.integers(3 * n, 10 * n)
        lower, upper = ((-5, 5), (0, np.inf), (-np.inf, np.inf))[len(found) % 3]
        A, c, b = rng.normal(size=(m, n)), rng.normal(size=n), rng.uniform(1, 2, m)
        problem = surfacelp.Problem(c, A, -np.inf, b, lower, upper, sense="max")
        answer = peers.default(problem, np.inf)
        if answer.status == "optimal":
            found.append((problem, answer.objective))
    return found


def untrained(like: Network, seed: int) -> Network:
    """The same layers with the weights that training starts from: uniform, by Glorot and Bengio's rule."""
    rng, layers = np.random.default_rng(seed), []
    for weights, offsets in like.layers:
        bound = np.sqrt(6 / sum(weights.shape))
        layers.append((rng.uniform(-bound, bound, weights.shape), rng.uniform(-bound, bound, offsets.shape)))
    return Network(like.field, layers)


def blind(like: Network) -> Network:
    """Ignores the image and always answers c, which leaves the work to the rule that chooses the face."""
    return Network(like.field, [(np.zeros((len(like.field), like.variables)), np.eye(like.variables)[0])])


def solve_all(problems: list, method: str = "visual", **options: object) -> list[surfacelp.Result]:
    return [surfacelp.solve(problem, method, **options) for problem, _ in problems]


def counts(results: list[surfacelp.Result]) -> np.ndarray:
    """Start steps, moves and finish steps, summed."""
    return np.sum([(r.stats.start_steps, r.stats.moves, r.stats.finish_steps) for r in results], axis=0)


def control(problems: list, networks: list[Network]) -> np.ndarray:
    """The counts with the networks in place of the shipped one, as a mean over them."""
    with tempfile.TemporaryDirectory() as folder:
        path, runs = Path(folder, "control.npz"), []
        for network in networks:
            save(network, path)
            runs.append(counts(solve_all(problems, network=path)))
    return np.mean(runs, axis=0)


def measure(n: int) -> dict[str, np.ndarray]:
    """Figures that add up over sizes, but for the angles."""
    problems, network = random_problems(n), network_for(n)
    solve = partial(solve_all, problems)
    runs = race(
        {
            "visual": solve,
            "reference": partial(solve, engine="reference"),
            "alfamove": partial(solve, "alfamove"),
        }
    )
    right = sum(
        result.status == "optimal" and abs(result.objective - best) <= SAME_OBJECTIVE * (1 + abs(best))
        for result, (_, best) in zip(runs["visual"][1], problems, strict=True)
    )
    return {
        **{name: counts(results) for name, (_, results) in runs.items()},
        "untrained": control(problems, [untrained(network, seed) for seed in range(UNTRAINED_DRAWS)]),
        "blind": control(problems, [blind(network)]),
        "seconds": np.array([seconds for seconds, _ in runs.values()]),
        "right": np.array([right, len(problems)]),
        "angles": np.percentile(angle_errors(network, examples=IMAGES), [50, 90]),
    }


def share_row(label: str, figures: dict[str, np.ndarray]) -> tuple[str, ...]:
    angles = "{:.1f}° / {:.1f}°".format(*figures["angles"]) if "angles" in figures else ""
    shares = (figures[name][1] / figures[name][1:].sum() for name in ("visual", "untrained", "blind"))
    of_all = figures["visual"][1] / figures["visual"].sum()
    return label, "{} of {}".format(*figures["right"]), angles, *(f"{s:.0%}" for s in (*shares, of_all))


def cost_row(label: str, figures: dict[str, np.ndarray]) -> tuple[str, ...]:
    steps = (figures[name].sum() / figures["right"][1] for name in ("visual", "reference", "alfamove"))
    *ours, alfamove = figures["seconds"]
    return label, *(f"{mean:.2f}" for mean in steps), *(f"{seconds / alfamove:.1f}×" for seconds in ours)


def main() -> None:
    sizes = {str(n): measure(n) for n in SHIPPED_SIZES}
    sizes["2 to 5"] = {key: sum(sizes[n][key] for n in "2345") for key in sizes["2"] if key != "angles"}
    shares = ("network's share", "untrained", "no network", "network's share of all steps")
    header = ("variables", "right", "angle error, median / 90th percentile", *shares)
    show(table(header, (share_row(*size) for size in sizes.items())))
    header = ("variables", "steps", "steps, reference", "steps, `alfamove`", "time", "time, reference")
    show(table(header, (cost_row(*size) for size in sizes.items())))
    _, right, _, trained, random, blind, _ = share_row("", sizes["2 to 5"])
    _, steps, _, exact_steps, time, _ = cost_row("", sizes["2 to 5"])
    publish(
        "visual",
        f"`visual` solves {right}, and the network chooses {trained} of its steps along the surface. An "
        f"untrained network chooses {random},\nbut a rule that ignores the image chooses {blind}. "
        f"A solve takes {steps} steps to `alfamove`'s {exact_steps}, and {time[:-1]} times as long.",
    )


if __name__ == "__main__":
    main()
