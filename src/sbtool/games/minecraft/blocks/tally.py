"""Adding up blocks over many chunks."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

_CODES = 1 << 12
# Enough that a call into numpy is worth making, and little enough to stay in the cache.
_NUMBERS_AT_ONCE = 1 << 15
_SECTIONS_AT_ONCE = 32
_HALF_BYTE_VALUES, _BYTE_VALUES = 16, 256


class Tally:
    def __init__(self) -> None:
        self._by_name: dict[str, int] = defaultdict(int)
        self._by_code = np.zeros(_CODES)
        self._ids = bytearray()
        self._data = bytearray()
        self._palettes: list[Sequence[str]] = []
        self._halves: list[bytes] = []

    def add(self, counts: Iterable[tuple[str, int]]) -> None:
        totals = self._by_name
        for name, count in counts:
            totals[name] += count

    def add_halves(self, palette: Sequence[str], indexes: bytes) -> None:
        """A section with two indexes to a byte, as most have, and none past the end of its palette."""
        self._palettes.append(palette)
        self._halves.append(indexes)
        if len(self._halves) >= _SECTIONS_AT_ONCE:
            self._count_halves()

    def add_numbers(self, ids: bytes, data: bytes) -> None:
        """Numeric blocks: a byte of id for each, and a byte of data for every two."""
        self._ids += ids
        self._data += data
        if len(self._ids) >= _NUMBERS_AT_ONCE:
            self._count_numbers()

    def totals(self) -> Counter[str]:
        self._count_halves()
        self._count_numbers()
        codes = np.flatnonzero(self._by_code)
        names = (f"{code >> 4}:{code & 15}" for code in codes.tolist())
        self.add(zip(names, map(int, self._by_code[codes].tolist()), strict=True))
        self._by_code[:] = 0
        return Counter({name: count for name, count in self._by_name.items() if count})

    def _count_halves(self) -> None:
        """It is enough to count their bytes."""
        if not self._halves:
            return
        of_bytes = [np.bincount(np.frombuffer(one, np.uint8), minlength=_BYTE_VALUES) for one in self._halves]
        pairs = np.concatenate(of_bytes).reshape(-1, _HALF_BYTE_VALUES, _HALF_BYTE_VALUES)
        uses = np.einsum("sab->sa", pairs) + np.einsum("sab->sb", pairs)
        for palette, counts in zip(self._palettes, uses.tolist(), strict=True):
            self.add(zip(palette, counts, strict=False))
        self._palettes, self._halves = [], []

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
            self._by_code += np.bincount(codes, lengths, _CODES)
        self._ids, self._data = bytearray(), bytearray()
