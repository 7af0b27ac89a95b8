"""One region of a dump, turned into what a world stores for it."""

from __future__ import annotations

import functools
import re
from collections.abc import Iterator
from typing import NamedTuple

from sbtool.core.binary.cursor import IS_COMPILED
from sbtool.core.json.cutting import items_of, parse_item
from sbtool.core.json.fields import U32_MAX, at, expect, expect_int, expect_object, optional_bytes
from sbtool.core.values import Value
from sbtool.games.starbound.formats.btree.edit import compress
from sbtool.games.starbound.formats.records import records_from_json
from sbtool.games.starbound.formats.sbon import encode_vlq
from sbtool.games.starbound.formats.world import keys
from sbtool.games.starbound.formats.world.area import REGION_SIDE
from sbtool.games.starbound.formats.world.entities import encode_entity_sector, position_of
from sbtool.games.starbound.formats.world.indexing import unique_entries
from sbtool.games.starbound.formats.world.keys import Region
from sbtool.games.starbound.formats.world.tile_layouts import COMPLETE_GENERATION, CURRENT_VERSION, LAYOUTS
from sbtool.games.starbound.formats.world.tile_text import read_tiles
from sbtool.games.starbound.formats.world.uniques import UniqueEntry

_REQUIRED = ("x", "y", "tiles", "entities")
_OPTIONAL = (
    "generation_level",
    "tile_version",
    "tiles_trailing",
    "entities_trailing",
    "unique_ids",
    "strays",
)
# With only numbers before it, this key is the region's own.
_UP_TO_TILES = re.compile(rb'\{(?:\s*"\w+":\s*\d+,)*\s*"tiles": ?\{')
# A third of a planet's regions are all sky, or not generated yet.
_compress_tiles = functools.lru_cache(16)(compress)


class StoredRegion(NamedTuple):
    region: Region
    tiles: bytes | None
    entities: bytes | None
    #: What the index should say about its entities.
    uniques: list[UniqueEntry]
    #: Its own list of unique ids, if the dump has one.
    unique_ids: list[str] | None
    #: If entities may stand elsewhere, the positions that the dump excuses.
    excused: list[Value] | None


def stored_regions(run: bytes) -> Iterator[StoredRegion]:
    """The regions of a run that `CutObject` gave."""
    for text in items_of(run):
        members = _with_tiles_stored(text) if IS_COMPILED else None
        members = members or parse_item(text)
        yield stored_region(region_of_json(members), members)


def region_of_json(members: Value) -> Region:
    expect_object(members, _REQUIRED, _OPTIONAL)
    return integer(members, "x", 0, keys.MAX_REGION), integer(members, "y", 0, keys.MAX_REGION)


def stored_region(region: Region, members: dict[str, Value]) -> StoredRegion:
    tiles = None if members["tiles"] is None else _compress_tiles(_tile_sector(members))
    entities = unique_ids = excused = None
    uniques: list[UniqueEntry] = []
    if members["entities"] is not None:
        entities, uniques, excused = _entities(region, members)
    if members.get("unique_ids") is not None:
        with at("unique_ids"):
            unique_ids = [expect(unique_id, str) for unique_id in expect(members["unique_ids"], list)]
    return StoredRegion(region, tiles, entities, uniques, unique_ids, excused)


def integer(members: dict[str, Value], key: str, low: int, high: int, default: int | None = None) -> int:
    with at(key):
        return expect_int(default if members.get(key) is None else members[key], low, high)


def _with_tiles_stored(text: bytes) -> dict[str, Value] | None:
    """The members of a region, with the stored bytes in place of its tiles, if they are plain enough."""
    match = _UP_TO_TILES.match(text)
    end = text.find(b"}", match.end()) + 1 if match else 0
    if not (match and end) or b"{" in text[match.end() : end]:
        return None
    members: dict[str, Value] = parse_item(text[: match.end()] + text[end - 1 :])
    version = members.get("tile_version", CURRENT_VERSION)
    layout = LAYOUTS.get(version) if type(version) is int else None
    members["tiles"] = layout and read_tiles(text[match.end() : end], layout)
    return members if members["tiles"] else None


def _tile_sector(members: dict[str, Value]) -> bytes:
    level = integer(members, "generation_level", 0, U32_MAX, COMPLETE_GENERATION)
    version = integer(members, "tile_version", 0, U32_MAX, CURRENT_VERSION)
    trailing = optional_bytes(members, "tiles_trailing")
    if isinstance(members["tiles"], bytes):
        return encode_vlq(level) + encode_vlq(version) + members["tiles"] + trailing
    # Only such tiles pay for importing numpy.
    from sbtool.games.starbound.formats.world.tiles import encode_tile_sector, tiles_from_json

    with at("tiles"):
        return encode_tile_sector(tiles_from_json(members["tiles"], level, version, trailing))


def _entities(
    region: Region, members: dict[str, Value]
) -> tuple[bytes, list[UniqueEntry], list[Value] | None]:
    trailing = optional_bytes(members, "entities_trailing")
    with at("entities"):
        records = records_from_json(members["entities"])
        stored = compress(encode_entity_sector(records, trailing))
        contents = [record.content for record in records]
        uniques = unique_entries(region, contents)
    with at("strays"):
        excused = expect(members.get("strays", []), list)
    positions = filter(None, map(position_of, contents))
    # x may yet wrap into this region, but the world's width can come after the regions.
    is_astray = any((x // REGION_SIDE, y // REGION_SIDE) != region for x, y in positions)
    return stored, uniques, excused if is_astray else None
