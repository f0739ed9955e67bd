import csv
import json

import numpy as np
import pytest

import surfacelp
from surfacelp.formats import read_start, solution_document, write_solution
from surfacelp.problem import replace
from surfacelp.result import Residuals, Result, Status

X = [4, 0.5, -1, 2, 3]


@pytest.fixture
def result():
    duals, reduced = np.array([1, 0, -0.5, 0, 0]), np.array([2, 0, 1, 4.5, 0])
    return Result(
        Status.OPTIMAL, "Done.", 27.5, np.array(X), duals, reduced, residuals=Residuals(0, np.nan, 0)
    )


def table_of(path):
    with open(path, encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def test_json_is_strict_and_by_name(plan, result, tmp_path):
    write_solution(plan, result, tmp_path / "s.json")
    document = json.loads((tmp_path / "s.json").read_text(), parse_constant=pytest.fail)
    assert document == solution_document(plan, result)
    assert (document["version"], document["status"], document["objective"]) == (1, "optimal", 27.5)
    assert (document["x"]["stool"], document["reduced_costs"]["desk"]) == (0.5, 4.5)
    assert (document["row_duals"]["balance"], document["activities"]["band"]) == (-0.5, 3.5)
    assert document["slacks"] == {"hours": 0, "demand": -2, "balance": 0, "band": 2.5, "total": None}
    assert document["residuals"]["dual"] is None and document["stats"]["moves"] == 0


def test_csv_has_a_line_for_each_column_and_row(plan, result, tmp_path):
    write_solution(plan, result, tmp_path / "s.csv")
    table = table_of(tmp_path / "s.csv")
    assert len(table) == 14 and table[0] == ["kind", "name", "value", "dual", "slack", "ray"]
    assert [line[:3] for line in table[1:4]] == [
        ["version", "surfacelp", "1"],
        ["status", "optimal", ""],
        ["objective", "max", "27.5"],
    ]
    assert table[4] == ["column", "chair", "4.0", "2.0", "", ""]
    assert table[10] == ["row", "demand", "3.0", "0.0", "-2.0", ""]


@pytest.mark.parametrize("name", ["s.json", "s.csv", "s.csv.gz"])
@pytest.mark.parametrize(
    "names",
    [["=1+1", "'=1+1", "@a", "\t-b", "+"], ["стол", 'a,"b"', "a\r\nb", " x", "x"], ["", "a\xa0b", *"xyz"]],
)
def test_a_solution_is_a_start_whatever_the_names_and_their_order(plan, result, tmp_path, name, names):
    write_solution(replace(plan, col_names=names), result, tmp_path / name)
    assert read_start(tmp_path / name, replace(plan, col_names=names[::-1])).tolist() == X[::-1]


def test_the_bound_is_written_without_a_new_kind_of_line(plan, result, tmp_path):
    result.bound, result.overruled = 30.0, 29.0
    document = solution_document(plan, result)
    assert (document["version"], document["bound"], document["overruled"]) == (1, 30, 29)
    write_solution(plan, result, tmp_path / "s.csv")
    table = table_of(tmp_path / "s.csv")
    assert len(table) == 14 and table[3] == ["objective", "max", "27.5", "30.0", "", ""]


def test_no_name_becomes_a_formula(plan, result, tmp_path):
    names = ["=1+1", "+a", "-a", "@a", "\t=a"]
    write_solution(replace(plan, col_names=names, row_names=names), result, tmp_path / "s.csv")
    assert [line[1] for line in table_of(tmp_path / "s.csv")[4:]] == 2 * [f"'{name}" for name in names]


def test_an_infeasible_result_has_a_ray_over_rows_and_no_point(plan, tmp_path):
    result = Result(Status.INFEASIBLE, "No point.", ray=np.arange(5.0))
    assert solution_document(plan, result)["ray"]["demand"] == 1
    for name, message in (("s.json", "holds no point"), ("s.csv", "line 5: the value of 'chair' is ''")):
        write_solution(plan, result, tmp_path / name)
        with pytest.raises(surfacelp.InputError, match=message):
            read_start(tmp_path / name, plan)
    assert table_of(tmp_path / "s.csv")[10] == ["row", "demand", "", "", "", "1.0"]


def test_bad_arguments(plan, result, tmp_path):
    with pytest.raises(surfacelp.InputError, match=r"\.json or \.csv"):
        write_solution(plan, result, tmp_path / "s.txt")
    with pytest.raises(surfacelp.InputError, match="not of this problem"):
        solution_document(surfacelp.Problem([1], None), result)


@pytest.fixture
def start_from(tmp_path):
    def read(text):
        (tmp_path / "start").write_text(text)
        return read_start(tmp_path / "start", surfacelp.Problem([1, 1], None, col_names=["x", "y"]))

    return read


@pytest.mark.parametrize(
    "text", ['{"y": 2, "x": 1.5}', "My start\n\nValue; Name\n2; y \n;\n1.5;x", "name\tvalue\nx\t1.5\ny\t2\n"]
)
def test_starts_that_people_type(start_from, text):
    assert start_from(text).tolist() == [1.5, 2]


@pytest.mark.parametrize(
    "text, message",
    [
        ('{"x": 1}', "no value for 'y'"),
        ('{"x": 1, "y": 1, "z": 1}', "no variable 'z'"),
        ('{"x": 1, "x": 2, "y": 1}', "'x' is given twice"),
        ('{"x": NaN, "y": 1}', "not a finite number"),
        ('{"version": 2, "x": {"x": 1, "y": 1}}', "reads version 1"),
        ('{"x": 1,\n}', "not valid JSON"),
        ("name;value\nx;1,5\ny;1.000", "line 2: .*decimal point"),
        ("name;value\nx;1,500\ny;1", "line 2: .*thousands or decimals"),
        ("name;value\nx;1,5\ny;1.000,5", "line 3: .*decimal point"),
        ("name;value\nx;1,5\ny;1,000,000", "line 3: .*decimal point"),
        ("name,value\nx,1,5\ny,1", "line 2: .*decimal comma"),
        ("kind,name,value\nversion,surfacelp,2", "line 2: .*reads version 1"),
        ("kind,name,value\ncolunm,x,2", "line 2: the kind is 'colunm'"),
        ("x,1\ny,2", "headings name and value"),
    ],
)
def test_bad_starts(start_from, text, message):
    with pytest.raises(surfacelp.InputError, match=message):
        start_from(text)


def test_arguments_in_the_wrong_order_are_bad_input(plan, result, tmp_path):
    with pytest.raises(surfacelp.InputError, match="not from Result and Problem"):
        write_solution(result, plan, tmp_path / "s.json")
    with pytest.raises(surfacelp.InputError, match=r"Expected a surfacelp\.Problem"):
        read_start(plan, "s.json")


@pytest.mark.parametrize(
    ("text", "point"),
    [("name;value\nx;1,125\ny;-2,5E-1", [1.125, -0.25]), ('name,value\nx,"0,125"\ny,3', [0.125, 3])],
)
def test_starts_with_decimal_commas(start_from, text, point):
    assert start_from(text).tolist() == point


def test_a_solution_that_a_spreadsheet_saved_with_decimal_commas(tmp_path):
    problem = surfacelp.Problem([1, 1], np.eye(2), row_lower=[1.5, 2], col_names=["x,1", "1,5"])
    write_solution(problem, surfacelp.solve(problem), tmp_path / "s.csv")
    lines = [";".join(cells).replace(".", ",") for cells in table_of(tmp_path / "s.csv")]
    (tmp_path / "s.csv").write_text("\r\n".join(lines))
    assert read_start(tmp_path / "s.csv", problem).tolist() == [1.5, 2]
