"""Litematica's .litematic: named regions, each with a palette and indexes that span longs."""

from __future__ import annotations

import time
from collections.abc import Sequence
from functools import partial

import numpy as np

from sbtool.core.errors import EncodeError
from sbtool.core.tagged.tags import Array
from sbtool.core.values import Long
from sbtool.games.minecraft.formats import packed_indexes
from sbtool.games.minecraft.schematics import model, things
from sbtool.games.minecraft.schematics.fields import Fields, checked_volume
from sbtool.games.minecraft.schematics.model import AIR, Build, Compound, Indexes, Part, Point
from sbtool.games.minecraft.schematics.palettes import palette_entry, read_palette

_LEAST_BITS = 2
#: A multiple of 64 indexes, which fill whole longs.
_SLAB = 1 << 15
TICK_KEYS = ("PendingBlockTicks", "PendingFluidTicks")
#: The file's version, by the first DataVersion that has it. Litematica refuses one newer than its own.
_VERSIONS = ((3837, 7), (2860, 6), (1631, 5), (0, 4))


def read(root: Fields, with_things: bool) -> Build:
    listed = root.child("Regions")
    regions = {name: listed.child(name) for name in listed.tags}
    corners = [_corner(region) for region in regions.values()]
    x, y, z = (min((corner[axis] for corner in corners), default=0) for axis in range(3))
    parts = [_part(name, region, (x, y, z), with_things) for name, region in regions.items()]
    about = root.optional_child("Metadata")
    words = about.text("Name"), about.text("Author"), about.text("Description")
    return Build(parts, root.get("MinecraftDataVersion", int), *words, paste_offset=(x, y, z))


def store(root: Compound, old: Build, parts: Sequence[Part]) -> Compound:
    regions = dict(root["Regions"])
    has_changed = False
    for before, part in zip(old.parts, parts, strict=True):
        region = regions[before.name] = dict(regions[before.name])
        if not part.has_blocks_of(before):
            has_changed = True
            _put_blocks(region, part, old.data_version)
            for key in TICK_KEYS:
                things.drop_stale_ticks(region, key, before, part)
        position = [region["Position"][axis] for axis in "xyz"]
        _put_things(region, part, model.minus(position, old.paste_offset))
    stored = {**root, "Regions": regions}
    if has_changed and isinstance(root.get("Metadata"), dict):
        stored["Metadata"] = {**root["Metadata"], "TotalBlocks": model.material_list(parts).total()}
    return stored


def create(build: Build) -> Compound:
    regions = {}
    for part in build.parts:
        region: Compound = {"Position": _xyz(part.corner), "Size": _xyz(part.size)}
        region.update({key: [] for key in ("TileEntities", "Entities", *TICK_KEYS)})
        _put_blocks(region, part, build.data_version)
        _put_things(region, part, part.corner)
        regions[part.name or build.name] = region
    now = Long(time.time() * 1000)
    about = {
        "Name": build.name,
        "Author": build.author,
        "Description": build.description,
        "RegionCount": len(regions),
        "TotalVolume": sum(part.indexes.size for part in build.parts),
        "TotalBlocks": model.material_list(build.parts).total(),
        "TimeCreated": now,
        "TimeModified": now,
        "EnclosingSize": _xyz(build.size),
    }
    version = next(version for first, version in _VERSIONS if max(build.data_version or 0, 0) >= first)
    versions = {"MinecraftDataVersion": build.data_version, "Version": version}
    return {**versions, **({"SubVersion": 1} if version >= 6 else {}), "Metadata": about, "Regions": regions}


def _corner(region: Fields) -> Point:
    """A region's lowest corner. A side that is negative runs down from `Position`."""
    pairs = zip(region.child("Position").xyz(), region.child("Size").xyz(), strict=True)
    x, y, z = (start + side + 1 if side < 0 else start for start, side in pairs)
    return x, y, z


def _part(name: str, region: Fields, lowest: Point, with_things: bool) -> Part:
    x, y, z = map(abs, region.child("Size").xyz())
    volume = checked_volume((x, y, z), region.file_name)
    palette = read_palette(region, "BlockStatePalette", region.need("BlockStatePalette", list))
    bits = packed_indexes.bits_for(len(palette), _LEAST_BITS)
    try:
        indexes = _unpacked(region.need("BlockStates", Array), volume, bits)
    except EncodeError as error:
        raise region.error("BlockStates", error.problem) from None
    region.check_indexes("BlockStates", indexes, len(palette))
    part = Part(palette, indexes.reshape(y, z, x), corner=model.minus(_corner(region), lowest), name=name)
    if not with_things:
        return part
    # Block entities count from the region's lowest corner, but entities from its `Position`.
    origin = model.minus(region.child("Position").xyz(), lowest)
    block_entities = [things.read_block_entity(item, part.corner) for item in region.children("TileEntities")]
    entities = [things.read_entity(item, origin) for item in region.children("Entities")]
    return part._replace(block_entities=block_entities, entities=entities)


def _unpacked(longs: Array, count: int, bits: int) -> Indexes:
    """Unpack a slab at a time, since that takes eight bytes for each index while it works."""
    if count <= _SLAB or len(longs) != packed_indexes.longs_needed(count, bits, spanning=True):
        return packed_indexes.unpack(longs, count, bits, spanning=True)
    indexes, slab_bytes = np.empty(count, model.index_type(1 << bits)), _SLAB * bits // 8
    for number, start in enumerate(range(0, count, _SLAB)):
        stored = longs.stored[number * slab_bytes : (number + 1) * slab_bytes]
        slab = Array(longs.tag, stored, longs.little_endian)
        indexes[start : start + _SLAB] = packed_indexes.unpack(
            slab, min(_SLAB, count - start), bits, spanning=True
        )
    return indexes


def _put_blocks(region: Compound, part: Part, data_version: int | None) -> None:
    tidy = part.compacted(first=AIR)
    region["BlockStatePalette"] = [palette_entry(block, data_version) for block in tidy.palette]
    bits = packed_indexes.bits_for(len(tidy.palette), _LEAST_BITS)
    region["BlockStates"] = packed_indexes.pack(tidy.indexes, bits, spanning=True)


def _put_things(region: Compound, part: Part, origin: Point) -> None:
    encode = partial(things.block_entity_tags, corner=part.corner)
    things.put_things(region, "TileEntities", part.block_entities, encode)
    things.put_things(region, "Entities", part.entities, partial(things.entity_tags, origin=origin))


def _xyz(point: Point) -> Compound:
    return dict(zip("xyz", point, strict=True))
