import json
import subprocess
import sys
from pathlib import Path

import pytest

import surfacelp
from surfacelp.generators.families import FAMILIES

COMMANDS = """
import click, surfacelp
@click.command()
@click.argument("how")
def greet(how):
    '''Say hello.'''
    errors = {"badly": surfacelp.InputError("no name"), "never": KeyboardInterrupt(), "hugely": MemoryError()}
    if how in errors:
        raise errors[how]
    click.echo("hello")
"""


def test_commands_of_plugins(run, install):
    points = "[surfacelp.commands]\ngreet = greeter:greet\nbroken = absent:main\nsolve = greeter:greet"
    install("greeter", COMMANDS, points)
    assert "optimal" in run("solve shop.lp").stdout and "greeter" not in sys.modules
    assert run("greet well").stdout == "hello\n"
    assert run("greet badly", 2).stderr == "Error: no name\n"
    assert "Interrupted" in run("greet never", 130).stderr
    assert "memory" in run("greet hugely", 1).stderr
    assert "No module named 'absent'" in run("broken --flag", 2).stderr
    assert "Say hello." in run("--help").stdout


def test_an_unknown_command_gets_the_nearest(run):
    assert "Did you mean 'solve'" in run("sovle shop.lp", 2).stderr


def test_the_program_starts_without_numpy():
    code = "import sys, surfacelp.cli; sys.exit('numpy' in sys.modules or 'rich' in sys.modules)"
    assert subprocess.run([sys.executable, "-P", "-c", code]).returncode == 0


def test_methods(run):
    assert json.loads(run("methods --json").stdout) == surfacelp.methods()
    assert all(name in run("methods").stdout for name in surfacelp.methods())
    assert "alem The same as aem" in " ".join(run("methods").stdout.split())
    assert "greatest, steepest" in run("methods halem").stdout


def test_convert(run, shop):
    run("convert shop.lp shop.mps.gz")
    assert surfacelp.read("shop.mps.gz").row_names == shop.row_names
    assert "already reads" in run("convert shop.lp ./shop.lp", 2).stderr


@pytest.mark.parametrize("family", FAMILIES)
def test_generate(run, family):
    run(f"generate {family} 3 p.mps --seed 5")
    assert surfacelp.read("p.mps").c.tolist() == FAMILIES[family](3, seed=5).c.tolist()
    assert family in run("generate --help").stdout


def test_options_of_a_family(run):
    run("generate dense 5 p.lp -o rows=2")
    assert surfacelp.read("p.lp").A.shape == (2, 5)
    assert "Did you mean 'rows'" in run("generate dense 5 p.lp -o row=2", 2).stderr
    assert "whole number" in run("generate dense 5 p.lp -o rows=few", 2).stderr
    assert "Did you mean 'dense'" in run("generate dens 5 p.lp", 2).stderr


def words(result):
    return [" ".join(line.split()) for line in result.stdout.splitlines()]


def test_explain_an_optimum(run):
    lines = words(run("explain shop.lp"))
    assert {"glass <= 12 1.5 6 18", "assembly <= 18 1 12 24", "doors 2 0 3 0 7.5"} <= set(lines)
    assert not any(line.startswith("frames") for line in lines)


def test_explain_a_conflict(run):
    Path("p.lp").write_text("Min\n a\nst\n spare: c <= 9\n need: a - 2 b = 5\nBounds\n a <= 3\nEnd\n")
    lines = words(run("explain p.lp"))
    assert lines[-3:] == ["row need a - 2 b >= 5 (half of an equation)", "bound a a <= 3", "bound b b >= 0"]


def test_explain_a_ray(run):
    Path("p.lp").write_text("Max\n 3 sell - buy + c\nst\n stock: sell - buy = 0\n top: c <= 1\nEnd\n")
    lines = words(run("explain p.lp"))
    assert lines[-2:] == ["sell 0 1 3", "buy 0 1 -1"] and any("objective by +2" in line for line in lines)


def test_plot(run):
    pytest.importorskip("matplotlib")
    run("plot shop.lp -m halem,simplex")
    assert Path("shop.png").read_bytes().startswith(b"\x89PNG")
    assert ".png, .svg or .pdf" in run("plot shop.lp --output shop.txt", 2).stderr


@pytest.mark.parametrize("command", ["plot shop.lp -o out.png", "bench shop.lp -o out"])
def test_o_mistaken_for_the_output(run, command):
    assert "use --output" in run(command, 2).stderr
