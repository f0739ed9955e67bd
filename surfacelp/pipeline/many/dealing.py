"""Deals problems to ranks as they fall idle. Rank 0 solves too, and deals from a second thread."""

import io
import signal
import sys
import threading
import time
import warnings
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import TYPE_CHECKING, Any, Self

from surfacelp.errors import AccidentWarning
from surfacelp.parallel import wire
from surfacelp.parallel.errors import portable
from surfacelp.pipeline.solving import solve
from surfacelp.result import Result, Status

if TYPE_CHECKING:
    from surfacelp.parallel.channel import Channel
    from surfacelp.parallel.rank_main import Uplink

DEALT, SOLVED = "dealt", "solved"
_PROBLEM, _ANSWER, _DONE = range(3)
# The dealer shares a core with a solve, and each look for an idle rank costs that solve about this much.
# Napping for the geometric mean of this and the wait so far balances the loss against the rank's idling.
_LOOK_SECONDS = 1e-4
_LONGEST_NAP = 0.02
# How long the dealer may have to wait for the GIL, on launched ranks.
_SWITCH_SECONDS = 1e-4

Answer = tuple[int, Result | Exception, str]
"""A problem's place in the list, what came of it, and its log."""
Packed = tuple[int, Any]
"""A problem's place, and the problem or the parts from which `wire.unpack` makes it."""
Tell = Callable[[str, Any], None]


def unfinished() -> Result:
    return Result(Status.INTERRUPTED, "The study was interrupted before this problem was solved.")


class _Player:
    """Solves a rank's problems. While it is entered, Ctrl-C ends a solve but cuts no message short."""

    def __init__(self, rank: int) -> None:
        self._rank, self._solving, self.interrupted = rank, False, False
        self._handler: Any = None

    def __enter__(self) -> Self:
        if threading.current_thread() is threading.main_thread():
            self._handler = signal.signal(signal.SIGINT, self._interrupt)
        return self

    def __exit__(self, *_: object) -> None:
        if self._handler is not None:
            signal.signal(signal.SIGINT, self._handler)

    def answer(self, packed: Packed, options: Mapping[str, Any]) -> Answer:
        (place, problem), log = packed, io.StringIO()
        outcome: Result | Exception = unfinished()
        try:
            self._solving = True
            if not self.interrupted:
                problem = wire.unpack(problem) if isinstance(problem, list) else problem
                with warnings.catch_warnings(action="ignore", category=AccidentWarning):  # the caller warns
                    outcome = solve(problem, **{**options, "log": options["log"] and log})
            self._solving = False
        except (Exception, KeyboardInterrupt) as error:
            self._solving = False
            outcome = portable(error, self._rank) if isinstance(error, Exception) else outcome
        return place, outcome, log.getvalue()

    def _interrupt(self, *_: object) -> None:
        self.interrupted = True
        if self._solving:
            self._solving = False
            raise KeyboardInterrupt


class _Dealer:
    def __init__(self, channel: "Channel", tell: Tell) -> None:
        self._channel, self._tell = channel, tell
        self.own_work: SimpleQueue[Packed | None] = SimpleQueue()
        self.own_answers: SimpleQueue[Answer] = SimpleQueue()

    def deal(self, problems: Iterable[Packed], options: Mapping[str, Any], player: _Player) -> None:
        idle = list(range(self._channel.size))
        try:
            for packed in problems:
                idle = idle or [self._next_idle()]
                if player.interrupted:
                    break
                self._tell(DEALT, packed[0])
                if rank := idle.pop():
                    self._channel.send_object((packed, options), [rank], _PROBLEM)
                else:
                    self.own_work.put(packed)
        finally:
            self.own_work.put(None)
        for _ in range(self._channel.size - len(idle)):
            self._next_idle()

    def _next_idle(self) -> int:
        began = time.monotonic() - _LOOK_SECONDS
        while (rank := self._channel.next_sender()) is None:
            nap = min((_LOOK_SECONDS * (time.monotonic() - began)) ** 0.5, _LONGEST_NAP)
            with suppress(Empty):
                self._tell(SOLVED, self.own_answers.get(timeout=nap))
                return 0
        self._tell(SOLVED, self._channel.receive_object())
        return rank


def deal(channel: "Channel", problems: Iterable[Packed], options: Mapping[str, Any], tell: Tell) -> None:
    """On rank 0: tell of each problem as it is dealt, and as it is solved."""
    dealer = _Dealer(channel, tell)
    with _Player(0) as player, ThreadPoolExecutor(1) as thread:
        dealing = thread.submit(dealer.deal, problems, options, player)
        for packed in iter(dealer.own_work.get, None):
            dealer.own_answers.put(player.answer(packed, options))
        dealing.result()


def dismiss(channel: "Channel", parting: Any = None) -> None:
    channel.send_object(parting, list(range(1, channel.size)), _DONE)


def take_problems(channel: "Channel") -> Any:
    """On the other ranks: solve what rank 0 deals, and return what it parts with."""
    with _Player(channel.rank) as player:
        while channel.next_tag(0) == _PROBLEM:
            channel.send_object(player.answer(*channel.receive_object()), [0], _ANSWER)
        return channel.receive_object()


def main(channel: "Channel", link: "Uplink | None") -> None:
    if link is None:
        take_problems(channel)
        return
    sys.setswitchinterval(_SWITCH_SECONDS)
    messages = link.packed()
    for first in messages:
        places, options = wire.unpack(first)
        deal(channel, zip(places, messages, strict=False), options, link.send)
    dismiss(channel)
