import numpy as np
import pytest

from surfacelp import InputError

inf = np.inf


def mps(rows=" N z\n L r", columns=" x z 1 r 2\n y z 3 r 4", rest=""):
    return f"NAME t\nROWS\n{rows}\nCOLUMNS\n{columns}\n{rest}\nENDATA\n"


@pytest.mark.parametrize(
    "lines, lower, upper",
    [
        ("UP b x 4", 0, 4),
        ("UP x 0", 0, 0),
        ("LO b x -1.5D1", -15, inf),
        ("FX b x .5", 0.5, 0.5),
        ("FR x", -inf, inf),
        ("FR x 0", -inf, inf),
        ("MI b x 0\n UP b x -2", -inf, -2),
        ("UP b x -2\n LO b x 0", 0, -2),
        ("FR b x\n LO b x 1", 1, inf),
        ("LO b x -1e30\n UP b x Infinity", -inf, inf),
        ("BV b x", 0, 1),
        ("LI b x 2\n UI b x 7", 2, 7),
    ],
)
@pytest.mark.filterwarnings("error")
def test_bounds(read_text, lines, lower, upper):
    problem = read_text(mps(rest=f"BOUNDS\n {lines}"), relax=True)
    assert (problem.col_lower.tolist(), problem.col_upper.tolist()) == ([lower, 0], [upper, inf])


@pytest.mark.parametrize(
    "kind, width, lower, upper",
    [("L", -2, 3, 5), ("G", -2, 5, 7), ("E", 2, 5, 7), ("E", -2, 3, 5), ("L", 0, 5, 5), ("E", 1e30, 5, inf)],
)
def test_ranges(read_text, kind, width, lower, upper):
    problem = read_text(mps(rows=f" N z\n {kind} r", rest=f"RHS\n r 5\nRANGES\n s r {width}"))
    assert (problem.row_lower[0], problem.row_upper[0]) == (lower, upper)


def test_a_column_may_come_in_several_runs(read_text):
    problem = read_text(mps(columns=" x r 2\n y r 4\n x z 1\n y z 3"))
    assert (problem.col_names, problem.c.tolist()) == (["x", "y"], [1, 3])


def test_data_needs_no_indent_and_may_look_like_headings(read_text):
    problem = read_text(mps("N z\nL ROWS", "NAME z 1 ROWS 2 $ a remark\nRHS z 3", "RHS\nRHS ROWS 9"))
    assert (problem.col_names, problem.row_names, problem.row_upper[0]) == (["NAME", "RHS"], ["ROWS"], 9)


def test_fixed_columns_count_characters_and_a_blank_name_repeats(read_text):
    columns = "    дуб стол  z         1\n              ряд 1     2"
    problem = read_text(mps(" N  z\n L  ряд 1", columns, "RHS\n    set 1     ряд 1     9"))
    assert (problem.col_names, problem.row_names) == (["дуб стол"], ["ряд 1"])
    assert (problem.A[0, 0], problem.row_upper[0]) == (2, 9)


@pytest.mark.parametrize(
    "rows, columns",
    [
        (" N z $cost\n L r $hours", " x z 1 $per unit\n x r 2"),
        (
            " N  z\n L  r 1       $ hours",
            "    x         z         1\n              r 1       2              $ each",
        ),
        (" N  z         $cost\n L  r 1", "    x         z         1\n              r 1       2"),
    ],
)
def test_dollar_comments_go_with_every_layout(read_text, rows, columns):
    problem = read_text(mps(rows, columns))
    assert (problem.c.tolist(), problem.A.toarray().tolist()) == ([1], [[2]])


def test_a_name_that_begins_with_a_dollar_is_never_taken_for_a_comment(read_text):
    assert read_text(mps(" N z\n L $r", " x z 1 $r 2")).A[0, 0] == 2
    with pytest.raises(InputError, match=r"line 4: .*begins with \$"):
        read_text(mps(" N z $cost\n L $r", " x z 1 $r 2"))


def test_sections_may_come_in_any_order(read_text):
    problem = read_text("NAME\nBOUNDS\n UP x 4\nCOLUMNS\n x z 1 r 2\nRHS\n r 3\nROWS\n N z\n L r\nENDATA")
    assert (problem.A[0, 0], problem.row_upper[0], problem.col_upper[0]) == (2, 3, 4)


def test_objname_chooses_the_objective(read_text):
    text = mps(rows=" N z\n N r").replace("ROWS", "OBJNAME\n r\nROWS")
    with pytest.warns(UserWarning, match="N row 'z'"):
        assert read_text(text).c.tolist() == [2, 4]


def test_a_file_needs_no_objective_and_empty_sections_do_no_harm(read_text):
    problem = read_text(mps(" L r", " x r 1", "RHS\nSOS\nQUADOBJ"))
    assert problem.c.tolist() == [0] and problem.A.shape == (1, 1)


def test_markers_are_refused_by_name_or_relaxed(read_text):
    columns = " w z 1\n M 'MARKER' 'INTORG'\n x z 1\n y z 1\n M 'MARKER' 'INTEND'\n v z 1"
    text = mps(columns=columns, rest="BOUNDS\n LO b y 0")
    with pytest.raises(InputError, match=r"line 8: 'x' and 1 more are integer.*relax=True"):
        read_text(text)
    with pytest.warns(UserWarning, match=r"'x' has no bounds.*\[0, 1\]"):
        assert read_text(text, relax=True).col_upper.tolist() == [inf, 1, inf, inf]


@pytest.mark.parametrize(
    "rest, warning, row_upper, col_upper",
    [
        ("RHS\n a r 1\n b r 2", "only the first set.*'b' is ignored", 1, [inf, inf]),
        ("BOUNDS\n UP a x 1\n UP b x 2\n UP b y 2", "only the first set", 0, [1, inf]),
        ("BOUNDS\n UP a x 1\n UP b y 2", "'b' is used together", 0, [1, 2]),
        ("BOUNDS\n UP a x 1\n UP a x 2", "line 9: this bound on 'x' is replaced", 0, [2, inf]),
        ("RANGES\n a z 1", "range on the N row 'z'", 0, [inf, inf]),
        ("ENDATA\n UP a x 1\n*", "after ENDATA", 0, [inf, inf]),
    ],
)
def test_nothing_is_dropped_silently(read_text, rest, warning, row_upper, col_upper):
    with pytest.warns(UserWarning, match=warning):
        problem = read_text(mps(rest=rest).replace("*\nENDATA", ""))
    assert (problem.row_upper[0], problem.col_upper.tolist()) == (row_upper, col_upper)


@pytest.mark.parametrize(
    "text, message",
    [
        (mps(columns=" x z 1,5"), "line 6: '1,5' has a comma"),
        (mps(columns=" x z 1e999"), "line 6: '1e999' is not a finite number"),
        (mps(columns=" x z 1_0"), "line 6: '1_0' is not a number"),
        (mps(columns=" x z 1 r"), "line 6: expected a column's name, then pairs"),
        (mps(columns=" x r 1\n x r 2"), "line 7: a second entry for row 'r'"),
        (mps(columns=" S1 s 'MARKER' 'SOSORG'"), "line 6: .*special ordered set"),
        (mps(rows=" N z\n L r\n G r"), "line 5: row 'r' is declared twice"),
        (mps(rows=" N z\n X r"), "line 4: expected a row's type"),
        (mps(rest="RHS\n b r 1\n b r 2"), "line 10: row 'r' is given a second, different value"),
        (mps(rest="RHS\n b r -1e30"), "line 9: no value can meet the bound at 'r'"),
        (mps(rest="RHS\n b z inf"), "line 9: the constant of 'z' is not finite"),
        (mps(rest="BOUNDS\n UP b w 1"), "line 9: column 'w' is not declared"),
        (mps(rest="BOUNDS\n UP b x"), "line 9: the bound on 'x' has no value"),
        (mps(rest="BOUNDS\n XX b x 1"), "line 9: 'XX' is not a type of bound"),
        (mps(rest="BOUNDS\n LO b x 1e30"), "line 9: no value can meet"),
        (mps(rest="BOUNDS\n SC b x 1"), "line 9: 'x' is semi-continuous"),
        (mps(rest="BOUDNS\n UP b x 1"), "line 8: .*found 'BOUDNS'"),
        (mps(rest="SOS\n S1 s\n x 1"), "line 8: .*special ordered sets"),
        (mps(rest="INDICATORS\n IF r x 1"), "line 8: .*indicator"),
        (mps(rest="QCMATRIX r\n x x 1"), "line 8: .*quadratic"),
        (mps(rest="OBJSENSE\n UP"), "line 9: expected MAX or MIN"),
        (mps() + mps(), "line 10: 'NAME' begins more sections after ENDATA"),
        (mps().replace("ROWS", " MAX\nROWS"), "line 2: expected a section"),
        ("NAME\nROWS\n N z\nENDATA", "no COLUMNS section"),
        ("hello", "not an MPS file"),
        ("* only a comment", "not an MPS file"),
    ],
)
def test_errors_name_the_line_and_the_cause(read_text, text, message):
    with pytest.raises(InputError, match=rf"model\.mps.*{message}"):
        read_text(text, relax=True)


def test_an_error_in_a_fixed_file_is_not_blamed_on_its_spaces(read_text):
    text = mps(" N  z\n L  r 1", "    x 1       r 1       2", "BOUNDS\n BV b         x 1")
    with pytest.raises(InputError, match="'x 1' is an integer"):
        read_text(text)
