import pytest

from sbtool.core.tagged.snbt_floats import shortest_single
from sbtool.core.tagged.snbt_numbers import parse_number
from sbtool.core.values import pack_f32, unpack_f32


@pytest.mark.parametrize(
    ("word", "bits"),
    [
        ("7.038531e-26f", "15ae43fd"),
        ("-7.038531e-26f", "95ae43fd"),
        ("16777217f", "4b800000"),
        ("16777217.0000000001f", "4b800001"),
        ("16777218.9999999999f", "4b800001"),
        ("7.00649232162408535461864791645e-46f", "00000001"),
        ("7.00649232162408535461864791644e-46f", "00000000"),
        ("3.4028235677973366e38f", "7f7fffff"),
    ],
)
def test_a_float_is_rounded_once(word, bits):
    assert pack_f32(parse_number(word)).hex() == bits


@pytest.mark.parametrize("bits", ["15ae43fd", "15ae43fe", "4c000005", "3dcccccd"])
def test_what_is_written_reads_back(bits):
    digits = shortest_single(unpack_f32(bytes.fromhex(bits)))

    assert pack_f32(parse_number(f"{digits!r}f")).hex() == bits
