import os
import pickle
import subprocess
import sys
import time
from pathlib import Path

import pytest

from surfacelp import InputError
from surfacelp.parallel.command import rank_command
from surfacelp.parallel.environment import rank_environment

KIT = Path(__file__).parent / "kit"


@pytest.fixture(scope="session")
def mpiexec():
    try:
        return rank_command(1, None, [])[0]
    except InputError as error:
        pytest.skip(str(error))


@pytest.fixture
def open_mpi(mpiexec):
    if b"open-mpi" not in subprocess.run([mpiexec, "--version"], capture_output=True).stdout:
        pytest.skip("mpi4py does not use Open MPI here")


@pytest.fixture
def own_launcher(monkeypatch):
    """Sets what Open MPI asks of a user who is root. Only the default launcher gets that by itself."""
    for name, value in rank_environment().items():
        monkeypatch.setenv(name, value)


@pytest.fixture(scope="session")
def kit(tmp_path_factory):
    """Installs the method "faulty" for this process and for the ranks, which inherit its path."""
    folder = tmp_path_factory.mktemp("kit")
    info = folder / "faulty-1.dist-info"
    info.mkdir()
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: faulty\nVersion: 1\n")
    (info / "entry_points.txt").write_text("[surfacelp.methods]\nfaulty = faulty:Faulty\n")
    return [str(folder), str(KIT)]


@pytest.fixture
def with_kit(kit, mpiexec, monkeypatch):
    for folder in kit:
        monkeypatch.syspath_prepend(folder)


@pytest.fixture
def in_world(with_kit, mpiexec, tmp_path):
    """Runs a function of kit/worlds.py under mpiexec, as a user would, and returns each rank's value."""

    def run(name, ranks, *arguments, environment=None):
        command = [mpiexec, "-n", str(ranks), sys.executable, KIT / "worlds.py", name, tmp_path, *arguments]
        subprocess.run(command, env=rank_environment() | (environment or {}), timeout=200, check=True)
        return [pickle.loads((tmp_path / f"{rank}.pickle").read_bytes()) for rank in range(ranks)]

    return run


class Traces:
    """What the ranks of the method "faulty" say of themselves: their processes and their shared memory."""

    def __init__(self, folder, temporary):
        self.folder, self.temporary = folder, temporary

    def read(self):
        return [pickle.loads(path.read_bytes()) for path in self.folder.glob("*.trace")]

    def running_ranks(self):
        return {pids[0] for pids, _ in self.read() if is_running(pids[0])}

    def assert_gone(self):
        traces = self.read()
        assert traces
        assert eventually(lambda: not any(is_running(pid) for pids, _ in traces for pid in pids), 15)
        assert not [path for _, paths in traces for path in paths if os.path.exists(path)]
        assert not list(self.temporary.iterdir())


@pytest.fixture
def traces(with_kit, tmp_path, monkeypatch):
    if not os.path.exists("/proc/self/maps"):
        pytest.skip("looking for what ranks leave behind needs /proc")
    (tmp_path / "temporary").mkdir()
    monkeypatch.setenv("TMPDIR", str(tmp_path / "temporary"))
    monkeypatch.setenv("FAULTY_TRACES", str(tmp_path))
    return Traces(tmp_path, tmp_path / "temporary")


@pytest.fixture
def stuck_launcher(mpiexec, tmp_path):
    """An mpiexec that starts no rank, with a child in another session; and a check that both have ended."""
    if not os.path.exists("/proc/self/stat"):
        pytest.skip("looking for what a launcher leaves behind needs /proc")
    program, pids = tmp_path / "mpiexec", tmp_path / "pids"
    program.write_text(f"#!/bin/sh\nsetsid sleep 600 &\necho $$ $! > '{pids}'\necho queued\nexec sleep 600\n")
    program.chmod(0o755)
    return program, lambda: eventually(lambda: not any(map(is_running, pids.read_text().split())), 15)


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


def eventually(holds, seconds):
    deadline = time.monotonic() + seconds
    while not holds() and time.monotonic() < deadline:
        time.sleep(0.02)
    return holds()
