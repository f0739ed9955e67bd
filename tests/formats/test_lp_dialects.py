"""Gurobi's LP files, in which only spaces part the tokens, and names like theirs in other files."""

import gzip
import textwrap

import pytest

import surfacelp
from surfacelp import InputError

MARK = "\\ Model m\n\\ LP format - for model browsing. Use MPS format to capture full model detail.\n"
NAMES = [
    "1A",
    "1e5x",
    "2E",
    "3.5kg",
    ".5x",
    "1_a",
    "1e-5x",
    "3[a,b]",
    "a-b",
    "-x",
    "2*x",
    "a<b",
    "x^2",
    "[a]",
]


def model(name="1A", rest=""):
    return (
        f"Maximize\n  {name} + 2 y + 7\nSubject To\n 1st: - {name} + 1e-07 y >= -1e+06\n"
        f" 2: y + 3\n   {name} <= 9\nBounds\n -infinity <= {name} <= 5\n{rest}End\n"
    )


def assert_is_the_model(problem, name="1A"):
    assert (problem.col_names, problem.row_names) == ([name, "y"], ["1st", "2"])
    assert (problem.c.tolist(), problem.offset) == ([1, 2], 7)
    assert problem.A.toarray().tolist() == [[-1, 1e-7], [3, 1]]
    assert (problem.row_lower[0], problem.col_lower[0], problem.col_upper[0]) == (-1e6, float("-inf"), 5)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", NAMES)
def test_a_word_is_a_name_unless_it_is_a_number_or_a_sign(read_text, name):
    assert_is_the_model(read_text(MARK + model(name), "model.lp"), name)


@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: ("\n" + text).replace("\n", "\r\n").encode(),
        lambda text: text.replace("\n", "\r").encode(),
        lambda text: text.replace("format - for", "format \N{EN DASH} for").encode(),
        lambda text: textwrap.indent(text, "    ").encode(),
        lambda text: gzip.compress(text.encode()),
    ],
)
def test_the_mark_is_found_however_the_file_is_saved(read_text, save):
    assert_is_the_model(read_text(save(MARK + model()), "model.lp"))


@pytest.mark.filterwarnings("ignore:.*Clp minimises", "ignore:.*LP cannot hold")
@pytest.mark.parametrize("suffix", ["lp", "mps"])
@pytest.mark.parametrize("name", NAMES)
def test_such_names_are_written_and_read_again(read_text, tmp_path, name, suffix):
    surfacelp.write(read_text(MARK + model(name), "model.lp"), path := tmp_path / f"again.{suffix}")
    assert_is_the_model(surfacelp.read(path), name)


@pytest.mark.parametrize("name", ["gen", "bounds", "st", "end"])
def test_an_indented_keyword_is_a_name(read_text, name):
    problem = read_text(f"{MARK}Minimize\n  {name}\nSubject To\n r: 2\n   {name}\n   >= 1\nEnd", "model.lp")
    assert (problem.col_names, problem.c.tolist(), problem.A.data.tolist()) == ([name], [1], [2])


def test_integers_may_have_such_names(read_text):
    assert read_text(MARK + model(rest="Binaries\n 1A\n"), "model.lp", relax=True).col_upper[0] == 1


@pytest.mark.parametrize("text", ["\\ not LP format - for model browsing\nmin\n", f"min\n{MARK}"])
def test_the_mark_counts_only_as_an_opening_comment(read_text, text):
    problem = read_text(f"{text} 2A + 3A\nst\n A >= 1\nend", "model.lp")
    assert (problem.col_names, problem.c.tolist()) == (["A"], [5])


@pytest.mark.parametrize("word", ["2y", "-y", "2*y", "y+3y"])
def test_a_term_that_lacks_its_spaces_is_reported(read_text, word):
    with pytest.warns(UserWarning, match="line 4: .* is read as one name.*only spaces"):
        assert read_text(MARK + model(word), "model.lp").col_names == [word, "y"]


@pytest.mark.parametrize(
    "text, message",
    [
        (model("12"), "line 6: '12' stands where Gurobi writes a variable"),
        (model("x").replace("2 y", "2 1e5"), "line 4: '1e5' stands where"),
        (model(rest="Semi-continuous\n 1A\n"), "line 12: .*semi-continuous"),
        (model().replace("+ 7", "+ [ 2 y ^2 ] / 2"), "line 4: .*quadratic"),
        (model().replace("2: y", "2: y = 1 -> y"), "line 7: .*indicator"),
    ],
)
def test_what_cannot_be_read_is_named(read_text, text, message):
    with pytest.raises(InputError, match=message):
        read_text(MARK + text, "model.lp")


@pytest.mark.parametrize(
    "rest, word",
    [
        ("bounds\n 1A <= 5", "1A"),
        ("bounds\n 1 <= 3.5kg <= 5", "3.5kg"),
        ("bounds\n 2E free", "2E"),
        ("general\n 1e5x", "1e5x"),
        ("\n x - 2 2nd_shift >= 0", "2nd_shift"),
        ("\n x + 1_a >= 0", "1_a"),
    ],
)
def test_without_the_mark_a_leading_digit_is_an_error_where_it_shows(read_text, rest, word):
    with pytest.raises(InputError, match=f"line 6: '{word}' .*cannot begin with a digit.*model browsing"):
        read_text(f"min\n 1A + x\nst\n x >= 1\n{rest}\nend", "model.lp", relax=True)
