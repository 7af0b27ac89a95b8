"""Adding up blocks over many chunks."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable

import numpy as np

_CODES = 1 << 12
# Enough that a call into numpy is worth making, and little enough to stay in the cache.
_NUMBERS_AT_ONCE = 1 << 15


class Tally:
    def __init__(self) -> None:
        self._by_name: dict[str, int] = defaultdict(int)
        self._by_code = np.zeros(_CODES, np.int64)
        self._ids = bytearray()
        self._data = bytearray()

    def add(self, counts: Iterable[tuple[str, int]]) -> None:
        totals = self._by_name
        for name, count in counts:
            totals[name] += count

    def add_numbers(self, ids: bytes, data: bytes) -> None:
        """Numeric blocks: a byte of id for each, and a byte of data for every two."""
        self._ids += ids
        self._data += data
        if len(self._ids) >= _NUMBERS_AT_ONCE:
            self._count_numbers()

    def totals(self) -> Counter[str]:
        self._count_numbers()
        codes = np.flatnonzero(self._by_code)
        names = (f"{code >> 4}:{code & 15}" for code in codes.tolist())
        self.add(zip(names, self._by_code[codes].tolist(), strict=True))
        self._by_code[:] = 0
        return Counter({name: count for name, count in self._by_name.items() if count})

    def _count_numbers(self) -> None:
        """Terrain repeats itself, so this counts runs of the same two blocks, and not each block."""
        if not self._ids:
            return
        ids, data = np.frombuffer(self._ids, "<u2"), np.frombuffer(self._data, np.uint8)
        is_edge = np.ones(len(ids) + 1, np.bool_)
        is_edge[1:-1] = (ids[1:] != ids[:-1]) | (data[1:] != data[:-1])
        edges = np.flatnonzero(is_edge)
        ids, data, lengths = ids.take(edges[:-1]), data.take(edges[:-1]), np.diff(edges).astype(np.float64)
        for codes in ((ids & 255) << 4 | data & 15, ids >> 8 << 4 | data >> 4):
            self._by_code += np.bincount(codes, lengths, _CODES).astype(np.int64)
        self._ids, self._data = bytearray(), bytearray()
