"""Arrays of unsigned varints, in which Sponge files keep their indexes."""

from __future__ import annotations

import numpy as np

from sbtool.core.errors import EncodeError
from sbtool.games.minecraft.schematics.model import Indexes

_MORE = 0x80
_LOW_BITS = 0x7F
# Four bytes hold 28 bits, which is more than any palette has entries.
_LONGEST = 4
_AT_ONCE = 1 << 20


def decode(data: bytes, count: int) -> Indexes:
    """Decode the varints. Raises EncodeError unless `data` is just `count` numbers."""
    codes = np.frombuffer(data, np.uint8)
    is_last = codes < _MORE
    if data and not is_last[-1]:
        raise EncodeError("ends inside a number")
    if (found := int(np.count_nonzero(is_last))) != count:
        raise EncodeError(f"holds {found:,} indexes, and the size needs {count:,}")
    if count == len(codes):
        return codes
    numbers = codes[is_last].astype(np.uint32)
    # The other bytes are few. Each belongs to the number that ends next, and the last is the highest.
    others = np.flatnonzero(~is_last)
    owners = others - np.arange(len(others))
    for _ in range(_LONGEST - 1):
        is_highest = np.diff(owners, append=-1) != 0
        taken = owners[is_highest]
        numbers[taken] = numbers[taken] << 7 | codes[others[is_highest]] & _LOW_BITS
        others, owners = others[~is_highest], owners[~is_highest]
    if len(others):
        raise EncodeError("holds a number that is too long to be an index")
    return numbers


def encode(indexes: Indexes) -> bytes:
    flat = indexes.reshape(-1)
    return b"".join(_encoded(flat[start : start + _AT_ONCE]) for start in range(0, flat.size, _AT_ONCE))


def _encoded(numbers: Indexes) -> bytes:
    longest = max(-(-int(numbers.max()).bit_length() // 7), 1)
    rests = numbers.astype(np.uint32)[:, None] >> np.arange(0, 7 * longest, 7, dtype=np.uint32)
    codes = (rests & _LOW_BITS).astype(np.uint8)
    codes[rests > _LOW_BITS] |= _MORE
    is_needed = rests > 0
    is_needed[:, 0] = True
    return codes[is_needed].tobytes()
