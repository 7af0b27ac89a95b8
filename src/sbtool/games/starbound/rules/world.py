"""Holding the regions of a world to the rules, one at a time."""

from __future__ import annotations

import contextlib
import functools
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

from sbtool.core.damage import OnDamage
from sbtool.core.errors import FormatError
from sbtool.core.values import Value
from sbtool.core.wording import position_text
from sbtool.documents.findings import Finding
from sbtool.games.starbound.formats.btree.reader import Pair
from sbtool.games.starbound.formats.world import keys
from sbtool.games.starbound.formats.world.area import REGION_SIDE, neighbourhood
from sbtool.games.starbound.formats.world.entities import Entity
from sbtool.games.starbound.formats.world.keys import Region
from sbtool.games.starbound.formats.world.reader import World
from sbtool.games.starbound.rules.entities import UniqueIds, place_of_entity, position_findings
from sbtool.games.starbound.rules.ground import Ground
from sbtool.games.starbound.rules.wires import Spot, spot_of, takes_wires, wire_ends, wire_finding

if TYPE_CHECKING:
    from sbtool.games.starbound.formats.world.tiles import TileSector

_CACHED_REGIONS = 16


def ground_of(world: World) -> Ground | None:
    """None if the metadata is lost or damaged."""
    try:
        return Ground.of(world.decode_metadata(world.metadata_pair()))
    except FormatError:
        return None


def world_findings(world: World, on_damage: OnDamage) -> Iterator[Finding]:
    """The rules that a world breaks. Each region that does not parse goes to `on_damage`."""
    pairs = world.tree.pairs(bytes([keys.TILES]), bytes([keys.ENTITIES + 1]))
    return WorldJudge(world, ground_of(world), on_damage).findings(pairs)


class WorldJudge:
    """Is shown each region once. It keeps the unique ids, and looks up whatever else a rule refers to."""

    def __init__(self, world: World, ground: Ground | None, on_damage: OnDamage = lambda error: None) -> None:
        self._on_damage = on_damage
        self._world = world
        self._ground = ground
        self._ids = UniqueIds()
        self._anchored_in = functools.lru_cache(_CACHED_REGIONS)(self._read_anchored)

    def findings(self, pairs: Iterable[Pair]) -> Iterator[Finding]:
        for pair in pairs:
            region = keys.region_of(pair.key)
            try:
                if pair.key[0] == keys.TILES:
                    yield from self.of_tiles(region, self._world.decode_tiles(pair))
                else:
                    yield from self.of_entities(region, self._world.decode_entities(pair).entities)
            except FormatError as error:
                self._on_damage(error)

    def of_tiles(self, region: Region, sector: TileSector) -> Iterator[Finding]:
        # Only work on tiles pays for importing numpy.
        from sbtool.games.starbound.rules import tiles

        yield from tiles.tile_faults(region, sector, self._ground)
        if not (self._ground and self._ground.is_described):
            return
        yield from tiles.tile_notes(region, sector, self._ground)
        # Damage to another region is reported there.
        with contextlib.suppress(FormatError):
            if any(self._anchored_at(spot) is None for spot in tiles.root_sources(sector)):
                problem = "a tile is rooted to an entity that is not there, so it cannot be mined"
                yield Finding("note", tiles.place_of_tiles(region), problem)
            around = neighbourhood(region, self._ground.width) if tiles.has_object_tiles(sector) else []
            if around and not any(map(self._anchored_in, around)):
                problem = "the tiles of a door or other object are left without it, as an invisible wall"
                yield Finding("note", tiles.place_of_tiles(region), problem)

    def of_entities(self, region: Region, entities: list[Entity]) -> Iterator[Finding]:
        yield from self._ids.twins(region, entities)
        if self._ground:
            for finding in position_findings(region, entities, self._ground.size):
                if finding.severity == "fault" or self._ground.is_described:
                    yield finding
        yield from self._of_wires(region, entities)
        with contextlib.suppress(FormatError):
            if entities and self._world.region_pair(keys.TILES, region) is None:
                problem = "the region has no tiles, so the game will generate terrain over its entities"
                yield Finding("note", f"entities.{position_text(region)}", problem)

    def _of_wires(self, region: Region, entities: list[Entity]) -> Iterator[Finding]:
        for index, entity in enumerate(entities):
            for end in wire_ends(entity.content):
                with contextlib.suppress(FormatError):
                    if finding := wire_finding(entity.content, end, self._anchored_at):
                        yield finding._replace(place=place_of_entity(region, index, entity))

    def _anchored_at(self, spot: Spot) -> Value:
        return self._anchored_in(region_of_spot(spot)).get(spot)

    def _read_anchored(self, region: Region) -> dict[Spot, Value]:
        sector = self._world.entity_sector(region)
        return by_spot(sector.entities if sector else [])


def region_of_spot(spot: Spot) -> Region:
    """Without wrapping x, since the game looks the far end of a wire up by its exact position."""
    return int(spot[0] // REGION_SIDE), int(spot[1] // REGION_SIDE)


def by_spot(entities: Sequence[Entity]) -> dict[Spot, Value]:
    """The contents of the objects and plants. Where two share a tile, one that takes wires counts."""
    contents = sorted((entity.content for entity in entities), key=takes_wires)
    return {spot: content for content in contents if (spot := spot_of(content))}
