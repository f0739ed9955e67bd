import numpy as np
import pytest
import scipy.sparse as sp

import surfacelp
from surfacelp.formats import source

ARRAYS = ("c", "row_lower", "row_upper", "col_lower", "col_upper")


@pytest.fixture(params=[source.BLOCK_BYTES, 8], ids=["one block", "a block a line"])
def block_size(request, monkeypatch):
    """Small files are read in many blocks too, as large ones are."""
    monkeypatch.setattr(source, "BLOCK_BYTES", request.param)


@pytest.fixture
def read_text(tmp_path, block_size):
    """Read a problem from text or bytes, by way of a file with the given name."""

    def read(content, name="model.mps", **options):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return surfacelp.read(path, **options)

    return read


@pytest.fixture(scope="session")
def assert_same():
    def check(ours, theirs, names=True):
        assert ours.A.shape == theirs.A.shape and (ours.A != theirs.A).nnz == 0
        for field in ARRAYS:
            np.testing.assert_array_equal(getattr(ours, field), getattr(theirs, field), err_msg=field)
        assert (ours.sense, ours.offset) == (theirs.sense, theirs.offset)
        if names:
            assert (ours.row_names, ours.col_names) == (theirs.row_names, theirs.col_names)

    return check


@pytest.fixture(scope="session")
def read_with_highs():
    highspy = pytest.importorskip("highspy")

    def read(path):
        highs = highspy.Highs()
        highs.silent()
        assert highs.readModel(str(path)) != highspy.HighsStatus.kError
        lp = highs.getLp()
        matrix = lp.a_matrix_
        A = sp.csc_array((matrix.value_, matrix.index_, matrix.start_), shape=(lp.num_row_, lp.num_col_))
        bounds = lp.row_lower_, lp.row_upper_, lp.col_lower_, lp.col_upper_
        sense = "max" if lp.sense_ == highspy.ObjSense.kMaximize else "min"
        return surfacelp.Problem(lp.col_cost_, A, *bounds, sense, lp.offset_, lp.row_names_, lp.col_names_)

    return read


@pytest.fixture
def plan():
    """A problem with every kind of row and bound. Its optimum is 27.5, at (4, 0.5, -1, 2, 3)."""
    inf = np.inf
    return surfacelp.Problem(
        [3, 2, 1, 4, 0.5],
        [[1, 2, 0, 0, 0], [1, 0, 1, 0, 0], [0, 0, 0, 1, -1], [0, 1, 0, 0, 1], [1, 1, 1, 1, 1]],
        row_lower=[-inf, 1, -1, 1, -inf],
        row_upper=[5, inf, -1, 6, inf],
        col_lower=[0, -inf, -inf, 2, 1],
        col_upper=[4, inf, -1, 2, inf],
        sense="max",
        offset=6,
        row_names=["hours", "demand", "balance", "band", "total"],
        col_names=["chair", "stool", "shift", "desk", "shelf"],
    )
