"""A method's own check of an option."""

from dataclasses import dataclass

import pytest

from surfacelp import InputError, plugin
from surfacelp.options import parse_options


@dataclass(frozen=True)
class Picky(plugin.Options):
    sample: int = 1

    def __post_init__(self):
        if self.sample < 1:
            raise ValueError("sample must be positive")


def test_a_plain_value_error_is_bad_input_too():
    assert parse_options(Picky, {"sample": "2"}).sample == 2
    with pytest.raises(InputError, match="sample must be positive"):
        parse_options(Picky, {"sample": "0"})
