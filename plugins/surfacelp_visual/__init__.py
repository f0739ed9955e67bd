"""Surface movement by local images, from Olkhovsky and Sokolinsky, "Surface Movement Method for Linear
Programming" (2024). Experimental: the paper proposes the network, but neither trains nor measures one.
"""

import os
from dataclasses import dataclass
from functools import partial
from typing import Literal

from surfacelp import InputError, plugin
from surfacelp_visual import images, neural, reference, walk
from surfacelp_visual.network import Network, network_for
from surfacelp_visual.picture import local_image, plot_image

__all__ = ["Visual", "local_image", "plot_image"]


class Visual(plugin.Method):
    description = "Surface movement by local images, read by a network (experimental; up to 6 variables)"

    @dataclass(frozen=True)
    class Options(plugin.Options):
        engine: Literal["auto", "tuned", "reference"] = "auto"
        network: os.PathLike[str] | str | None = None
        """A file that `surfacelp train` wrote, in place of the shipped networks."""

        def __post_init__(self) -> None:
            if self.network is None:
                return
            if not isinstance(self.network, os.PathLike | str):
                raise InputError(f"Option network is {self.network!r}; it must be the path of a .npz file")
            if self.engine == "reference":
                raise InputError("Option network is given, but engine='reference' uses no network")

    def check(self, n_rows: int, n_cols: int) -> None:
        # The size as stated decides, so that being refused never depends on what presolve happens to find.
        if self.options.engine != "reference":
            self._network(n_cols)

    def solve(self, task: plugin.Task) -> plugin.Outcome:
        if self.options.engine == "reference":
            return walk.follow(task, reference.direction)
        network = self._network(task.model.n_cols)
        with task.executor.open(images.Biases(network.field)) as run:
            return walk.follow(task, partial(neural.direction, network, run))

    def _network(self, variables: int) -> Network:
        return network_for(variables, self.options.network)
