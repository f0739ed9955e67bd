"""Bounds of 1e9 to 1e19 that stand for none, on values of which only the differences count."""

import numpy as np

from drawing import network
from plain.truth import INFEASIBLE, meant, solved
from surfacelp import Problem

INF = np.inf


def huge(rng):
    return float(f"1e{rng.integers(9, 20)}")


def average_reward_with_huge_bounds(rng, rows):
    """The gain and the biases of a decision process. The twin fixes the first bias at 0.

    In doubles the chances sum to 1 only within 1e-16, so biases on their bounds would change the gain.
    """
    states, actions, big = round(rows**0.6) + 1, rng.integers(2, 4), huge(rng)
    chances = rng.multinomial(100, np.full(states, 1 / states), states * actions) / 100
    A = np.c_[np.ones(states * actions), np.eye(states).repeat(actions, axis=0) - chances]
    costs, rewards = np.r_[1, np.zeros(states)], rng.integers(1, 20, states * actions)
    twin = Problem(costs[:-1], np.delete(A, 1, axis=1), rewards, INF, -INF)
    return Problem(costs, A, rewards, INF, -big, big), meant(solved(twin).objective)


class _Grid:
    """A DC power flow on a ring with chords. The columns are each bus's output, and then each angle."""

    def __init__(self, rng, rows):
        self.buses = buses = rows // 5 + 3
        lines = network(rng, buses)[:, : buses + buses // 2].T
        flows = rng.integers(5, 30, (len(lines), 1)) * lines
        demand, limits = rng.integers(10, 60, buses), rng.integers(10, 40, len(lines))
        self.A = np.block([[np.eye(buses), -lines.T @ flows], [np.zeros(lines.shape), flows]])
        self.rows = np.r_[demand, -limits], np.r_[demand, limits]
        self.prices, self.has_plant = rng.integers(10, 90, buses), rng.random(buses) < 0.5

    def problem(self, prices, capacity, most_angle):
        none = np.zeros(self.buses)
        bounds = np.r_[none, none - most_angle], np.r_[none + capacity, none + most_angle]
        return Problem(np.r_[prices, none], self.A, *self.rows, *bounds)

    def twin(self, prices, capacity):
        """Solved with the first angle as the reference."""
        return solved(self.problem(prices, capacity, np.r_[0, np.full(self.buses - 1, INF)]))

    def shortfall(self):
        """The outputs that buses without a plant would need, with the least sum."""
        return self.twin(1.0 * ~self.has_plant, 100).x[: self.buses] * ~self.has_plant


def power_flow_with_huge_bounds(rng, rows):
    grid = _Grid(rng, rows)
    capacity = 100 * (grid.has_plant | (grid.shortfall() > 0))
    return grid.problem(grid.prices, capacity, huge(rng)), meant(grid.twin(grid.prices, capacity).objective)


def congested_grid_with_huge_bounds(rng, rows):
    while (grid := _Grid(rng, rows)).shortfall().sum() < 0.1:
        pass
    return grid.problem(grid.prices, 100 * grid.has_plant, huge(rng)), INFEASIBLE
