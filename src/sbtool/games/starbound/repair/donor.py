"""Telling from the tiles whether borrowed metadata fits a world whose own is lost."""

from __future__ import annotations

import contextlib
import statistics
from collections.abc import Iterator

import numpy as np

from sbtool.core.errors import FormatError
from sbtool.core.values import Value, dig
from sbtool.core.wording import count_text
from sbtool.games.starbound.formats.btree.reader import Pair
from sbtool.games.starbound.formats.records import Record
from sbtool.games.starbound.formats.world import keys
from sbtool.games.starbound.formats.world.area import REGION_SIDE, regions_across
from sbtool.games.starbound.formats.world.keys import Region
from sbtool.games.starbound.formats.world.metadata import Metadata, list_at, world_facts
from sbtool.games.starbound.formats.world.tile_layouts import COMPLETE_GENERATION, EMPTY_MATERIAL
from sbtool.games.starbound.formats.world.tiles import TileSector
from sbtool.games.starbound.repair.damaged_database import DamagedDatabase
from sbtool.games.starbound.rules.tiles import STRUCTURE
from sbtool.games.starbound.rules.wires import Spot, spot_of

# The surfaces of planets of one size lie at one height, give or take their hills.
_HILLS = 100
# Two hulls of one level differ only in the blocks that the owners have set into them.
_HULL_TOLERANCE = 0.05
# The first levels share a hull, and differ in their boosters and the like. A player may have moved a few.
_MOVED_FITTINGS = 1 / 3


class WorldOutline:
    """What the tiles of a world show of its size, or of its hull."""

    def __init__(self) -> None:
        self.regions: set[Region] = set()
        #: The rows in which the world's first column is complete, so that the last one is stored too.
        self.seam_rows: set[int] = set()
        self.hull_tiles = 0
        #: The objects of a ship, by name and place.
        self.fittings: set[tuple[str, Spot | None]] = set()
        self._horizons: list[int] = []

    @classmethod
    def of(cls, damaged: DamagedDatabase) -> WorldOutline:
        outline = cls()
        for key, value, _, _ in damaged.unparsed_choices():
            if damaged.world and value and key[0] == keys.TILES:
                with contextlib.suppress(FormatError):
                    outline.add(keys.region_of(key), damaged.world.decode_tiles(Pair(key, value, 0)))
        return outline

    def add(self, region: Region, sector: TileSector) -> None:
        self.regions.add(region)
        if region[0] == 0 and sector.generation_level == COMPLETE_GENERATION:
            self.seam_rows.add(region[1])
        back = sector.tiles["background_material"]
        self.hull_tiles += int(np.count_nonzero(back == STRUCTURE))
        if (back[-REGION_SIDE:] == EMPTY_MATERIAL).all() and (back[:REGION_SIDE] < STRUCTURE).all():
            self._horizons.append(region[1] * REGION_SIDE + REGION_SIDE // 2)

    def add_entities(self, records: list[Record]) -> None:
        if self.hull_tiles:
            self.fittings.update((str(dig(each.content, "name")), spot_of(each.content)) for each in records)

    @property
    def surface(self) -> int | None:
        return statistics.median_low(self._horizons) if self._horizons else None


def misfits(own: WorldOutline, donor: WorldOutline, metadata: Metadata) -> Iterator[str]:
    """The ways in which a donor, whose `metadata` this is, does not fit the world."""
    facts = world_facts(metadata.record.content)
    if size_misfit := _size_misfit(own, donor, metadata, facts["kind"] == "planet"):
        yield size_misfit
    if facts["kind"] == "ship" and (sign := _hull_misfit(own, donor, metadata.record.content)):
        yield (
            f"it is of ship level {facts['ship_level']}, and this ship seems of another level or species "
            f"({sign}); the game would draw and upgrade the wrong hull"
        )


def _hull_misfit(own: WorldOutline, donor: WorldOutline, content: Value) -> str | None:
    if abs(own.hull_tiles - donor.hull_tiles) > _HULL_TOLERANCE * donor.hull_tiles:
        return f"its hull has {count_text(own.hull_tiles, 'tile')}, not {donor.hull_tiles:,}"
    fixed = [each for each in list_at(content, "centralStructure", "objects") if not dig(each, "residual")]
    wanted = {(str(dig(each, "name")), spot_of({"tilePosition": dig(each, "position")})) for each in fixed}
    if (missing := len(wanted - own.fittings)) > _MOVED_FITTINGS * len(wanted):
        return f"it lacks {missing} of that level's {len(wanted)} fixed objects"
    return None


def _size_misfit(own: WorldOutline, donor: WorldOutline, metadata: Metadata, is_planet: bool) -> str | None:
    size = f"{metadata.width} by {metadata.height} tiles"
    columns, rows = regions_across(metadata.width), regions_across(metadata.height)
    if outside := sum(x >= columns or y >= rows for x, y in own.regions):
        return f"{outside} regions lie outside its {size}; try a donor of a larger size"
    if own.seam_rows and not any((columns - 1, row) in own.regions for row in own.seam_rows):
        return f"this world wraps around before its {size} end; try a donor of a smaller size"
    if is_planet and own.surface and donor.surface and abs(own.surface - donor.surface) > _HILLS:
        return (
            f"its surface is near y {donor.surface}, and this world's near y {own.surface}; "
            f"try a donor of another size than {size}"
        )
    return None
