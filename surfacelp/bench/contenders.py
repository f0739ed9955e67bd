"""Who takes part in a comparison: methods, each with its options, and peers."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from surfacelp.bench.peers import PEERS, Peer
from surfacelp.contract.registry import METHODS, distinct_methods, entries, load_entry
from surfacelp.errors import InputError, unknown_name
from surfacelp.options import Settings, parse_options
from surfacelp.pipeline.request import make_request


@dataclass(frozen=True)
class Contender:
    name: str
    is_peer: bool = False
    options: Mapping[str, Any] = field(default_factory=dict)

    @property
    def label(self) -> str:
        return "".join([self.name, *(f":{key}={value}" for key, value in self.options.items())])


def load_peer(name: str) -> Peer:
    return load_entry(PEERS, "peer", name)


def contender(name: str, options: Mapping[str, Any]) -> Contender:
    """Find and check one. A peer hides the method of its name, which would add our work to its own."""
    name, peers = name.lower(), entries(PEERS)
    if name in peers:
        if options.keys() - {"presolve"}:
            raise InputError(f"{name} is another solver, and takes no options here but presolve")
        parse_options(Settings, options)
        load_peer(name)
        return Contender(name, is_peer=True, options=options)
    if name not in entries(METHODS):
        raise unknown_name("method", name, {*peers, *entries(METHODS)})
    if "time_limit" in options:
        raise InputError("The time limit is the same for all; give it with --time-limit")
    make_request(name, options)
    return Contender(name, options=options)


def everyone() -> list[Contender]:
    """All installed methods, and all peers that load."""
    peers = sorted(entries(PEERS))
    found, failures = [Contender(name) for name in distinct_methods() if name not in peers], {}
    for name in peers:
        try:
            found.append(contender(name, {}))
        except InputError as error:
            failures[name] = error.__cause__
    if failures:
        warnings.warn(f"Left out {', '.join(failures)}. {next(iter(failures.values()))}", stacklevel=2)
    return found
