"""`ranks=N` from an ordinary process."""

import io
import os
import signal
import subprocess
import sys
from dataclasses import astuple

import numpy as np
import pytest

import surfacelp
from surfacelp import InputError, generators
from surfacelp.parallel.environment import rank_environment
from surfacelp.parallel.errors import RankError

pytestmark = pytest.mark.usefixtures("mpiexec")
CUBE = generators.cut_cube(3)


def counts(stats):
    return astuple(stats)[:4]


def test_the_callback_and_the_path_see_every_step_of_the_serial_walk():
    problem = surfacelp.Problem(np.ones(40), np.random.default_rng(0).random((30, 40)), 5, 6, sense="max")

    def walk(ranks):
        seen = []

        def callback(progress):
            seen.append((progress.step, counts(progress.stats), progress.objective))

        return seen, surfacelp.solve(
            problem, engine="dense", record_path=True, callback=callback, ranks=ranks
        )

    (expected, alone), (seen, shared) = walk(1), walk(3)
    assert seen == expected and {"start", "move"} <= {step for step, *_ in seen}
    assert np.array_equal(shared.path, alone.path) and shared.basis == alone.basis


def test_a_callback_stops_the_walk_at_its_own_step():
    options = {"engine": "dense", "callback": lambda progress: progress.stats.moves == 7}
    alone, shared = (surfacelp.solve(generators.dense(300), ranks=ranks, **options) for ranks in (1, 2))
    assert shared.status == "interrupted" and shared.stats.moves == 7
    assert np.array_equal(shared.x, alone.x)


def test_a_model_larger_than_any_pipe_arrives_and_an_iteration_limit_gives_its_basis():
    problem = generators.dense(700)
    alone, shared = (surfacelp.solve(problem, ranks=ranks, iteration_limit=30) for ranks in (1, 2))
    assert shared.status == "iteration_limit" and counts(shared.stats) == (0, 30, 0, 0)
    assert np.array_equal(shared.x, alone.x) and shared.basis == alone.basis is not None


def test_a_solver_goes_on_from_its_basis_and_the_log_says_when_ranks_cannot_help():
    log = io.StringIO()
    solver = surfacelp.Solver(generators.transportation(5, 6), presolve=False)
    first = solver.solve()
    again = solver.solve(ranks=2, log=log)
    assert again.objective == first.objective and again.stats.steps == 0
    assert "More ranks cannot help here" in log.getvalue()


def test_a_named_start_runs_on_the_ranks():
    problem = surfacelp.Problem([1, 2], [[1, 1], [1, -1]], [2, -1], [9, 1])
    alone, shared = (surfacelp.solve(problem, start="quest", ranks=ranks) for ranks in (1, 2))
    assert shared.objective == alone.objective and shared.stats.start_steps == alone.stats.start_steps > 0


def test_ranks_start_without_scipy_get_one_blas_thread_and_may_print(with_kit, monkeypatch):
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "8")
    log = io.StringIO()
    assert surfacelp.solve(CUBE, "faulty", fault="print", ranks=2, log=log).status == "optimal"
    assert "BLAS threads: [1. 1.]" in log.getvalue() and "SciPy is not loaded" in log.getvalue()


def test_a_script_without_a_guard_in_an_inactive_environment_never_starts_mpi_itself(tmp_path, mpiexec):
    script = tmp_path / "script.py"
    script.write_text(
        "import sys, surfacelp\n"
        "result = surfacelp.solve(surfacelp.generators.cut_cube(3), ranks=2)\n"
        "print(result.status, 'mpi4py.MPI' in sys.modules)"
    )
    beside = os.path.dirname(mpiexec) == os.path.dirname(sys.executable)
    environment = rank_environment() | ({"PATH": os.defpath} if beside else {})
    done = subprocess.run(
        [sys.executable, script], env=environment, capture_output=True, text=True, timeout=60
    )
    assert (done.stdout, done.stderr) == ("optimal False\n", "")


@pytest.mark.usefixtures("own_launcher")
def test_the_users_launcher_gets_its_arguments_untouched_by_any_shell(tmp_path, mpiexec, monkeypatch):
    # The wrapper uses the bare name, under which MPICH looks on the PATH and may find another MPI first.
    (tmp_path / "mpiexec").touch(0o755)
    if os.path.dirname(mpiexec) == os.path.dirname(sys.executable):
        monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")
    wrapper = tmp_path / "my launcher.py"
    wrapper.write_text(
        "import os, sys\n"
        "open(sys.argv[0] + '.words', 'w').write('|'.join(sys.argv[1:3]))\n"
        f"os.execv({mpiexec!r}, ['mpiexec', '-n', sys.argv[2].split('=')[1], *sys.argv[3:]])"
    )
    launcher = f"'{sys.executable}' '{wrapper}' '$HOME; *' --tasks={{ranks}}"
    assert surfacelp.solve(CUBE, ranks=2, launcher=launcher).status == "optimal"
    assert (tmp_path / "my launcher.py.words").read_text() == "$HOME; *|--tasks=2"


def test_a_launcher_that_fails_is_quoted():
    launcher = [sys.executable, "-c", "raise SystemExit('no such partition')"]
    with pytest.raises(RankError, match=r"(?s)did not start.*code 1.*no such partition"):
        surfacelp.solve(CUBE, ranks=2, launcher=launcher)


def test_a_long_message_keeps_its_first_lines_and_its_last():
    launcher = [
        sys.executable,
        "-c",
        "raise SystemExit('-----\\nthe cause\\n' + 'advice\\n' * 99 + 'the end')",
    ]
    with pytest.raises(
        RankError, match=r"code 1.\n  the cause\n(  advice\n)+  \.\.\.\n(  advice\n)+  the end$"
    ):
        surfacelp.solve(CUBE, ranks=2, launcher=launcher)


def test_a_launcher_that_starts_the_wrong_world_is_refused():
    launcher = [sys.executable, "-c", "import os, sys; os.execv(sys.argv[3], sys.argv[3:])"]
    with pytest.raises(RankError, match="asked for 2 ranks, but MPI found 1"):
        surfacelp.solve(CUBE, ranks=2, launcher=launcher)


@pytest.mark.parametrize(
    ("launcher", "message"),
    [
        ("no-such-launcher -x", "not found"),
        ("", "must be a command"),
        (3, "must be a command"),
        ("a 'b", "split"),
    ],
)
def test_a_bad_launcher_is_bad_input(launcher, message):
    with pytest.raises(InputError, match=message):
        surfacelp.solve(CUBE, ranks=2, launcher=launcher)


def test_missing_mpi_gives_the_install_command(monkeypatch):
    monkeypatch.setattr("shutil.which", lambda *_, **__: None)
    with pytest.raises(InputError, match=r"need mpiexec.*\[mpich\]"):
        surfacelp.solve(CUBE, ranks=2)
    monkeypatch.setitem(sys.modules, "mpi4py", None)
    with pytest.raises(InputError, match=r"needs mpi4py.*\[mpich\]"):
        surfacelp.solve(CUBE, ranks=2)


@pytest.mark.parametrize(
    ("fault", "rank", "error", "message"),
    [
        ("raise", 2, RankError, "Rank 2 raised ZeroDivisionError: as asked"),
        ("refuse", 0, InputError, "refused as asked"),
        ("die", 0, RankError, "A rank died"),
        ("die", 1, RankError, "A rank died"),
    ],
)
def test_a_rank_that_fails_ends_them_all(traces, fault, rank, error, message):
    with pytest.raises(error, match=message):
        surfacelp.solve(CUBE, "faulty", fault=fault, rank=rank, ranks=3)
    traces.assert_gone()


def test_a_callback_that_raises_ends_the_ranks(traces):
    with pytest.raises(ZeroDivisionError):
        surfacelp.solve(CUBE, "faulty", ranks=2, callback=lambda _: 1 / 0)
    traces.assert_gone()


def test_a_time_limit_ends_even_a_rank_that_hangs(traces):
    result = surfacelp.solve(CUBE, "faulty", fault="hang", rank=1, ranks=2, time_limit=5)
    assert result.status == "time_limit" and result.x is not None
    traces.assert_gone()


def test_a_time_limit_may_fall_within_the_launch():
    assert surfacelp.solve(CUBE, ranks=2, time_limit=0).status == "time_limit"


@pytest.mark.parametrize(("stop", "output"), [(signal.SIGINT, "interrupted True\n"), (signal.SIGKILL, "")])
def test_no_rank_outlives_ctrl_c_or_the_callers_death(traces, stop, output):
    program = (
        "import signal, surfacelp as s; signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "result = s.solve(s.generators.cut_cube(3), 'faulty', fault='hang', rank=1, ranks=2, log=True)\n"
        "print(result.status, result.x is not None)"
    )
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(
        [sys.executable, "-c", program], env=rank_environment(), text=True, **pipes
    ) as caller:
        assert any(line.startswith("BLAS") for line in caller.stderr)
        caller.send_signal(stop)
        assert caller.communicate(timeout=30)[0] == output
    traces.assert_gone()


def test_rank_0_frees_a_model_that_is_set_aside_and_fetches_it_again(with_kit):
    problem, log = generators.transportation(6), io.StringIO()
    result = surfacelp.solve(problem, "faulty", fault="forget", ranks=2, log=log)
    assert "The model is freed" in log.getvalue() and result.stats.finish_steps == 0
    assert result.objective == pytest.approx(surfacelp.solve(problem).objective)


def test_apex_crosses_over_on_launched_ranks_as_it_does_on_one(mpiexec):
    problem = generators.production_planning(12, 9)
    one, two = (surfacelp.solve(problem, "apex", ranks=ranks) for ranks in (1, 2))
    assert two.basis is not None and two.stats.steps == one.stats.steps and two.objective == one.objective
