import io

import numpy as np
import pytest

from surfacelp.parallel import wire
from surfacelp.parallel.executor import share_of


def test_a_message_on_the_way_down_keeps_its_arrays():
    message = {"empty": np.zeros(0), "matrix": np.arange(12.0).reshape(3, 4).T, "text": "x"}
    stream = io.BytesIO(b"".join(wire.pack(message)))
    np.testing.assert_equal(wire.unpack(wire.read_parts(stream.read)), message)
    assert not stream.read()


@pytest.mark.parametrize("size", range(690, 725, 3))
def test_messages_on_the_way_up_survive_labels_and_a_launchers_own_lines(size):
    messages, others = [bytes(size), "short"], []
    lines = b"".join(map(wire.to_lines, messages)).splitlines()
    noisy = [line for own in lines for line in (b"srun: notice\n", b"0: " + own + b"\r\n")]
    assert list(wire.from_lines(noisy, others.append)) == messages
    assert others == [b"srun: notice\n"] * len(lines)


@pytest.mark.parametrize("size", [0, 1, 2, 7, 100])
@pytest.mark.parametrize("parts", [1, 2, 3, 8])
def test_shares_cover_the_list_in_order_and_evenly(size, parts):
    items = range(5, 5 + size)
    shares = [share_of(items, part, parts) for part in range(parts)]
    assert [item for share in shares for item in share] == list(items)
    assert len(shares[0]) == max(map(len, shares)) <= min(map(len, shares)) + 1
