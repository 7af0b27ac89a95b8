"""Judging a change to some values of a world, without decoding the regions that it cannot affect."""

from __future__ import annotations

import contextlib
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from sbtool.core.errors import FormatError
from sbtool.documents.findings import Finding
from sbtool.documents.rules import added_faults
from sbtool.games.starbound.formats import sbon
from sbtool.games.starbound.formats.btree.edit import ChangedTree, Changes
from sbtool.games.starbound.formats.world import keys
from sbtool.games.starbound.formats.world.entities import Entity, unique_id_of
from sbtool.games.starbound.formats.world.keys import Region
from sbtool.games.starbound.formats.world.reader import World
from sbtool.games.starbound.rules.effects import added_notes
from sbtool.games.starbound.rules.entities import container_notes
from sbtool.games.starbound.rules.loading import metadata_findings
from sbtool.games.starbound.rules.wires import OUTPUTS, Spot, node_count, takes_wires
from sbtool.games.starbound.rules.world import ReadMetadata, RegionChecker, by_spot, metadata_of
from sbtool.games.starbound.rules.world_info import WorldInfo

# Searching for more than this many things takes longer than decoding.
_MOST_NEEDLES = 200


class AddedFindings(NamedTuple):
    """The faults that a change adds, and its new notes as sentences."""

    faults: list[Finding]
    notes: list[str]


def judge_changes(world: World, changes: Changes, metadata: ReadMetadata | None = None) -> AddedFindings:
    changed = World(ChangedTree(world.tree, changes))
    old_metadata = metadata_of(world, metadata)
    new_metadata = metadata_of(changed) if keys.METADATA_KEY in changes else old_metadata
    old_info, info = (each and WorldInfo.of(each) for each in (old_metadata, new_metadata))
    scope = {key for key in changes if key[0] in (keys.TILES, keys.ENTITIES)}
    needles: set[bytes] = set()
    shortened: list[Finding] = []
    for region in sorted({keys.region_of(key) for key in scope}):
        if keys.region_key(keys.ENTITIES, region) in changes:
            old, new = _entities(world, region), _entities(changed, region)
            needles.update(_needles(old, new))
            shortened += container_notes(region, old, new)
        # Each half of a region has notes about the other.
        scope.add(keys.region_key(keys.ENTITIES, region))
        if changes.get(keys.region_key(keys.ENTITIES, region), b"") is None:
            scope.add(keys.region_key(keys.TILES, region))
    if info and info != old_info:
        scope.update(_keys_of_kind(world, keys.TILES))
        if old_info is None or info.size != old_info.size:
            scope.update(_keys_of_kind(world, keys.ENTITIES))
    scope.update(_regions_holding(world, needles))
    after = [*_findings(changed, info, scope), *shortened]
    before = list(_findings(world, old_info, scope)) if after else []
    if new_metadata and keys.METADATA_KEY in changes and (found := metadata_findings(new_metadata.record)):
        after[:0] = found
        before += metadata_findings(old_metadata.record) if old_metadata else []
    return AddedFindings(added_faults(before, after), added_notes(before, after))


def _findings(world: World, info: WorldInfo | None, scope: set[bytes]) -> Iterator[Finding]:
    return RegionChecker(world, info).findings(filter(None, map(world.tree.get, sorted(scope))))


def _entities(world: World, region: Region) -> list[Entity]:
    try:
        return world.entity_sector(region).entities
    except FormatError:
        return []


def _needles(old: list[Entity], new: list[Entity]) -> Iterator[bytes]:
    """Bytes that any other region holds if the change concerns it: a new id, or the far end of a wire."""
    for unique_id in _ids(new) - _ids(old):
        yield sbon.encode_text(unique_id)
    for spot, _ in _outputs(old) ^ _outputs(new):
        encoded = bytearray()
        sbon.write_value(encoded, list(map(int, spot)))
        yield bytes(encoded)


def _ids(entities: list[Entity]) -> Counter[str]:
    return Counter(filter(None, (unique_id_of(entity.content) for entity in entities)))


def _outputs(entities: list[Entity]) -> set[tuple[Spot, int]]:
    objects = by_spot(entities).items()
    return {(spot, node_count(content, OUTPUTS)) for spot, content in objects if takes_wires(content)}


def _keys_of_kind(world: World, kind: int) -> Iterator[bytes]:
    return (pair.key for pair in world.region_pairs(kind))


def _regions_holding(world: World, needles: set[bytes]) -> Iterator[bytes]:
    """The keys of the regions whose entities hold a needle. The index of unique ids may be stale."""
    for pair in world.region_pairs(keys.ENTITIES) if needles else ():
        with contextlib.suppress(FormatError):
            data = world.inflate(pair)
            if len(needles) > _MOST_NEEDLES or any(needle in data for needle in needles):
                yield pair.key
