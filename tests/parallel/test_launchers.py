"""Which launcher runs, in what environment, and how long it is waited for."""

import io
import os
import signal
import subprocess
import sys

import pytest

import surfacelp
from surfacelp import generators
from surfacelp.parallel import command, launch
from surfacelp.parallel.environment import rank_environment
from surfacelp.parallel.errors import RankError
from surfacelp.parallel.executor import usable_cores
from surfacelp.parallel.world import existing_world

CUBE = generators.cut_cube(3)


@pytest.fixture
def impatient(monkeypatch):
    for name, seconds in {"START": 0.6, "NOTICE": 0.1, "GRACE": 0.1}.items():
        monkeypatch.setattr(launch, f"_{name}_SECONDS", seconds)
    monkeypatch.setattr(launch, "_START_SECONDS_PER_RANK", 0)


@pytest.mark.parametrize(
    "solve", [surfacelp.solve, lambda p, **options: surfacelp.solve_many([p, p], **options)]
)
def test_the_default_mpiexec_has_a_deadline(stuck_launcher, impatient, monkeypatch, solve):
    (program, is_gone), log = stuck_launcher, io.StringIO()
    monkeypatch.setattr(launch, "_START_SECONDS", 1.5)
    monkeypatch.setattr(command, "_folders", lambda: [str(program.parent)])
    with pytest.raises(RankError, match=r"(?s)mpiexec had not started them.*queued"):
        solve(CUBE, ranks=2, log=log)
    assert f"Waiting for {program} to start 2 ranks" in log.getvalue() and is_gone()


def test_a_users_launcher_may_wait_until_the_time_limit(stuck_launcher, impatient):
    program, is_gone = stuck_launcher
    assert surfacelp.solve(CUBE, ranks=2, launcher=program, time_limit=1.5).status == "time_limit"
    assert is_gone()


def test_a_waiting_launcher_does_not_outlive_a_killed_caller(stuck_launcher):
    program, is_gone = stuck_launcher
    script = "import sys, surfacelp as s; s.solve(s.generators.cut_cube(3), launcher=sys.argv[1], log=True)"
    with subprocess.Popen([sys.executable, "-c", script, program], stderr=subprocess.PIPE) as caller:
        assert any(line.startswith(b"Waiting") for line in caller.stderr)
        caller.kill()
    assert is_gone()


@pytest.mark.parametrize(("library", "chosen"), [("Open MPI", "mpiexec.openmpi"), ("MPICH", "mpiexec")])
def test_of_two_mpis_the_one_that_mpi4py_loads_is_launched(mpiexec, tmp_path, monkeypatch, library, chosen):
    for name, version in {"mpiexec": "HYDRA build details", "mpiexec.openmpi": "mpiexec (OpenRTE) 4"}.items():
        (tmp_path / name).write_text(f"#!/bin/sh\necho '{version}'\n")
        (tmp_path / name).chmod(0o755)
    monkeypatch.setattr(command, "_folders", lambda: [str(tmp_path)])
    monkeypatch.setattr(command, "_SAY_LIBRARY", f"print({library!r})")
    assert command.rank_command(2, None, [])[0] == str(tmp_path / chosen)


def test_an_outer_world_is_forgotten_but_the_users_settings_are_not(monkeypatch):
    outer = ["OMPI_COMM_WORLD_SIZE", "OMPI_MCA_orte_hnp_uri", "OMPI_MCA_ess", "PMIX_RANK", "PMI_FD"]
    for name in [*outer, "OMPI_MCA_btl", "OMPI_MCA_hwloc_base_binding_policy"]:
        monkeypatch.setenv(name, "given")
    environment = rank_environment()
    assert not environment.keys() & outer
    assert environment["OMPI_MCA_btl"] == environment["OMPI_MCA_hwloc_base_binding_policy"] == "given"


def test_a_rank_may_launch_ranks(in_world):
    assert in_world("nested", 1) == [surfacelp.solve(CUBE).objective]


def test_launched_ranks_are_not_bound_so_their_threads_have_cores(with_kit):
    log = io.StringIO()
    surfacelp.solve(CUBE, "faulty", ranks=2, threads=2, log=log)
    assert f"Cores: {usable_cores()}, {usable_cores()}" in log.getvalue()


def test_open_mpi_says_why_it_refuses_a_users_launcher(open_mpi, mpiexec, monkeypatch):
    for name in ("OMPI_ALLOW_RUN_AS_ROOT", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM"):
        monkeypatch.setenv(name, "1")
    with pytest.raises(RankError, match=r"code \d+.\n  There are not enough slots"):
        surfacelp.solve(CUBE, ranks=os.cpu_count() + 1, launcher=mpiexec)


def test_a_slurm_step_without_mpi4py_is_a_plain_solve(monkeypatch):
    monkeypatch.setitem(sys.modules, "mpi4py.MPI", None)
    monkeypatch.setattr(os, "environ", {"PMI_SIZE": "4"})
    with pytest.raises(surfacelp.InputError, match="needs mpi4py"):
        existing_world()
    monkeypatch.setattr(os, "environ", {"PMI_SIZE": "4", "SLURM_STEP_NUM_TASKS": "4"})
    assert existing_world() is None and "OPENBLAS_NUM_THREADS" not in os.environ


@pytest.mark.parametrize(("ranks", "stop"), [(0, signal.SIGTERM), (2, signal.SIGINT)])
def test_the_command_saves_its_work_when_it_is_stopped(with_kit, mpiexec, tmp_path, ranks, stop):
    """Open MPI turns Ctrl-C into SIGTERM, and gives a rank a terminal."""
    surfacelp.write(CUBE, tmp_path / "cube.lp")
    words = [mpiexec, "-n", str(ranks)] * (ranks > 0) + [
        sys.executable,
        "-m",
        "surfacelp",
        "solve",
        "cube.lp",
    ]
    words += ["-m", "faulty", "-o", "fault=loop", "--log", "--solution", "saved.json"]
    pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    environment = rank_environment() | {"OMPI_MCA_odls_base_sigkill_timeout": "1"}  # as Open MPI comes
    with subprocess.Popen(words, cwd=tmp_path, env=environment, **pipes) as process:
        assert any(line.startswith(b"BLAS") for line in process.stderr)
        process.send_signal(stop)
        printed = process.communicate(timeout=60)[0]
    assert b"\x1b" not in printed and '"status": "interrupted"' in (tmp_path / "saved.json").read_text()
