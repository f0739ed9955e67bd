from surfacelp.parallel.channel import Channel
from surfacelp.parallel.relay import CompiledMap, Relay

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
