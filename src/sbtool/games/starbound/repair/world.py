"""What makes rescued pairs a world again: its metadata, and unique id indexes that fit its entities."""

from __future__ import annotations

import itertools
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from sbtool.core.errors import FormatError, RefusedError
from sbtool.documents.repair_report import RECOVERED, Outcome, Report
from sbtool.games.starbound.formats.btree.edit import compress
from sbtool.games.starbound.formats.btree.reader import Pair
from sbtool.games.starbound.formats.salvage.geometry import NO_ROOT
from sbtool.games.starbound.formats.salvage.merge import SpanSet
from sbtool.games.starbound.formats.world import keys
from sbtool.games.starbound.formats.world.area import regions_across
from sbtool.games.starbound.formats.world.keys import Region
from sbtool.games.starbound.formats.world.reader import World
from sbtool.games.starbound.formats.world.uniques import (
    UniqueEntry,
    encode_region_uniques,
    encode_unique_index,
)
from sbtool.games.starbound.repair.wreck import Wreck

_OLDEST_MODERN_TILES = 416
_REBUILT = Outcome("rebuilt", "made anew from the entities")
_NO_METADATA = Outcome("lost", "the game cannot load the world without it")
_NO_TILES = Outcome("lost", "no whole copy survives")
_NO_ENTITIES = Outcome("lost", "no copy survives, if the region had any")


class Item(NamedTuple):
    key: bytes
    #: None for what is lost.
    value: bytes | None
    outcome: Outcome


class WorldFinisher:
    """`is_covered` says that a whole and current backup has filled the gaps, so no loss is inferred."""

    def __init__(self, wreck: Wreck, world: World, report: Report, is_covered: bool) -> None:
        self._wreck = wreck
        self._world = world
        self._report = report
        self._is_covered = is_covered
        self._regions: dict[int, set[Region]] = {keys.TILES: set(), keys.ENTITIES: set()}
        self._uniques: list[UniqueEntry] = []

    def finish(self, items: Iterator[Item], donors: list[Wreck]) -> Iterator[Item]:
        """Key order puts the metadata first, and the entities before their indexes."""
        first = next(items, None)
        own = first if first and first.key == keys.METADATA_KEY else None
        donor = None if own and own.value else next((donor for donor in donors if donor.metadata), None)
        if own and own.value:
            yield own
        elif donor:
            yield Item(keys.METADATA_KEY, donor.metadata, Outcome("uncertain", f"taken from {donor.name}"))
        else:
            self._report.needs_metadata = True
            yield Item(keys.METADATA_KEY, None, _NO_METADATA)
        indexes, later = {}, []
        for item in items if own or not first else itertools.chain([first], items):
            if item.key[0] < keys.UNIQUE_INDEX:
                self._note(item)
                yield item
            elif item.key[0] <= keys.REGION_UNIQUES:
                indexes[item.key] = item
            else:
                later.append(item)
        yield from self._fitted_indexes(indexes)
        yield from later
        if not self._is_covered:
            yield from self._missing_halves()
        if donor:
            self._check_fit(donor)

    def _note(self, item: Item) -> None:
        kind, region = item.key[0], keys.region_of(item.key)
        if kind == keys.METADATA:
            return
        is_first = not self._regions[kind]
        self._regions[kind].add(region)
        pair = Pair(item.key, item.value or b"", 0)
        try:
            if kind == keys.ENTITIES:
                self._uniques += self._wreck.unique_entities(pair.key, pair.value)
            elif is_first and self._world.tree.root == NO_ROOT:
                self._refuse_beta(self._world.decode_tiles(pair).version)
        except FormatError:
            # It is reported already, as lost or as not parsing.
            return

    def _refuse_beta(self, tile_version: int) -> None:
        """Without a header, only its tiles give a beta world away."""
        if tile_version < _OLDEST_MODERN_TILES:
            raise RefusedError(f"{self._wreck.name}: this is a beta world, and those are read-only")

    def _fitted_indexes(self, found: dict[bytes, Item]) -> Iterator[Item]:
        """Lists that are certain stay. The others are worth less than the entities that they mirror."""
        wanted = self._indexes_of_entities()
        for key in sorted(found.keys() | wanted.keys()):
            item = found.get(key)
            if item and item.value is not None and (item.outcome == RECOVERED or self._fits(item, wanted)):
                yield item
            elif key in wanted and (item or self._wreck.salvage.may_have_lost(key)):
                yield Item(key, compress(_encode(key, wanted[key])), _REBUILT)

    def _indexes_of_entities(self) -> dict[bytes, list[UniqueEntry]]:
        wanted = defaultdict(list)
        for entry in {entry.id: entry for entry in self._uniques}.values():
            wanted[keys.unique_index_key(entry.id)].append(entry)
        for entry in self._uniques:
            wanted[keys.region_key(keys.REGION_UNIQUES, entry.region or (0, 0))].append(entry)
        return dict(wanted)

    def _fits(self, item: Item, wanted: dict[bytes, list[UniqueEntry]]) -> bool:
        pair, entries = Pair(item.key, item.value or b"", 0), wanted.get(item.key, [])
        try:
            if item.key[0] == keys.REGION_UNIQUES:
                return set(self._world.decode_region_uniques(pair)) == {entry.id for entry in entries}
            return {entry[:2] for entry in self._world.decode_unique_index(pair)} == {e[:2] for e in entries}
        except FormatError:
            return False

    def _missing_halves(self) -> Iterator[Item]:
        """A region with entities has tiles, and most with tiles have entities: that names what a gap held."""
        salvage = self._wreck.salvage
        tiles, entities = self._regions[keys.TILES], self._regions[keys.ENTITIES]
        lost_leaves = SpanSet(node.span for node in salvage.evidence.gaps if node.is_leaf)
        for region in sorted(entities - tiles):
            if salvage.may_have_lost(key := keys.region_key(keys.TILES, region)):
                yield Item(key, None, _NO_TILES)
        for region in sorted(tiles - entities):
            if (key := keys.region_key(keys.ENTITIES, region)) in lost_leaves:
                yield Item(key, None, _NO_ENTITIES)

    def _check_fit(self, donor: Wreck) -> None:
        width, height, _ = donor.identity() or (0, 0, None)
        columns, rows = regions_across(width), regions_across(height)
        if outside := sum(x >= columns or y >= rows for x, y in self._regions[keys.TILES]):
            problem = f"{outside} regions lie outside its {width} by {height} tiles; try a larger donor"
            self._report.warnings.append(f"{donor.name}: {problem}")


def _encode(key: bytes, entries: list[UniqueEntry]) -> bytes:
    if key[0] == keys.UNIQUE_INDEX:
        return encode_unique_index(entries)
    return encode_region_uniques(list(dict.fromkeys(entry.id for entry in entries)))
