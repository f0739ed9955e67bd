import os
import warnings

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import surfacelp
from surfacelp.formats.lp_sections import KEYWORDS
from surfacelp.paths import atomic_output
from surfacelp.problem import col_labels, replace, row_labels

pytestmark = pytest.mark.filterwarnings("ignore:.*(objective's constant|state a maximum|without bounds)")

AWKWARD = [*KEYWORDS, "RHS", "ENDATA", "obj", "SET1", "inf", "nan", "free", "e1", "1", "$", "*", "a b", "a_b"]
names = st.one_of(
    st.sampled_from([*AWKWARD, "'MARKER'", "INTORG", "x[1]", "n" * 300, "я" * 999]), st.text(max_size=4)
)
numbers = st.one_of(st.integers(-2, 2), st.floats(allow_nan=False, allow_infinity=False))
bounds = st.one_of(st.none(), st.integers(-2, 2), st.floats(-2, 2), st.floats(-9e19, 9e19))


@st.composite
def problems(draw):
    m, n = draw(st.integers(0, 4)), draw(st.integers(0, 4))

    def some(values, count, **options):
        return draw(st.lists(values, min_size=count, max_size=count, **options))

    return surfacelp.Problem(
        some(numbers, n),
        np.reshape(some(numbers, m * n), (m, n)),
        *(some(bounds, count) for count in (m, m, n, n)),
        draw(st.sampled_from(["min", "max"])),
        draw(numbers),
        *(some(names, count, unique=True) if count else None for count in (m, n)),
    )


@pytest.mark.parametrize("suffix", ["mps", "lp", "mtx"])
@given(problem=problems())
@settings(derandomize=True, database=None, deadline=None, max_examples=100)
def test_any_problem_survives_a_round_trip(tmp_path_factory, assert_same, suffix, problem):
    path = tmp_path_factory.getbasetemp() / f"round-trip.{suffix}"
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        surfacelp.write(problem, path)
    with warnings.catch_warnings(action="error"):
        copy = surfacelp.read(path)
    assert_same(copy, problem, names=False)
    assert (row_labels(copy), col_labels(copy)) == (row_labels(problem), col_labels(problem))


@pytest.mark.parametrize("suffix, mark", [("gz", b"\x1f\x8b"), ("bz2", b"BZh"), ("XZ", b"\xfd7z")])
@pytest.mark.parametrize("kind", ["MPS", "lp", "mtx"])
def test_compression_follows_the_name(plan, tmp_path, assert_same, kind, suffix, mark):
    surfacelp.write(plan, tmp_path / f"plan.{kind}.{suffix}")
    assert all(path.read_bytes().startswith(mark) for path in tmp_path.iterdir())
    assert_same(surfacelp.read(tmp_path / f"plan.{kind}.{suffix}"), plan)


@pytest.mark.parametrize("suffix", ["mps", "lp"])
def test_highs_reads_what_we_write_whatever_the_names(plan, tmp_path, read_with_highs, suffix):
    awkward, path = [*AWKWARD, "name", "inflow", "x[1]", "a/b", "стол"], tmp_path / f"plan.{suffix}"
    for k in range(len(awkward) - 4):
        with warnings.catch_warnings(action="ignore"):
            surfacelp.write(replace(plan, row_names=awkward[k : k + 5], col_names=awkward[k : k + 5]), path)
        assert surfacelp.solve(read_with_highs(path)).objective == pytest.approx(27.5)


@pytest.mark.parametrize("suffix", ["mps", "lp"])
def test_changed_names_are_reported(tmp_path, suffix):
    with pytest.warns(UserWarning, match="cannot hold 1 of the names: 'oak top' is written as 'oak_top'"):
        surfacelp.write(surfacelp.Problem([1], None, col_names=["oak top"]), tmp_path / f"p.{suffix}")


@pytest.mark.parametrize(
    "suffix, old, new, uppers",
    [("mps", "0.6\nRANGES", "0.5\nRANGES", [0.5]), ("lp", "1 x0 <=", "2 x0 <=", [np.inf, 0.6])],
)
def test_an_edit_overrules_a_note(tmp_path, suffix, old, new, uppers):
    path = tmp_path / f"p.{suffix}"
    surfacelp.write(surfacelp.Problem([1], [[1]], -0.7, 0.6), path)
    assert "surfacelp 1:" in path.read_text()
    path.write_text(path.read_text().replace(old, new))
    assert surfacelp.read(path).row_upper.tolist() == uppers


@pytest.mark.parametrize(
    "old, new", [("7 constant", "8 constant"), ("constant = 1", "constant = 2"), ("x0 <=", "constant <=")]
)
def test_an_edited_constant_stays_a_column(tmp_path, old, new):
    path = tmp_path / "p.lp"
    surfacelp.write(surfacelp.Problem([1], [[1]], None, 4, offset=7), path)
    path.write_text(path.read_text().replace(old, new))
    problem = surfacelp.read(path)
    assert (problem.col_names, problem.offset) == (["x0", "constant"], 0)


@pytest.mark.parametrize("note, message", [('3: ["row"]', "later version"), ('1: ["row", 1]', "damaged")])
def test_bad_notes_are_refused(read_text, note, message):
    with pytest.raises(surfacelp.InputError, match=f"line 1: .*{message}"):
        read_text(f"\\ surfacelp {note}\nmin\n x\nend")


@pytest.mark.parametrize("name, message", [("plan.txt", "which format"), ("no/plan.lp", "Cannot write")])
def test_bad_destinations(plan, tmp_path, name, message):
    with pytest.raises(surfacelp.InputError, match=message):
        surfacelp.write(plan, tmp_path / name)


def test_an_interrupted_write_leaves_the_old_file_and_nothing_else(tmp_path):
    path = tmp_path / "old"
    path.write_text("precious")
    with pytest.raises(KeyboardInterrupt), atomic_output(path) as file:
        file.write(b"half")
        raise KeyboardInterrupt
    assert path.read_text() == "precious" and list(tmp_path.iterdir()) == [path]


def test_a_set_is_written_whole_or_not_at_all(plan, tmp_path):
    (tmp_path / "p_hi.mtx").mkdir()
    with pytest.raises(surfacelp.InputError, match=r"p_hi\.mtx"):
        surfacelp.write(plan, tmp_path / "p.mtx")
    assert os.listdir(tmp_path) == ["p_hi.mtx"]


@pytest.mark.skipif(os.name != "posix", reason="needs links and file modes")
def test_links_and_modes_are_kept(tmp_path):
    target, link = tmp_path / "target", tmp_path / "link"
    target.touch(0o600)
    link.symlink_to(target)
    with atomic_output(link) as file:
        file.write(b"new")
    assert link.is_symlink() and target.read_text() == "new" and target.stat().st_mode & 0o777 == 0o600
