"""Keeps PyPSA from showing prices that a solve did not find.

PyPSA takes a dual of NaN for a gap in its table. It fills the gap from the solve before, or else with zero.
"""

import functools
from collections.abc import Iterator
from typing import Any

import numpy as np


@functools.cache
def keep_missing_prices_missing(ours: type) -> None:
    """From now on, the prices that a solver of class `ours` leaves out are NaN in PyPSA's tables."""
    from pypsa.optimization.optimize import OptimizationAccessor

    theirs = OptimizationAccessor.assign_duals

    @functools.wraps(theirs)
    def assign_duals(accessor: Any, *arguments: Any, **keywords: Any) -> None:
        network = accessor._n
        if not isinstance(network.model.solver, ours):
            return theirs(accessor, *arguments, **keywords)
        # PyPSA fills the whole table, so the next window of a rolling horizon would fill this one's gaps.
        gaps = {key: table.isna().all(axis=1) for key, table in _price_tables(network)}
        theirs(accessor, *arguments, **keywords)
        missing = network.model.solver_model.result.row_duals is None
        solved = network.snapshots.isin(network.model.parameters.snapshots.values)
        for key, table in _price_tables(network):
            table.loc[np.where(solved, missing, gaps.get(key, False))] = np.nan

    OptimizationAccessor.assign_duals = assign_duals


def _price_tables(network: Any) -> Iterator[tuple[tuple[str, str], Any]]:
    """Each table of duals by snapshot, after its component's name and its own."""
    for component in network.components.values():
        for name, table in component.dynamic.items():
            if (name == "marginal_price" or name.startswith("mu_")) and not table.empty:
                yield (component.name, name), table
