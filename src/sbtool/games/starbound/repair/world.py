"""What makes rescued pairs a world again: its metadata, and regions and indexes that keep the rules."""

from __future__ import annotations

import itertools
from collections.abc import Iterator

from sbtool.core.errors import FormatError, RefusedError
from sbtool.documents.repair_report import PartStatus, RepairReport
from sbtool.games.starbound.formats.btree.edit import compress
from sbtool.games.starbound.formats.btree.reader import Pair
from sbtool.games.starbound.formats.btree.spool import PairSpool
from sbtool.games.starbound.formats.records import Record
from sbtool.games.starbound.formats.salvage.geometry import NO_ROOT
from sbtool.games.starbound.formats.salvage.merge import KeyRangeSet
from sbtool.games.starbound.formats.world import keys
from sbtool.games.starbound.formats.world.keys import Region
from sbtool.games.starbound.formats.world.metadata import Metadata
from sbtool.games.starbound.formats.world.reader import World
from sbtool.games.starbound.formats.world.tiles import encode_tile_sector
from sbtool.games.starbound.repair.damaged_database import DamagedDatabase
from sbtool.games.starbound.repair.donor import WorldOutline, misfits
from sbtool.games.starbound.repair.entities import EntityRepair
from sbtool.games.starbound.repair.indexes import IndexRepair
from sbtool.games.starbound.repair.repaired_pair import RepairedPair, amended
from sbtool.games.starbound.repair.unloadable import mended_entities, mended_metadata
from sbtool.games.starbound.rules.tiles import BIOME_FIELDS, LOADABLE_VERSIONS, biomes_above
from sbtool.games.starbound.rules.world_info import WorldInfo

_OLDEST_MODERN_TILES = 416
_OTHER_VERSION = "kept as it is: the game does not load tiles of its version"
_BIOMES_MENDED = "biome indexes that the metadata lacks were brought into its range"
_NO_METADATA = PartStatus("lost", "the game cannot load the world without it")
_NO_TILES = PartStatus("lost", "no whole copy survives")
_NO_ENTITIES = PartStatus("lost", "no copy survives, if the region had any")


class WorldRepair:
    """Makes a world of rescued pairs.

    `is_covered` says that a whole and current backup has filled the gaps, so no loss is inferred.
    """

    def __init__(
        self,
        damaged: DamagedDatabase,
        world: World,
        report: RepairReport,
        is_covered: bool,
        backups: list[DamagedDatabase],
    ) -> None:
        self._damaged = damaged
        self._world = world
        self._report = report
        self._is_covered = is_covered
        self._backups = backups
        self._regions: dict[int, set[Region]] = {keys.TILES: set(), keys.ENTITIES: set()}
        #: The regions whose generation has begun. The game stores entities for each, if only an empty list.
        self._generated: set[Region] = set()
        self._info: WorldInfo | None = None
        #: Only kept with a donor.
        self._outline: WorldOutline | None = None

    def finish(self, items: Iterator[RepairedPair], donors: list[DamagedDatabase]) -> Iterator[RepairedPair]:
        """The pairs of the repaired world. `items` are in key order, so the metadata comes first."""
        first = next(items, None)
        own = first if first and first.key == keys.METADATA_KEY else None
        donor = None if own and own.value else next((donor for donor in donors if donor.metadata), None)
        if own and own.value:
            chosen = own
        elif donor:
            chosen = RepairedPair(
                keys.METADATA_KEY, donor.metadata, PartStatus("uncertain", f"taken from {donor.name}")
            )
            self._outline = WorldOutline()
        else:
            self._report.needs_metadata = True
            chosen = RepairedPair(keys.METADATA_KEY, None, _NO_METADATA)
        metadata = self._decoded(chosen)
        if metadata and (mended := mended_metadata(chosen, metadata, self._backups)) is not chosen:
            chosen, metadata = mended, self._decoded(mended)
        yield chosen
        self._info = WorldInfo.of(metadata) if metadata else None
        yield from self._regions_and_indexes(items if own or not first else itertools.chain([first], items))
        if not self._is_covered:
            yield from self._missing_halves()
        if donor and metadata and self._outline:
            problems = misfits(self._outline, WorldOutline.of(donor), metadata)
            self._report.warnings += [f"{donor.name}: {problem}" for problem in problems]

    def _decoded(self, item: RepairedPair) -> Metadata | None:
        try:
            return self._world.decode_metadata(Pair(item.key, item.value or b"", 0))
        except FormatError:
            return None

    def _regions_and_indexes(self, items: Iterator[RepairedPair]) -> Iterator[RepairedPair]:
        """Mend regions, then indexes. Entities wait in a spool, since each may depend on any other."""
        indexes, later = IndexRepair(self._world, self._damaged.salvage.may_have_lost), []
        own_size = self._info.size if self._info and not self._outline else None
        with PairSpool() as spool:
            entities = EntityRepair(spool, own_size)
            for item in items:
                kind = item.key[0]
                if kind == keys.METADATA:
                    yield item
                elif kind == keys.TILES:
                    yield self._mended_tiles(item)
                elif kind == keys.ENTITIES:
                    mended, records = mended_entities(
                        item, self._noted_records(item), self._world, self._backups
                    )
                    entities.add(mended, records, was_mended=mended is not item)
                elif kind <= keys.REGION_UNIQUES:
                    indexes.found[item.key] = item
                else:
                    later.append(item)
            entities.mend(indexes.certain_entries())
            yield from entities.items()
            yield from indexes.fitted(entities.uniques(), entities.mended)
        yield from later

    def _noted_records(self, item: RepairedPair) -> list[Record]:
        self._regions[keys.ENTITIES].add(keys.region_of(item.key))
        try:
            records = self._damaged.records(item.key, item.value or b"")
        except FormatError:
            # It is reported already, as lost or as not parsing.
            return []
        if self._outline:
            self._outline.add_entities(records)
        return records

    def _mended_tiles(self, item: RepairedPair) -> RepairedPair:
        region, is_first = keys.region_of(item.key), not self._regions[keys.TILES]
        self._regions[keys.TILES].add(region)
        try:
            sector = self._damaged.tiles(item.key, item.value or b"")
        except FormatError:
            return item
        if sector.generation_level:
            self._generated.add(region)
        if is_first and self._world.tree.root == NO_ROOT:
            self._refuse_beta(sector.version)
        if sector.version not in LOADABLE_VERSIONS:
            is_told = item.outcome.status == "uncertain"
            return (
                item if is_told else item._replace(outcome=amended(item.outcome, "uncertain", _OTHER_VERSION))
            )
        if self._outline:
            self._outline.add(region, sector)
        count = self._info.biomes if self._info else None
        if count is None or not biomes_above(sector.column, count):
            return item
        tiles = sector.tiles.copy()
        for field in BIOME_FIELDS:
            tiles[field] = tiles[field].clip(max=count)
        value = compress(encode_tile_sector(sector._replace(tiles=tiles)))
        return RepairedPair(item.key, value, amended(item.outcome, "uncertain", _BIOMES_MENDED))

    def _refuse_beta(self, tile_version: int) -> None:
        """Refuse a beta world, which without a header only its tiles give away."""
        if tile_version < _OLDEST_MODERN_TILES:
            raise RefusedError(f"{self._damaged.name}: this is a beta world, and those are read-only")

    def _missing_halves(self) -> Iterator[RepairedPair]:
        """Name what a gap held: a region with entities has tiles, and a generated one has entities."""
        salvage = self._damaged.salvage
        tiles, entities = self._regions[keys.TILES], self._regions[keys.ENTITIES]
        lost_leaves = KeyRangeSet(node.span for node in salvage.evidence.gaps if node.is_leaf)
        for region in sorted(entities - tiles):
            if salvage.may_have_lost(key := keys.region_key(keys.TILES, region)):
                yield RepairedPair(key, None, _NO_TILES)
        lacking = [keys.region_key(keys.ENTITIES, region) for region in sorted(self._generated - entities)]
        # A program that leaves empty lists out shows that where nothing is damaged, and then none is missed.
        if all(key in salvage.gaps for key in lacking):
            yield from (RepairedPair(key, None, _NO_ENTITIES) for key in lacking if key in lost_leaves)
