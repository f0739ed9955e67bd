"""Work on a communicator that the user already has. Every rank calls, and every rank gets the outcome."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any, TypeVar

from surfacelp.parallel.channel import Channel
from surfacelp.parallel.errors import portable
from surfacelp.parallel.signals import interruptible
from surfacelp.parallel.tree import MpiExecutor, serve
from surfacelp.system.blas import OneBlasThread

T = TypeVar("T")


def together(comm: Any, work: Callable[[MpiExecutor], T]) -> T:
    """Run `work` on rank 0 while the others serve its executor."""
    with joined(comm) as channel:
        if channel.rank:
            parting = serve(channel)
            if isinstance(parting, Exception):
                raise parting
            return parting  # type: ignore[no-any-return]
        executor = MpiExecutor(channel)
        try:
            value = work(executor)
        except BaseException as error:
            executor.end(portable(error, 0))
            raise
        executor.end(value)
        return value


@contextmanager
def joined(comm: Any) -> Iterator[Channel]:
    """While inside, each rank has one BLAS thread, and only rank 0 answers Ctrl-C or SIGTERM."""
    with ExitStack() as stack:
        stack.enter_context(interruptible(leading=comm.rank == 0))
        if comm.size > 1:
            stack.enter_context(OneBlasThread())
        channel = Channel(comm)
        stack.callback(channel.close)
        yield channel
