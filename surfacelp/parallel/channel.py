"""Messages between ranks, with waits that give way.

MPI's own waits spin. That starves the working ranks wherever ranks outnumber cores, and hides Ctrl-C.
"""

import ctypes
import os
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np
from mpi4py import MPI
from mpi4py.util import pkl5

from surfacelp.arrays import FloatArray

# A wait this long is no part of a tight loop, so it naps for a share of its age.
_EAGER_SECONDS = 0.02
_NAP_SHARE = 0.02
_LONGEST_NAP = 0.025
_give_way = getattr(os, "sched_yield", lambda: time.sleep(0))


def _address(function: str) -> int:
    """Of a function in the MPI that mpi4py has loaded, or 0 where the system does not tell."""
    for library in (MPI.__file__, None):
        with suppress(OSError, AttributeError, TypeError):
            return ctypes.cast(getattr(ctypes.CDLL(library), function), ctypes.c_void_p).value or 0
    return 0


class Channel:
    """A private copy of a communicator, so that no message of the user's is mistaken for ours."""

    start_address, test_address = _address("MPI_Start"), _address("MPI_Test")

    def __init__(self, comm: Any) -> None:
        self._comm, request = comm.Idup()
        wait_until(request.Test)
        self.rank: int = comm.rank
        self.size: int = comm.size
        self._objects = pkl5.Intracomm(self._comm)
        self._status = MPI.Status()
        # Ctrl-C may abandon a transfer, and MPI must still find its buffer.
        self._in_flight: list[Any] = []

    def close(self) -> None:
        self._comm.Free()

    def send(self, array: FloatArray, ranks: list[int], tag: int) -> None:
        for rank in ranks:
            self._in_flight.append(self._comm.Isend(array, rank, tag))
        for _ in ranks:
            wait_until(self._in_flight[-1].Test)
            self._in_flight.pop()

    def next_tag(self, rank: int) -> int:
        """Wait for a message from `rank`, which `receive` or `receive_object` then takes."""
        wait_until(self._comm.Iprobe, rank, MPI.ANY_TAG, self._status)
        return int(self._status.tag)

    def next_sender(self) -> int | None:
        """The rank whose message is waiting, if one is."""
        # The first look may do no more than bring the message in.
        found = any(self._comm.Iprobe(MPI.ANY_SOURCE, MPI.ANY_TAG, self._status) for _ in range(2))
        return int(self._status.source) if found else None

    def receive(self) -> FloatArray:
        status = self._status
        array = np.empty(status.Get_count(MPI.DOUBLE))
        request = self._comm.Irecv(array, status.source, status.tag)
        self._in_flight.append(request)
        wait_until(request.Test)
        self._in_flight.pop()
        return array

    def send_object(self, value: Any, ranks: list[int], tag: int) -> None:
        for rank in ranks:
            self._in_flight.append(self._objects.isend(value, rank, tag))
            wait_until(lambda: self._in_flight[-1].test()[0])
            self._in_flight.pop()

    def receive_object(self) -> Any:
        return self._objects.recv(None, self._status.source, self._status.tag)

    def sender(self, array: FloatArray, rank: int, tag: int) -> Any:
        """A persistent request, which sends the array as it is at each start."""
        return self._comm.Send_init(array, rank, tag)

    def receiver(self, array: FloatArray, rank: int, tag: int) -> Any:
        return self._comm.Recv_init(array, rank, tag)

    def address_of(self, request: Any) -> int:
        return int(MPI._addressof(request))

    def finish(self, request: Any) -> None:
        wait_until(request.Test)


def wait_until(done: Callable[..., object], *arguments: Any) -> None:
    began = time.monotonic()
    while not done(*arguments):
        waited = time.monotonic() - began
        if waited >= _EAGER_SECONDS:
            time.sleep(min(_NAP_SHARE * waited, _LONGEST_NAP))
        else:
            _give_way()
