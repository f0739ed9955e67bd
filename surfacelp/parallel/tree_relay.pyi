from surfacelp.parallel.channel import Channel
from surfacelp.parallel.relay import CompiledMap, Exchange, Relay

class Transfers(Exchange):
    def __init__(self, channel: Channel, requests: list[object]) -> None: ...
    def free(self) -> None: ...

class TreeRelay(Relay):
    rounds: int
    map_seconds: float
    def __init__(
        self,
        share: CompiledMap,
        channel: Channel,
        parents: list[int],
        children: list[int],
        down: int,
        up: int,
    ) -> None: ...
    def follow(self) -> None: ...
    def end(self) -> None: ...
