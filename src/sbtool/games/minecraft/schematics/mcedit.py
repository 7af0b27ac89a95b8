"""MCEdit's .schematic, whose blocks are the numbers of releases before 1.13."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import partial

import numpy as np

from sbtool.core.errors import UsageError
from sbtool.core.tagged.tags import BYTE_ARRAY, Array
from sbtool.games.minecraft.schematics import things
from sbtool.games.minecraft.schematics.fields import Fields, as_point, checked_volume
from sbtool.games.minecraft.schematics.model import Block, Build, Compound, Indexes, Part

_NUMERIC = re.compile(r"([0-9]{1,4}):([0-9]{1,2})")
_IDS, _DATA_VALUES = 1 << 12, 1 << 4


def read(root: Fields, with_things: bool) -> Build:
    x, y, z = size = root.sides()
    volume = checked_volume(size, root.file_name)
    codes = _bytes(root, "Blocks", volume).astype(np.uint16) << 4 | _bytes(root, "Data", volume) & 15
    if "AddBlocks" in root.tags:
        codes |= _high_bits(root, volume).astype(np.uint16) << 12
    is_used = np.zeros(_IDS * _DATA_VALUES, bool)
    is_used[codes] = True
    palette = [Block(f"{code >> 4}:{code & 15}") for code in np.flatnonzero(is_used).tolist()]
    part = Part(palette, (np.cumsum(is_used) - 1).astype(np.uint16)[codes].reshape(y, z, x))
    world_corner = as_point([root.tags.get(f"WEOrigin{axis}") for axis in "XYZ"]) or (0, 0, 0)
    if with_things:
        entities = [things.read_entity(item) for item in root.children("Entities")]
        part = part._replace(
            block_entities=[things.read_block_entity(item) for item in root.children("TileEntities")],
            entities=things.from_corner(entities, size, world_corner),
        )
    return Build([part], world_corner=world_corner)


def store(root: Compound, old: Build, parts: Sequence[Part]) -> Compound:
    before, part = old.parts[0], parts[0]
    stored = dict(root)
    if not part.has_blocks_of(before):
        _put_blocks(stored, part.compacted())
        things.drop_stale_ticks(stored, "TileTicks", before, part)
    things.put_things(stored, "TileEntities", part.block_entities, things.block_entity_tags)
    encode = partial(things.entity_tags, origin=things.entity_origin(before))
    things.put_things(stored, "Entities", part.entities, encode)
    return stored


def _bytes(root: Fields, key: str, volume: int) -> Indexes:
    data = root.byte_array(key)
    if len(data) != volume:
        raise root.error(key, f"holds {len(data):,} blocks, and the size needs {volume:,}")
    return np.frombuffer(data, np.uint8)


def _nibble_shifts(root: Compound) -> tuple[int, int]:
    """The shifts of an even and an odd block in `AddBlocks`. WorldEdit and MCEdit disagree."""
    return (0, 4) if "WEOriginX" in root or "WEOffsetX" in root else (4, 0)


def _high_bits(root: Fields, volume: int) -> Indexes:
    pairs = np.frombuffer(root.byte_array("AddBlocks")[: (volume + 1) // 2], np.uint8)
    # WorldEdit reads a short array as if it went on with zeros.
    high = np.zeros(volume + 1, np.uint8)
    for start, shift in enumerate(_nibble_shifts(root.tags)):
        high[start : 2 * len(pairs) : 2] = pairs >> shift & 15
    return high[:volume]


def _put_blocks(root: Compound, part: Part) -> None:
    codes = np.array([_code(block) for block in part.palette], np.uint16)[part.indexes.reshape(-1)]
    root["Blocks"] = Array(BYTE_ARRAY, (codes >> 4).astype(np.uint8).tobytes())
    root["Data"] = Array(BYTE_ARRAY, (codes & 15).astype(np.uint8).tobytes())
    high = np.append((codes >> 12).astype(np.uint8), np.zeros(len(codes) % 2, np.uint8))
    if high.any() or "AddBlocks" in root:
        even, odd = _nibble_shifts(root)
        root["AddBlocks"] = Array(BYTE_ARRAY, (high[::2] << even | high[1::2] << odd).tobytes())


def _code(block: Block) -> int:
    match = _NUMERIC.fullmatch(block.name)
    if match is None or int(match[1]) >= _IDS or int(match[2]) >= _DATA_VALUES:
        hint = "give ID:DATA, such as 35:14, with an id up to 4095 and data up to 15"
        raise UsageError(f"an MCEdit schematic holds numbers, and cannot hold {block}", hint)
    return int(match[1]) << 4 | int(match[2])
