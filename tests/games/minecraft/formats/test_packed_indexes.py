import numpy as np
import pytest

from sbtool.core.errors import EncodeError
from sbtool.core.tagged.tags import LONG_ARRAY, Array
from sbtool.games.minecraft.formats.packed_indexes import (
    MOST_BITS,
    all_below,
    bits_for,
    longs_needed,
    pack,
    unpack,
)


def packed_one_by_one(indexes, bits, spanning):
    stream = position = 0
    for index in indexes:
        if not spanning and position % 64 + bits > 64:
            position += -position % 64
        stream |= index << position
        position += bits
    return Array(LONG_ARRAY, stream.to_bytes((position + 63) // 64 * 8, "little"), little_endian=True)


@pytest.mark.parametrize("spanning", [False, True])
@pytest.mark.parametrize("bits", range(MOST_BITS + 1))
def test_packing_and_unpacking_agree_with_plain_arithmetic(bits, spanning):
    random = np.random.default_rng(bits)
    for count in (0, 1, 63, 64, 65, 256, int(random.integers(2, 999)), 4096):
        indexes = random.integers(0, 1 << bits, count)
        expected = packed_one_by_one(indexes.tolist(), bits, spanning)

        packed = pack(indexes, bits, spanning=spanning)

        assert packed == expected
        assert len(packed) == longs_needed(count, bits, spanning=spanning)
        for longs in (packed, expected):
            assert unpack(longs, count, bits, spanning=spanning).tolist() == indexes.tolist()


def test_widths_and_lengths_are_those_of_the_game():
    assert [bits_for(length, 4) for length in (1, 16, 17, 32, 33)] == [4, 4, 5, 5, 6]
    assert [bits_for(length) for length in (1, 2, 3)] == [0, 1, 2]
    assert (longs_needed(4096, 5, spanning=True), longs_needed(4096, 5, spanning=False)) == (320, 342)


def test_a_wrong_length_and_too_large_an_index_are_errors():
    with pytest.raises(EncodeError, match="need 342 longs, and there are 320"):
        unpack(Array.of(LONG_ARRAY, [0] * 320), 4096, 5, spanning=False)
    with pytest.raises(EncodeError, match="does not fit 4 bits"):
        pack(np.array([16]), 4, spanning=False)


@pytest.mark.parametrize("spanning", [False, True])
@pytest.mark.parametrize("bits", range(1, 14))
def test_one_index_at_the_limit_is_found_wherever_it_lies(bits, spanning):
    random = np.random.default_rng(bits)
    limit = int(random.integers(1, 1 << bits))
    for place in range(130):
        indexes = random.integers(0, limit, 130)
        assert all_below(limit, pack(indexes, bits, spanning=spanning), 130, bits, spanning=spanning)
        indexes[place] = limit
        assert not all_below(limit, pack(indexes, bits, spanning=spanning), 130, bits, spanning=spanning)
