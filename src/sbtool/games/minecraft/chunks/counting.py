"""Counting a chunk's blocks from their stored form. Making each `Section` takes longer than parsing did."""

from __future__ import annotations

import numpy as np

from sbtool.games.minecraft.blocks.tally import Tally
from sbtool.games.minecraft.chunks import numeric
from sbtool.games.minecraft.chunks.paletted import BLOCKS, LEAST_BLOCK_BITS, Packed
from sbtool.games.minecraft.chunks.terrain import Terrain

_NARROW_ENTRIES = 1 << LEAST_BLOCK_BITS
_BYTE_VALUES = 256
_JUST_AIR = [{"Name": "minecraft:air"}]


def count_into(tally: Tally, terrain: Terrain) -> None:
    """Air may be left out. A damaged chunk adds nothing."""
    if terrain.is_numeric:
        _count_numbers(tally, terrain)
        return
    counts: list[tuple[str, int]] = []
    narrow = []
    for y, stored in terrain.block_sections():
        states = stored.get("block_states")
        if type(states) is dict and states.get("palette") == _JUST_AIR:
            continue
        packed = Packed(terrain, y, stored)
        if packed.longs is None:
            counts.append((packed.names()[0], BLOCKS))
        elif packed.bits == LEAST_BLOCK_BITS:
            narrow.append(packed)
        else:
            counts += zip(packed.names(), np.bincount(packed.indexes()).tolist(), strict=False)
    for packed, uses in zip(narrow, _uses_in_narrow(narrow), strict=True):
        if any(uses[len(packed.entries) :]):
            raise packed.past_the_end()
        counts += zip(packed.names(), uses, strict=False)
    tally.add(counts)


def _uses_in_narrow(sections: list[Packed]) -> list[list[int]]:
    """Most sections have two indexes to a byte, so it is enough to count their bytes."""
    if not sections:
        return []
    stored = (np.frombuffer(packed.longs.stored, np.uint8) for packed in sections if packed.longs is not None)
    of_bytes = np.array([np.bincount(one, minlength=_BYTE_VALUES) for one in stored])
    by_halves = of_bytes.reshape(-1, _NARROW_ENTRIES, _NARROW_ENTRIES)
    return list((by_halves + by_halves.transpose(0, 2, 1)).sum(axis=1).tolist())


def _count_numbers(tally: Tally, terrain: Terrain) -> None:
    for arrays in list(numeric.stored_arrays(terrain)):
        if arrays.high_ids is None:
            tally.add_numbers(arrays.ids, arrays.data)
        else:
            uses = np.bincount(arrays.codes())
            tally.add(
                (numeric.block_of(code).name, int(uses[code])) for code in np.flatnonzero(uses).tolist()
            )
