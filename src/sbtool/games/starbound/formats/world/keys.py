"""The five-byte keys of a world: a type, then a region or a hash."""

import struct

import xxhash

from sbtool.core.wording import position_text
from sbtool.games.starbound.formats.sbon import encode_text

METADATA, TILES, ENTITIES, UNIQUE_INDEX, REGION_UNIQUES = range(5)
KEY_SIZE = 5
METADATA_KEY = bytes(KEY_SIZE)
MAX_REGION = 0xFFFF

#: A region's x and y: its tiles' coordinates divided by 32.
Region = tuple[int, int]

_REGION_KEY = struct.Struct(">BHH")
#: The types of key that name a region, with what they hold.
REGION_VALUES = {TILES: "tiles", ENTITIES: "entities", REGION_UNIQUES: "unique ids"}


def has_key(region: Region) -> bool:
    return 0 <= region[0] <= MAX_REGION and 0 <= region[1] <= MAX_REGION


def region_key(kind: int, region: Region) -> bytes:
    return _REGION_KEY.pack(kind, *region)


def region_of(key: bytes) -> Region:
    _, x, y = _REGION_KEY.unpack(key)
    return x, y


def unique_index_key(unique_id: str) -> bytes:
    return bytes([UNIQUE_INDEX]) + xxhash.xxh32_digest(encode_text(unique_id))


def explain(key: bytes) -> str | None:
    if key[0] in REGION_VALUES:
        return f"{REGION_VALUES[key[0]]} of region {position_text(region_of(key))}"
    if key[0] == UNIQUE_INDEX:
        return "unique id index"
    return "metadata" if key == METADATA_KEY else None
