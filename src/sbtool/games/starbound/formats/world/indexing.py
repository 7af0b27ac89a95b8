"""Keeping the unique id indexes (key types 3 and 4) in step with the entities.

Only ids whose entities moved, came or went are touched, so an index that the game left stale stays as it is.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence

from sbtool.core.errors import FormatError
from sbtool.core.values import Value, pack_f32, unpack_f32
from sbtool.games.starbound.formats.btree.edit import compress
from sbtool.games.starbound.formats.world import keys
from sbtool.games.starbound.formats.world.area import Rect
from sbtool.games.starbound.formats.world.entities import Entity, position_of, unique_id_of
from sbtool.games.starbound.formats.world.keys import Region
from sbtool.games.starbound.formats.world.reader import World
from sbtool.games.starbound.formats.world.uniques import (
    UniqueEntry,
    encode_region_uniques,
    encode_unique_index,
)


def unique_entries(region: Region, contents: Iterable[Value]) -> list[UniqueEntry]:
    """What the index should say about the entities of one region, given by their contents."""
    entries = []
    for content in contents:
        if unique_id := unique_id_of(content):
            x, y = position_of(content) or Rect.of_region(region)[:2]
            entries.append(UniqueEntry(unique_id, region, (unpack_f32(pack_f32(x)), unpack_f32(pack_f32(y)))))
    return entries


class UniqueIndexes:
    """The lists of both key types, each loaded when it is first needed."""

    def __init__(
        self, load_index: Callable[[bytes], list[UniqueEntry]], load_region: Callable[[Region], list[str]]
    ) -> None:
        self._load_index = load_index
        self._load_region = load_region
        self._index: dict[bytes, list[UniqueEntry]] = {}
        self._regions: dict[Region, list[str]] = {}

    def follow(self, before: Iterable[UniqueEntry], after: Iterable[UniqueEntry]) -> None:
        old, new = _by_id(before), _by_id(after)
        for unique_id in {**old, **new}:
            if old[unique_id] != new[unique_id]:
                self._move(unique_id, old[unique_id], new[unique_id])

    def changes(self) -> dict[bytes, bytes | None]:
        """The stored form of every list that was touched. The game deletes a key when its list empties."""
        changes = {
            key: compress(encode_unique_index(entries)) if entries else None
            for key, entries in self._index.items()
        }
        for region, ids in self._regions.items():
            changes[keys.region_key(keys.REGION_UNIQUES, region)] = (
                compress(encode_region_uniques(ids)) if ids else None
            )
        return changes

    def _move(self, unique_id: str, old: list[UniqueEntry], new: list[UniqueEntry]) -> None:
        key = keys.unique_index_key(unique_id)
        entries = self._index[key] if key in self._index else self._load_index(key)
        left = {entry.region for entry in old} - {entry.region for entry in new}
        # Another entity with the same id, in a region that is not being changed, keeps its entry.
        kept = [entry for entry in entries if entry.id != unique_id or not (new or entry.region in left)]
        self._index[key] = kept + new[-1:]
        for region in filter(None, left):
            self._regions[region] = [other for other in self._ids_of(region) if other != unique_id]
        for region in filter(None, (entry.region for entry in new)):
            ids = self._ids_of(region)
            self._regions[region] = ids if unique_id in ids else [*ids, unique_id]

    def _ids_of(self, region: Region) -> list[str]:
        return self._regions[region] if region in self._regions else self._load_region(region)


def index_changes(
    world: World, new_entities: Iterable[tuple[Region, Sequence[Entity]]]
) -> dict[bytes, bytes | None]:
    """The changes to key types 3 and 4 that go with replacing the entities of some regions."""

    def load_index(key: bytes) -> list[UniqueEntry]:
        pair = world.tree.get(key)
        return world.decode_unique_index(pair) if pair else []

    def load_region(region: Region) -> list[str]:
        pair = world.region_pair(keys.REGION_UNIQUES, region)
        return world.decode_region_uniques(pair) if pair else []

    before, after = [], []
    for region, entities in new_entities:
        try:
            stored = world.entity_sector(region)
            before += unique_entries(region, [entity.content for entity in stored.entities])
        except FormatError:
            # What a damaged region held is known only from its list of ids.
            before += [UniqueEntry(unique_id, region, (0, 0)) for unique_id in load_region(region)]
        after += unique_entries(region, [entity.content for entity in entities])
    indexes = UniqueIndexes(load_index, load_region)
    indexes.follow(before, after)
    return indexes.changes()


def _by_id(entries: Iterable[UniqueEntry]) -> defaultdict[str, list[UniqueEntry]]:
    grouped = defaultdict(list)
    for entry in entries:
        grouped[entry.id].append(entry)
    return grouped
