"""Taking a chunk from another world, or from an earlier copy of this one."""

from __future__ import annotations

import itertools

from sbtool.core.errors import FormatError
from sbtool.core.values import Long, Value, dig
from sbtool.games.minecraft.bedrock.documents import rules
from sbtool.games.minecraft.bedrock.storage import derived_changes, keys, values
from sbtool.games.minecraft.bedrock.storage.keys import ACTOR, ChunkPlace
from sbtool.games.minecraft.bedrock.storage.world import World
from sbtool.games.minecraft.formats.dialects import BEDROCK, decode_text
from sbtool.games.minecraft.formats.leveldb.coding import Changes
from sbtool.games.minecraft.formats.reader import Reader

_HASH_SIZE = 8
_COUNT_SIZE = 4
# An id ends in a count of the entities made in one session, which never gets this far.
_SPARE_IDS = 1 << 30


def chunk_copy(source: World, origin: ChunkPlace, target: World, place: ChunkPlace) -> Changes:
    """What differs. Raises FormatError unless all of the chunk is sound in `source`."""
    theirs, ours = (
        derived_changes.pairs_of_chunk(source, origin),
        derived_changes.pairs_of_chunk(target, place),
    )
    wanted: Changes = dict.fromkeys(ours)
    ids = []
    for key, data in theirs.items():
        for finding in rules.value_findings(key, data):
            if finding.severity == "fault":
                raise FormatError(f"{source.name}: {finding.place}", None, finding.problem)
        if keys.is_actor(key):
            if key not in ours and _is_taken(source, target, key, data):
                key, data = _renumbered(target, key, data, ours)
            ids.append(key[len(ACTOR) :])
        elif parsed := keys.parse_chunk_key(key):
            key = place.key(parsed.tag, parsed.y)
        else:
            continue
        wanted[key] = data
    if origin.digest_key in theirs:
        wanted[place.digest_key] = b"".join(ids)
    differs = any(data != ours.get(key) for key, data in wanted.items())
    # Unchanged entities are named too, since the copy of another chunk may be about to delete them.
    return {
        key: data for key, data in wanted.items() if differs and (data != ours.get(key) or keys.is_actor(key))
    }


def metadata_copy(source: World, target: World) -> Changes:
    """Chunks name the version that made them by a hash, which the target must be able to look up."""
    theirs, ours = _metadata_of(source), _metadata_of(target)
    if theirs.keys() <= ours.keys():
        return {}
    merged = theirs | ours
    entries = b"".join(digest + entry for digest, entry in merged.items())
    return {keys.METADATA: len(merged).to_bytes(_COUNT_SIZE, "little") + entries}


def _metadata_of(world: World) -> dict[bytes, bytes]:
    data = world.database.get(keys.METADATA) or bytes(_COUNT_SIZE)
    reader = Reader(data, world.where(keys.METADATA), BEDROCK)
    entries = {}
    for _ in range(int.from_bytes(reader.take(_COUNT_SIZE, "the count"), "little")):
        digest, start = reader.take(_HASH_SIZE, "a hash"), reader.offset
        reader.read_root()
        entries[digest] = data[start : reader.offset]
    return entries


def _is_taken(source: World, target: World, key: bytes, data: bytes) -> bool:
    """Whether the id is another entity's here, and not that of the same one, which has walked off since."""
    present = target.database.get(key)
    if present is None:
        return False
    kinds = [
        dig(target.decode_or_keep(key, each, lambda error: None), "identifier") for each in (present, data)
    ]
    return source.seed != target.seed or kinds[0] != kinds[1]


def _renumbered(target: World, key: bytes, data: bytes, ours: dict[bytes, bytes]) -> tuple[bytes, bytes]:
    old = int.from_bytes(key[-4:])
    numbers = ((old + _SPARE_IDS + step * (1 << 20)) & 0x7FFFFFFF for step in itertools.count())
    candidates = (key[:-4] + number.to_bytes(4) for number in numbers)
    new = next(each for each in candidates if each in ours or target.database.get(each) is None)
    entity: Value = target.decode(key, data)
    if isinstance(unique := dig(entity, "UniqueID"), int):
        entity["UniqueID"] = Long(unique >> 32 << 32 | int.from_bytes(new[-4:]))
    if isinstance(holder := dig(entity, "internalComponents", "EntityStorageKeyComponent"), dict):
        holder["StorageKey"] = decode_text(new[len(ACTOR) :], bedrock=True)
    return new, values.encode(new, entity, data)
