"""Taking entities out of a draft and putting them in, and cutting the wires that this leaves loose."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import NamedTuple

from sbtool.core.values import Value
from sbtool.games.starbound.bases import sectors
from sbtool.games.starbound.bases.census import regions_near
from sbtool.games.starbound.bases.draft import WorldDraft, records_in
from sbtool.games.starbound.bases.geometry import TileArea
from sbtool.games.starbound.bases.report import AreaReport
from sbtool.games.starbound.formats.records import Record
from sbtool.games.starbound.formats.world import keys
from sbtool.games.starbound.formats.world.entities import position_of, unique_id_of
from sbtool.games.starbound.formats.world.keys import Region
from sbtool.games.starbound.formats.world.moving import home_of
from sbtool.games.starbound.rules.wires import Spot, WireEnd, spot_of, wire_ends, without_ends


class Removal(NamedTuple):
    #: Where the removed objects and plants were anchored.
    spots: set[Spot]
    #: The unique ids of what was removed, and of what still stands in the area.
    ids: set[str]
    staying_ids: set[str]


def remove_records(draft: WorldDraft, area: TileArea, goes: Callable[[Record], bool]) -> Removal:
    """Remove the entities of the area for which `goes` is true. It is asked once about each."""
    removal = Removal(set(), set(), set())
    for region in regions_near(draft.world, area):
        kept = []
        for record in records_in(draft.world, region):
            is_inside = area.holds(record.content)
            ids = filter(None, [unique_id_of(record.content)])
            if is_inside and goes(record):
                removal.spots.update(filter(None, [spot_of(record.content)]))
                removal.ids.update(ids)
            else:
                kept.append(record)
                removal.staying_ids.update(ids if is_inside else ())
        draft.put_records(region, kept)
    return removal


def add_records(draft: WorldDraft, records: Iterable[Record]) -> None:
    """Add each record to the region where it stands, since the game deletes one listed elsewhere."""
    by_home = defaultdict(list)
    for record in records:
        if home := home_of(position_of(record.content), draft.original.size):
            by_home[home].append(record)
    for region, added in by_home.items():
        if draft.world.region_pair(keys.TILES, region) is None:
            draft.put_tiles(region, sectors.changeable(draft.world, region))
        draft.put_records(region, [*records_in(draft.world, region), *added])


def cut_ends(content: Value, is_loose: Callable[[WireEnd], bool]) -> tuple[Value, list[Spot]]:
    """An entity without its loose wires, and the places that they led to."""
    loose = list(filter(is_loose, wire_ends(content)))
    return without_ends(content, set(loose)) if loose else content, [end.far_spot for end in loose]


def cut_wires_into(draft: WorldDraft, area: TileArea, regions: Iterable[Region], report: AreaReport) -> None:
    """Cut the wires that lead into the area, since one that finds too few outputs stops the world."""
    for region in sorted(regions):
        records = []
        for record in records_in(draft.world, region):
            spot = spot_of(record.content)
            if spot and not area.contains(*spot):
                content, far_spots = cut_ends(record.content, lambda end: area.contains(*end.far_spot))
                report.cut_wires += [(spot, far) for far in far_spots]
                record = record._replace(content=content)
            records.append(record)
        draft.put_records(region, records)
