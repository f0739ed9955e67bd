"""Other solvers, measured as they are: nothing of ours is added to their time or their answers."""

from collections.abc import Callable

from surfacelp.contract.peer import PeerAnswer
from surfacelp.problem import Problem

PEERS = "surfacelp.peers"


# What the entry-point group names: a function of the problem, the time limit, and whether to presolve.
Peer = Callable[[Problem, float, bool], PeerAnswer]
