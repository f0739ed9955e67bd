import numpy as np
import pytest

from surfacelp import InputError

inf = np.inf


@pytest.fixture
def read_lp(read_text):
    def read(rows="x + y <= 4", rest="", objective="x + y", **options):
        return read_text(f"min\n {objective}\nst\n {rows}\n{rest}\nend", "model.lp", **options)

    return read


@pytest.mark.parametrize(
    "row, coefficients, lower, upper",
    [
        ("2x-3y<4", [2, -3], -inf, 4),
        ("c: - x + - 2 * y => - 1e1", [-1, -2], -10, inf),
        ("x + y + x == 1", [2, 1], 1, 1),
        ("1: 1e2x + .5 y + 3 =< 4", [100, 0.5], -inf, 1),
        ("c : -1 <= x\n + y <= 4", [1, 1], -1, 4),
        ("4 >= 2 x - y >= -inf", [2, -1], -inf, 4),
        ("2 <= x + y", [1, 1], 2, inf),
        ("c: >= -1", [0, 0], -1, inf),
        ("c::-1 <= x + y <= 4", [1, 1], -1, 4),
        ("c :: x >= 1", [1, 0], 1, inf),
        ("0 <= 5", [0, 0], -inf, 5),
        ("c:\n+1\nx \\ a remark\n>=\n2", [1, 0], 2, inf),
    ],
)
def test_rows(read_lp, row, coefficients, lower, upper):
    problem = read_lp(row)
    assert problem.A.toarray().tolist() == [coefficients]
    assert (problem.row_lower[0], problem.row_upper[0]) == (lower, upper)


@pytest.mark.parametrize(
    "bounds, lower, upper",
    [
        ("x FREE", -inf, inf),
        ("-INF <= x <= -1", -inf, -1),
        ("x = 2", 2, 2),
        ("3 >= x", 0, 3),
        ("-2 <= x\n x <= +infinity", -2, inf),
        ("x >= -1e30 x <= 5", -inf, 5),
        ("x <= 5\nBinary\n x", 0, 1),
        ("x <= 5\nGenerals\n x y\nSemi-Continuous\nSOS", 0, 5),
    ],
)
def test_bounds(read_lp, bounds, lower, upper):
    problem = read_lp(rest=f"Bounds\n {bounds}", relax=True)
    assert (problem.col_lower.tolist(), problem.col_upper.tolist()) == ([lower, 0], [upper, inf])


def test_keywords_can_be_names(read_lp):
    rows, bounds = "end: bin + st >= 1\n gen - max\n + free <= 2", "bounds\n bin <= 3\n st free\n free free"
    problem = read_lp(rows, bounds, objective="bounds:\n 2 bin + 7")
    assert (problem.col_names, problem.row_names) == (["bin", "st", "gen", "max", "free"], ["end", "r1"])
    assert (problem.col_upper[0], problem.offset) == (3, 7)
    assert problem.col_lower.tolist() == [0, -inf, 0, 0, -inf]


def test_headings_may_share_a_line_or_end_in_a_colon(read_text):
    problem = read_text(
        "Maximize: 3 x\nSubject  To: x <= 2\nLazy Constraints\n x <= 1\nBounds:\n x >= -1\nEnd"
    )
    assert (problem.sense, problem.row_upper.tolist(), problem.col_lower[0]) == ("max", [2, 1], -1)


def test_names(read_lp):
    problem = read_lp("e1 + 2e + 3d1 + x[a-b,1] + f(1,'b') + ...7 + 椅子 >= 1\n r0: e >= 0", objective="")
    assert problem.col_names == ["e1", "e", "d1", "x[a-b,1]", "f(1,'b')", "...7", "椅子"]
    assert problem.row_names == ["r0_", "r0"]


@pytest.mark.parametrize("label", ["a<=4", "a=b", "2*x^2>1", "-a+b", "at_10:30", "[1]", "x->y"])
def test_a_label_may_hold_any_sign(read_lp, label):
    problem = read_lp(f"{label}: x <= 4\n b:x+y>=1")
    assert (problem.row_names, problem.A.toarray().tolist()) == ([label, "b"], [[1, 0], [1, 1]])


def test_a_heading_may_be_joined_to_a_label(read_text):
    problem = read_text("max:profit: 2 x\nst\n hours: x <= 1\nend")
    assert (problem.sense, problem.c.tolist(), problem.row_names) == ("max", [2], ["hours"])


def test_a_repeated_label_gets_a_name_that_no_row_has(read_lp):
    with pytest.warns(UserWarning, match="line 5: an earlier row is named 'a' .and 1 more. too"):
        problem = read_lp("a: x <= 1\n a: y <= 2\n a_1: x <= 3\n a: x <= 4\n y <= 5")
    assert problem.row_names == ["a", "a_1_", "a_1", "a_3", "r4"]
    assert problem.row_upper.tolist() == [1, 2, 3, 4, 5]


@pytest.mark.parametrize(
    "rest, warning",
    [
        ("bounds\n spare <= 1\n CHAIR <= 3", r"line 7: 'CHAIR' \(and 1 more\) appears only.*mean 'chair'"),
        ("bounds\n chiar <= 3", "line 6: 'chiar' appears only.*mean 'chair'"),
        ("general\n table", "line 6: 'table' appears only.*nothing$"),
        (" x/y <= 1", "line 5: 'x/y' looks like a division"),
        (" z÷2.5 <= 1", "looks like a division"),
        (" x² <= 1", "looks like a product"),
    ],
)
def test_a_likely_slip_in_a_name_is_reported(read_lp, rest, warning):
    with pytest.warns(UserWarning, match=warning):
        read_lp("x + chair <= 4", rest, relax=True)


@pytest.mark.filterwarnings("error")
def test_a_slash_in_a_unit_or_an_index_is_no_slip(read_lp):
    assert len(read_lp("km/h + x(1/2) + y[x/2] <= 4").c) == 5


@pytest.mark.parametrize(
    "objective, message",
    [
        ("a: x\nmaximize\n y", "line 3: .*several objectives"),
        ("multi-objectives\n a: Priority=2\n x", "line 2: .*several objectives"),
        ("a: x\n b: x <= 4", r"line 2: expected \+, - or Subject To"),
    ],
)
def test_a_second_objective_is_told_from_a_missing_heading(read_lp, objective, message):
    with pytest.raises(InputError, match=message):
        read_lp(objective=objective)


def test_a_stated_constant_overrules_one_in_a_comment(read_lp):
    assert read_lp(objective="x + 3\n\\* constant term = -2.5e1 *\\").offset == 3
    with pytest.warns(UserWarning, match="constant -25"):
        assert read_lp(objective="x\n\\* constant term = -2.5e1 *\\").offset == -25


def test_a_negative_upper_bound_keeps_zero_with_a_warning(read_lp):
    with pytest.warns(UserWarning, match="line 6: 'x' has a negative upper bound"):
        assert read_lp(rest="bounds\n x <= -1").col_lower[0] == 0


def test_two_encodings_of_one_accent_are_reported(read_lp):
    with pytest.warns(UserWarning, match="line 4: .* looks like an earlier name"):
        read_lp("cafe\u0301 <= 1", objective="caf\xe9")


def test_integers_are_refused_by_name(read_lp):
    with pytest.raises(InputError, match=r"line 6: 'y' and 1 more are integer.*--relax"):
        read_lp(rest="general\n y\nbinary\n x")


@pytest.mark.parametrize(
    "rows, message",
    [
        ("1,5x <= 4", "line 4: '1,5x' is not a number"),
        ("1,5 x <= 4", "line 4: '1,5' has a comma"),
        ("x <= 4,5", "line 4: '4,5' has a comma"),
        ("3/4x <= 4", "line 4: '3/4x' is not a number"),
        ("1 000 x <= 4", "line 4: expected .* but found '000'"),
        ("2 (x + y) <= 4", r"line 4: '\(x' is not a name"),
        ("−x <= 4", "line 4: '−x' is not a name"),
        ("x + nan <= 4", "line 4: 'nan' is not a name"),
        ("x <= nan", "line 4: expected a number, but found 'nan'"),
        ("inf x <= 4", "line 4: expected a finite number"),
        ("x <= y", "line 4: expected a number, but found 'y'"),
        ("x >= 2 - y\n - y <= 3", "line 4: expected the end of the line"),
        ("x y <= 4", "line 4: expected .* but found 'y'"),
        ("a: x + y\n b: x <= 4", "line 4: expected .* after 'y'"),
        ("x +", "line 4: expected a variable after '\\+'"),
        ("1 <= x >= 4", "line 4: expected both relations"),
        ("x >= inf", "line 4: no value can meet"),
        ("x <= 4;", "line 4: .*lp_solve"),
        ("x <= 4 /* hours */", "line 4: a comment .*lp_solve"),
        ("x <= 4\n// hours", "line 5: a comment .*lp_solve"),
        ("x <= 4\nmaximize\n waste: y", "line 5: .*several objectives"),
        ("x * y <= 4", "line 4: 'x' is multiplied"),
        ("x + [ y ^ 2 ] <= 4", "line 4: .*quadratic.*not linear"),
        ("y = 1 -> x <= 4", "line 4: .*indicator"),
        ("x <= 4\nsemi-continuous\n x", "line 6: .*semi-continuous"),
        ("x <= 4\nSOS\n s: S1:: x:1", "line 6: .*special ordered"),
        ("x <= 4\nbounds\n 2 x <= 4", "line 6: expected a variable"),
        ("x <= 4\nend\nbounds\n x <= 1", "line 6: 'bounds' begins another section"),
        ("1e308 x + 1e308 x <= 1", "A is inf"),
    ],
)
def test_errors_name_the_line_and_the_cause(read_lp, rows, message):
    with pytest.raises(InputError, match=rf"model\.lp.*{message}"):
        read_lp(rows, relax=True)


@pytest.mark.parametrize(
    "text, message",
    [("min\n x\nst\n x >= 1\n", "line 4: the file ends before End"), ("x + y\nend", "begins with Minimize")],
)
def test_a_file_has_a_beginning_and_an_end(read_text, text, message):
    with pytest.raises(InputError, match=message):
        read_text(text, "model.lp")
