"""Solve on four ranks in four network namespaces of this machine, and compare with one rank's answers.

    sudo .venv/bin/python tools/check_namespaces.py

The ranks then share no memory and talk over TCP, as on a cluster. It needs root, iproute2 and the mpich
extra. The bridge has a namespace of its own, so the machine's network is not touched, and all five go at the
end.
"""

import json
import os
import shlex
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import astuple
from pathlib import Path

import numpy as np

import surfacelp
from surfacelp import generators

PREFIX, RANKS = f"surfacelp{os.getpid()}-", 4
ADDRESSES = [f"10.77.0.{k + 1}" for k in range(RANKS)]
OVER_TCP = {
    "MPIR_CVAR_NOLOCAL": "1",
    "MPIR_CVAR_CH4_NETMOD": "ofi",
    "FI_PROVIDER": "tcp",
    "FI_TCP_IFACE": "wire",
    "UCX_TLS": "tcp,self",
    "UCX_NET_DEVICES": "wire",
}
# MPICH takes this for ssh. Each namespace is named after its address.
ENTER = f"""#!/bin/sh
while [ "${{1#-}}" != "$1" ]; do shift; done
host=$1; shift
exec ip netns exec {PREFIX}$host sh -c "$*"
"""
CASES = {
    "apex, interleaved": (generators.production_planning(40, 30), {"method": "apex"}),
    "halem, dense": (generators.dense(150), {"engine": "dense"}),
}


def ip(command: str) -> str:
    return subprocess.run(["ip", *shlex.split(command)], check=True, stdout=subprocess.PIPE, text=True).stdout


@contextmanager
def network() -> Iterator[None]:
    with ExitStack() as stack:
        for name in ("hub", *ADDRESSES):
            ip(f"netns add {PREFIX}{name}")
            stack.callback(ip, f"netns delete {PREFIX}{name}")
        ip(f"-n {PREFIX}hub link add hub up type bridge")
        for k, address in enumerate(ADDRESSES):
            ip(f"-n {PREFIX}hub link add port{k} up master hub type veth peer wire netns {PREFIX}{address}")
            for command in (f"address add {address}/24 dev wire", "link set wire up", "link set lo up"):
                ip(f"-n {PREFIX}{address} {command}")
        yield


def bytes_received() -> np.ndarray:
    links = (json.loads(ip(f"-n {PREFIX}{address} -json -stats link show wire"))[0] for address in ADDRESSES)
    return np.array([link["stats64"]["rx"]["bytes"] for link in links])


def main() -> int:
    failed = False
    os.environ.update(OVER_TCP)
    with tempfile.TemporaryDirectory() as folder, network():
        enter = Path(folder) / "enter"
        enter.write_text(ENTER)
        enter.chmod(0o755)
        launcher = ["ip", "netns", "exec", PREFIX + ADDRESSES[0], Path(sys.executable).with_name("mpiexec")]
        launcher += [
            "-launcher",
            "ssh",
            "-launcher-exec",
            enter,
            "-iface",
            "wire",
            "-hosts",
            ",".join(ADDRESSES),
        ]
        for name, (problem, options) in CASES.items():
            before, alone = bytes_received(), surfacelp.solve(problem, **options)
            shared = surfacelp.solve(problem, ranks=RANKS, launcher=launcher, time_limit=120, **options)
            traffic = bytes_received() - before
            agrees = shared.status == "optimal" and astuple(shared.stats)[:4] == astuple(alone.stats)[:4]
            agrees = agrees and np.allclose(shared.x, alone.x, rtol=1e-12) and traffic.min() > 100_000
            print(f"{name}: {'agrees' if agrees else 'FAILED'}; {shared.objective}, bytes received {traffic}")
            failed |= not agrees
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
