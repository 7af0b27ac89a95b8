import json

import pytest

from sbtool.core import placeholders, values
from sbtool.core.json.write import Members, dumps, iter_json
from sbtool.core.tagged import tags
from sbtool.core.tagged.snbt_write import iter_snbt, to_snbt

ARRAY = tags.Array.of(tags.LONG_ARRAY, range(-20, 20))
VALUES = [
    ARRAY,
    [ARRAY, ARRAY],
    {"a": {" b\0\n": ARRAY, "c": [[ARRAY], [tags.Array.of(tags.INT_ARRAY, [])]]}, "d": ARRAY},
    {"before": ARRAY, "half": "\ud800\0", "after": [ARRAY]},
    {"before": ARRAY, "marker": {"$float": "inf"}},
]


@pytest.fixture(autouse=True)
def small_slices(monkeypatch):
    monkeypatch.setattr(placeholders, "_ELEMENTS_IN_PLACE", 0)
    monkeypatch.setattr(values, "_SLICE_LENGTH", 7)


@pytest.mark.parametrize("value", VALUES)
def test_json_in_slices_is_the_same_text(value):
    pieces = list(iter_json(value))

    assert len(pieces) > 6
    assert b"".join(pieces) == dumps(value, indent=True) + b"\n"
    assert b"".join(iter_json(Members([("key", value)]))) == dumps({"key": value}, indent=True) + b"\n"
    assert b"".join(iter_json(iter([value]))) == b"[\n  " + dumps(value) + b"\n]\n"


@pytest.mark.parametrize("value", VALUES)
@pytest.mark.parametrize("indent", [False, True])
def test_snbt_in_slices_is_the_same_text(value, indent):
    pieces = list(iter_snbt(value, indent))

    assert len(pieces) > 6
    assert b"".join(pieces).decode() == to_snbt(value, indent)


def test_an_array_inside_other_bytes_is_like_any_other():
    inside = tags.Array(tags.INT_ARRAY, b"xx" + bytes.fromhex("00000001 fffffffe") + b"yyyy", False, 2, 8)

    assert inside == tags.Array.of(tags.INT_ARRAY, [1, -2])
    assert (len(inside), inside.between(1, 9), inside.between(5, 9)) == (2, [-2], [])
    assert json.loads(dumps(inside)) == [1, -2]
