"""The keys that follow from others: each chunk's list of entities, and the checksums of 1.16."""

from __future__ import annotations

import math
import struct
from collections import defaultdict
from collections.abc import Mapping

from sbtool.core.errors import FormatError
from sbtool.core.values import Value, dig
from sbtool.games.minecraft.bedrock.storage import keys, values
from sbtool.games.minecraft.bedrock.storage.keys import ACTOR, ACTOR_ID_SIZE, ChunkKey, ChunkPlace
from sbtool.games.minecraft.bedrock.storage.sub_chunks import SIDE
from sbtool.games.minecraft.bedrock.storage.world import World, raw_key
from sbtool.games.minecraft.formats.leveldb.coding import Changes
from sbtool.games.minecraft.formats.leveldb.database import Database

#: A tag, a sub-chunk's y, and the xxHash64 of that record.
_CHECKSUM = struct.Struct("<HbQ")
_COUNT_SIZE = 4
_SUMMED_TAGS = (keys.DATA_2D, keys.SUB_CHUNK, keys.BLOCK_ENTITIES, keys.ENTITIES)


def derive(database: Database, changes: Changes) -> Changes:
    """What has to change with `changes`. A key that they name themselves is left as they have it."""
    found = _digests(database, changes) | _checksums(database, changes)
    return {key: value for key, value in found.items() if key not in changes and value != database.get(key)}


def actor_ids(digest: bytes | None) -> list[bytes]:
    data = digest or b""
    return [data[at : at + ACTOR_ID_SIZE] for at in range(0, len(data) - ACTOR_ID_SIZE + 1, ACTOR_ID_SIZE)]


def pairs_of_chunk(world: World, place: ChunkPlace) -> dict[bytes, bytes]:
    """A chunk's records, its list of entities, and those entities."""
    pairs = {raw_key(key): data for key, data in world.records(place).items()}
    ids = actor_ids(world.database.get(place.digest_key))
    for key in (place.digest_key, *(ACTOR + each for each in ids)):
        if (data := world.database.get(key)) is not None:
            pairs[key] = data
    return pairs


def parse_checksums(place: ChunkPlace, data: bytes) -> dict[ChunkKey, int] | None:
    if len(data) != _COUNT_SIZE + _CHECKSUM.size * int.from_bytes(data[:_COUNT_SIZE], "little"):
        return None
    return {
        ChunkKey(place, tag, y if tag == keys.SUB_CHUNK else None): digest
        for tag, y, digest in _CHECKSUM.iter_unpack(data[_COUNT_SIZE:])
    }


def updated_checksums(place: ChunkPlace, old: bytes, records: Mapping[ChunkKey, bytes | None]) -> bytes:
    sums = parse_checksums(place, old)
    if sums is None:
        return old
    for key, data in records.items():
        if data is None:
            sums.pop(key, None)
        elif key in sums or key.tag in _SUMMED_TAGS:
            sums[key] = checksum_of(data)
    entries = (_CHECKSUM.pack(key.tag, key.y or 0, digest) for key, digest in sums.items())
    return len(sums).to_bytes(_COUNT_SIZE, "little") + b"".join(entries)


def checksum_of(data: bytes) -> int:
    import xxhash

    return xxhash.xxh64_intdigest(data)


def chunk_position(entity: Value) -> tuple[int, int] | None:
    position = dig(entity, "Pos")
    if not (isinstance(position, list) and len(position) == 3):
        return None
    if not all(isinstance(axis, int | float) and abs(axis) < 1 << 31 for axis in position):
        return None
    return math.floor(position[0]) // SIDE, math.floor(position[2]) // SIDE


def _checksums(database: Database, changes: Changes) -> Changes:
    by_chunk: defaultdict[ChunkPlace, dict[ChunkKey, bytes | None]] = defaultdict(dict)
    for key, data in changes.items():
        if parsed := keys.parse_chunk_key(key):
            by_chunk[parsed.place][parsed] = data
    found: Changes = {}
    for place, records in by_chunk.items():
        key = place.key(keys.CHECKSUMS)
        if key not in changes and (old := database.get(key)):
            found[key] = updated_checksums(place, old, records)
    return found


def _digests(database: Database, changes: Changes) -> Changes:
    """Update the lists of entities. One loads with the chunk that lists it, so only its own chunk may."""
    moved: dict[bytes, tuple[int, int] | None] = {}
    for key, data in changes.items():
        if keys.is_actor(key):
            position = _position_in(key, data)
            if data is None or (position and position != _position_in(key, database.get(key))):
                moved[key[len(ACTOR) :]] = position
    # Those that the changes list themselves have their place.
    for key, data in changes.items():
        for listed in actor_ids(data) if keys.digest_place(key) else ():
            if ACTOR + listed in changes:
                moved[listed] = None
    if not moved:
        return {}
    lists: dict[bytes, list[bytes]] = {}
    dimensions: dict[bytes, int] = {}
    for key, digest in database.with_prefix(keys.DIGEST):
        ids = actor_ids(digest)
        if (place := keys.digest_place(key)) and not moved.keys().isdisjoint(ids):
            dimensions |= dict.fromkeys(moved.keys() & set(ids), place.dimension)
            lists[key] = [each for each in ids if each not in moved]
    for actor, position in moved.items():
        if position:
            key = ChunkPlace(dimensions.get(actor, keys.OVERWORLD), *position).digest_key
            lists.setdefault(key, actor_ids(database.get(key))).append(actor)
    return {key: b"".join(ids) for key, ids in lists.items()}


def _position_in(key: bytes, data: bytes | None) -> tuple[int, int] | None:
    try:
        return chunk_position(values.decode(key, data or b"", ""))
    except FormatError:
        return None
