"""Deals problems to ranks as they fall idle. Rank 0 deals in its main thread and solves in another."""

import io
import threading
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import TYPE_CHECKING, Any

from surfacelp.parallel import wire
from surfacelp.parallel.errors import portable
from surfacelp.pipeline import solve
from surfacelp.result import Result

if TYPE_CHECKING:
    from surfacelp.parallel.post import Post
    from surfacelp.parallel.rank import Uplink

DEALT, SOLVED = "dealt", "solved"
_PROBLEM, _ANSWER, _DONE = range(3)
# The dealer shares a core with a solve, so it looks for idle ranks only this often.
_NAP_SECONDS = 0.001

Answer = tuple[int, Result | Exception, str]
"""A problem's place in the list, what came of it, and its log."""
Packed = tuple[int, Any]
"""A problem's place, and the problem or the parts from which `wire.unpack` makes it."""


def answer(packed: Packed, options: Mapping[str, Any], rank: int) -> Answer:
    place, problem = packed
    log = io.StringIO()
    try:
        problem = wire.unpack(problem) if isinstance(problem, list) else problem
        return place, solve(problem, **{**options, "log": options.get("log") and log}), log.getvalue()
    except Exception as error:
        return place, portable(error, rank), log.getvalue()


def deal(
    post: "Post", problems: Iterable[Packed], options: Mapping[str, Any], tell: Callable[[str, Any], None]
) -> None:
    """Tell of each problem as it is dealt, and as it is solved."""
    own_work: SimpleQueue[Packed | None] = SimpleQueue()
    own_answers: SimpleQueue[Answer] = SimpleQueue()

    def work() -> None:
        for packed in iter(own_work.get, None):
            own_answers.put(answer(packed, options, 0))

    def next_idle() -> int:
        while (rank := post.next_sender()) is None:
            with suppress(Empty):
                tell(SOLVED, own_answers.get(timeout=_NAP_SECONDS))
                return 0
        tell(SOLVED, post.receive_object())
        return rank

    threading.Thread(target=work, daemon=True).start()
    idle = list(range(post.size))
    try:
        for packed in problems:
            idle = idle or [next_idle()]
            tell(DEALT, packed[0])
            if rank := idle.pop():
                post.send_object((packed, options), [rank], _PROBLEM)
            else:
                own_work.put(packed)
    finally:
        own_work.put(None)
        for _ in range(post.size - len(idle)):
            next_idle()


def dismiss(post: "Post", parting: Any = None) -> None:
    post.send_object(parting, list(range(1, post.size)), _DONE)


def take_problems(post: "Post") -> Any:
    """Solve what rank 0 deals, and return what it parts with."""
    while post.next_tag(0) == _PROBLEM:
        packed, options = post.receive_object()
        post.send_object(answer(packed, options, post.rank), [0], _ANSWER)
    return post.receive_object()


def main(post: "Post", link: "Uplink | None") -> None:
    if link is None:
        take_problems(post)
        return
    messages = link.packed()
    for first in messages:
        places, options = wire.unpack(first)
        deal(post, zip(places, messages, strict=False), options, link.send)
    dismiss(post)
