import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

import surfacelp
from surfacelp.examples import creamery
from surfacelp.parallel.command import rank_command
from surfacelp.parallel.environment import rank_environment

PROGRAM = [sys.executable, "-m", "surfacelp"]


def test_prints_the_answer_by_name(run):
    lines = [line.split() for line in run("solve shop.lp").stdout.splitlines()]
    for expected in (
        ["Status", "optimal"],
        ["Objective", "36", "(maximum)"],
        ["doors", "2"],
        ["windows", "6"],
    ):
        assert expected in lines


def test_a_stop_shows_its_bound(run):
    (line,) = (it for it in run("solve shop.lp --cutoff 40", 1).stdout.splitlines() if it.startswith("Bound"))
    assert 36 <= float(line.split()[1]) < 40 and "at most" in line
    assert "Bound" not in run("solve shop.lp").stdout


def test_json_is_alone_on_standard_output(run):
    result = run("solve shop.lp --json --log")
    document = json.loads(result.stdout)
    assert (document["status"], document["objective"]) == ("optimal", 36)
    assert document["x"] == {"doors": 2, "windows": 6} and "moves" in document["stats"]
    assert "optimal" in result.stderr


@pytest.mark.parametrize(
    ("rows", "flags", "status", "code"),
    [
        ("a: x >= 2\n b: x <= 1", "", "infeasible", 0),
        ("a: x >= 2", "", "unbounded", 0),
        ("a: x <= 2", "--iteration-limit 0 --no-presolve", "iteration_limit", 1),
        ("a: x <= 2", "--time-limit 0", "time_limit", 1),
        ("a: x <= 2", "--cutoff 3", "cutoff", 1),
        ("a: x <= 2", "--cutoff -3", "optimal", 0),
    ],
)
def test_exit_codes(run, rows, flags, status, code):
    Path("p.lp").write_text(f"Maximize\n x\nSubject To\n {rows}\nEnd\n")
    assert json.loads(run(f"solve p.lp --json {flags}", code).stdout)["status"] == status
    assert status in run(f"solve p.lp {flags}", code).stdout


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("-m halm", "Did you mean 'halem'"),
        ("-o rul=steepest", "Did you mean 'rule'"),
        ("-o rule", "KEY=VALUE"),
        ("-o method=halem", "cannot be given as an option"),
        ("-o time-limit=1 --time-limit 2", "given twice"),
        ("--time-limit nan", "time_limit"),
        ("--time-limit soon", "--time-limit"),
        ("--ranks 0", "at least 1"),
        ("--start nowhere", "no file 'nowhere'"),
        ("--start missing.csv", "Cannot read missing.csv"),
        ("--start a.csv --read-basis a.bas", "not both"),
        ("--solution out.txt", ".json or .csv"),
        ("--solution no/out.csv", "does not exist"),
        ("--write-basis .", "folder"),
        ("--write-basis shop.lp", "already reads or writes"),
        ("--solution a.csv --write-basis a.csv", "already reads or writes"),
    ],
)
def test_bad_input_gets_its_cause_and_no_answer(run, flags, cause):
    result = run(f"solve shop.lp {flags}", 2)
    assert cause in result.stderr and result.stdout == ""
    assert os.listdir() == ["shop.lp"]


def test_options_reach_the_method(run):
    run("generate klee-minty 5 cube.mps")
    stats = json.loads(run("solve cube.mps -m simplex --no-presolve -o scale=off --json").stdout)["stats"]
    assert stats["moves"] == 31


@pytest.mark.parametrize("start", ["--start s.csv", "--start s.bas", "--read-basis s.bas"])
def test_a_saved_answer_is_a_start(run, start):
    run("demo --save plan.mps")
    first = json.loads(run("solve plan.mps --solution s.csv --write-basis s.bas --json").stdout)
    again = json.loads(run(f"solve plan.mps {start} --iteration-limit 0 --json").stdout)
    assert first["stats"]["moves"] > 0 and again["objective"] == pytest.approx(first["objective"])


def test_a_start_by_name(run):
    run("demo --save plan.mps")
    stats = json.loads(run("solve plan.mps --start quest --json").stdout)["stats"]
    expected = surfacelp.solve(creamery(), start="quest").stats.start_steps
    assert stats["start_steps"] == expected != surfacelp.solve(creamery()).stats.start_steps


def test_integers_need_relax(run):
    Path("i.lp").write_text("Maximize\n x\nSubject To\n a: 2 x <= 3\nGeneral\n x\nEnd\n")
    assert "--relax" in run("solve i.lp", 2).stderr
    assert json.loads(run("solve i.lp --relax --json").stdout)["objective"] == 1.5


def test_a_warning_of_the_reader_is_one_plain_line(run):
    result = run(["solve", str(Path(__file__).parent.parent / "formats/cases/negative-upper.mps")])
    assert result.stderr.startswith("Warning: ") and result.stderr.count("\n") == 1


@pytest.mark.parametrize("command", ["solve", "explain"])
def test_names_are_printed_as_text(run, command):
    names = ["\x1b[2Jwipe", "[bold]x[/bold]", ":smile:", "сталь", "long" * 40]
    with pytest.warns(UserWarning):
        surfacelp.write(surfacelp.Problem([1] * 5, [], col_lower=1, col_names=names), "n.mps")
    text = run(f"{command} n.mps").stdout
    assert "\x1b" not in text and all(name in text for name in ["\\x1b[2Jwipe", *names[1:]])


def test_a_long_table_says_what_it_leaves_out(run):
    surfacelp.write(surfacelp.Problem([1] * 50, [], col_lower=[0] * 10 + [1] * 40), "n.lp")
    short = run("solve n.lp").stdout
    assert "10 more" in short and "10 variables at 0" in short and "x49" not in short
    assert "x49" in run("solve n.lp --all").stdout


def test_ctrl_c_in_a_solve_keeps_the_point(run, install):
    source = """
from surfacelp.plugin import Method
class Stopped(Method):
    def solve(self, task):
        task.first_vertex()
        raise KeyboardInterrupt
"""
    install("stopped_method", source, "[surfacelp.methods]\nstopped = stopped_method:Stopped")
    run("solve shop.lp -m stopped --no-presolve --solution s.json", 130)
    saved = json.loads(Path("s.json").read_text())
    assert (saved["status"], saved["x"]) == ("interrupted", {"doors": 0, "windows": 0})


def test_a_closed_pipe_and_a_poor_encoding_lose_nothing(run):
    Path("p.lp").write_text("Maximize\n сталь\nSubject To\n a: сталь <= 2\nEnd\n", "utf-8")
    reading, writing = os.pipe()
    os.close(reading)
    command = [*PROGRAM, "solve", "p.lp", "--solution", "s.csv"]
    ascii_only = os.environ | {"PYTHONIOENCODING": "ascii"}
    done = subprocess.run(command, stdout=writing, stderr=subprocess.PIPE, env=ascii_only)
    os.close(writing)
    assert (done.returncode, done.stderr) == (0, b"") and "сталь" in Path("s.csv").read_text("utf-8")


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="this system has no /dev/full")
def test_a_full_disk_is_an_error(run):
    with open("/dev/full", "w") as full:
        done = subprocess.run([*PROGRAM, "solve", "shop.lp", "--json"], stdout=full, stderr=subprocess.PIPE)
    assert done.returncode == 2 and done.stderr.startswith(b"Error: Cannot write to standard output")


@pytest.mark.skipif(sys.platform == "win32", reason="ranks cannot be launched on Windows")
def test_a_launcher_that_fails_is_one_line(run):
    pytest.importorskip("mpi4py")
    assert "did not start" in run("solve shop.lp --ranks 2 --launcher false", 1).stderr


@pytest.mark.parametrize(("file", "code"), [("shop.lp", 0), ("missing.lp", 2)])
def test_under_mpiexec_one_rank_speaks(run, file, code):
    try:
        mpiexec = rank_command(2, None, [])[0]
    except surfacelp.InputError as error:
        pytest.skip(str(error))
    command = [mpiexec, "-n", "2", *PROGRAM, "solve", file, "-m", "aem", "--no-presolve", "--json"]
    done = subprocess.run(command, env=rank_environment(), capture_output=True, text=True, timeout=120)
    assert done.returncode == code
    assert done.stderr.count("Cannot read") == 1 if code else json.loads(done.stdout)["objective"] == 36


def test_demo_ends_with_the_race_and_says_who_is_missing(run):
    assert "alfamove" in run("demo").stdout.rpartition("The race")[2]
    *_, first, second, note = run("demo --race halem,absent,simplex").stdout.splitlines()
    steps = surfacelp.solve(creamery(), presolve=False).stats.steps
    assert first.split()[:2] == ["halem", "optimal"] and first.split()[4] == str(steps)
    assert second.startswith("simplex  optimal") and note.startswith("Left out absent.")


def test_demo_solves_and_saves_its_model(run):
    text = run("demo --save plan.lp").stdout
    assert "342691.379" in text and "make_cheddar" in text and "filling_line_hours" in text
    assert (creamery().A != surfacelp.read("plan.lp").A).nnz == 0
