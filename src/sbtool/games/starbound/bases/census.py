"""One pass over a world's entities, for what ties an area to the rest. The indexes may be stale."""

from __future__ import annotations

import contextlib
import re
from collections.abc import Iterator
from typing import NamedTuple

from sbtool.core.errors import FormatError
from sbtool.games.starbound.bases.draft import records_in
from sbtool.games.starbound.bases.geometry import TileArea
from sbtool.games.starbound.formats.records import Record
from sbtool.games.starbound.formats.world import keys
from sbtool.games.starbound.formats.world.area import REGION_SIDE
from sbtool.games.starbound.formats.world.entities import unique_id_of
from sbtool.games.starbound.formats.world.keys import Region
from sbtool.games.starbound.formats.world.reader import World
from sbtool.games.starbound.rules.wires import wire_ends

# In binary JSON: a unique id that is a string, or a list of connections that is not empty.
_HAS_TIES = re.compile(rb"uniqueId\x05|connections\x06[^\0]")


class EntityCensus(NamedTuple):
    #: The unique ids of the entities outside the area.
    ids: set[str]
    #: The regions with an object outside the area that has a wire into it.
    wired: set[Region]

    @classmethod
    def around(cls, world: World, area: TileArea) -> EntityCensus:
        census = cls(set(), set())
        for region, record in _tied_records(world):
            if not area.holds(record.content):
                census.ids.update(filter(None, [unique_id_of(record.content)]))
                if any(area.contains(*end.far_spot) for end in wire_ends(record.content)):
                    census.wired.add(region)
        return census


def regions_near(world: World, area: TileArea) -> list[Region]:
    """The regions that may list an entity of the area, which can stand one region from its list."""
    own = set(area.regions())
    regions = []
    for pair in world.region_pairs(keys.ENTITIES, area.rect.grown(REGION_SIDE)):
        region = keys.region_of(pair.key)
        with contextlib.suppress(FormatError):
            if region in own or any(area.holds(one.content) for one in world.decode_entities(pair).entities):
                regions.append(region)
    return regions


def records_within(world: World, area: TileArea) -> Iterator[list[Record]]:
    """The entities that stand in an area, a region at a time."""
    for region in regions_near(world, area):
        yield [record for record in records_in(world, region) if area.holds(record.content)]


def _tied_records(world: World) -> Iterator[tuple[Region, Record]]:
    for pair in world.region_pairs(keys.ENTITIES):
        # A damaged region elsewhere is no obstacle, and keeps its bytes.
        with contextlib.suppress(FormatError):
            if _HAS_TIES.search(world.inflate(pair)):
                region = keys.region_of(pair.key)
                yield from ((region, record) for record in world.decode_entities(pair).records)
