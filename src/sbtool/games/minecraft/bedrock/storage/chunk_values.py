"""A chunk's records as one value, and back."""

from __future__ import annotations

import re
from collections.abc import Iterator

from sbtool.core.damage import OnDamage
from sbtool.core.errors import EncodeError
from sbtool.core.json.fields import at, expect
from sbtool.core.values import Value
from sbtool.games.minecraft.bedrock.storage import keys, values
from sbtool.games.minecraft.bedrock.storage.keys import ChunkKey, ChunkPlace
from sbtool.games.minecraft.bedrock.storage.world import Records, World, raw_key
from sbtool.games.minecraft.formats.leveldb.coding import Changes

_SUB_CHUNKS = keys.TAG_NAMES[keys.SUB_CHUNK]


def decode_chunk(world: World, records: Records, on_damage: OnDamage) -> dict[str, Value]:
    chunk: dict[str, Value] = {}
    for key in sorted(records, key=lambda key: (key.tag, key.y or 0)):
        if key.y is not None:
            chunk.setdefault(_SUB_CHUNKS, {})[str(key.y)] = records[key]
        else:
            chunk[keys.tag_name(key.tag)] = world.decode_or_keep(raw_key(key), records[key], on_damage)
    return chunk


def chunk_changes(place: ChunkPlace, old: Records, chunk: Value) -> Changes:
    """The changes that store `chunk`, for the records that differ only."""
    changes: Changes = dict.fromkeys(map(raw_key, old))
    for key, steps, value in _records_of(place, expect(chunk, dict)):
        with at(*steps):
            data = values.encode(raw_key(key), value, old.get(key))
        if data == old.get(key):
            del changes[raw_key(key)]
        else:
            changes[raw_key(key)] = data
    return changes


def _records_of(place: ChunkPlace, chunk: dict[str, Value]) -> Iterator[tuple[ChunkKey, list[str], Value]]:
    for name, value in chunk.items():
        tag = keys.tag_called(name)
        if tag is None:
            hint = f"a chunk has {', '.join(keys.TAG_NAMES.values())}"
            raise EncodeError("is no record of a chunk", hint).inside(name)
        if tag != keys.SUB_CHUNK:
            yield ChunkKey(place, tag), [name], value
            continue
        with at(name):
            sub_chunks = expect(value, dict)
        for y, data in sub_chunks.items():
            if not (re.fullmatch("0|-?[1-9][0-9]{0,2}", y) and -128 <= int(y) < 128):
                raise EncodeError("a sub-chunk is named by its y, from -128 to 127").inside(name, y)
            yield ChunkKey(place, tag, int(y)), [name, y], data
