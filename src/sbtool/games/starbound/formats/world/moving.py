"""Storing each entity in the region where it stands, as the game needs it."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import NamedTuple

from sbtool.core.wording import position_text
from sbtool.games.starbound.formats.records import Record
from sbtool.games.starbound.formats.world.area import are_neighbours, region_at
from sbtool.games.starbound.formats.world.entities import name_of, position_of
from sbtool.games.starbound.formats.world.keys import Region, has_key


class Move(NamedTuple):
    record: Record
    origin: Region
    home: Region

    def __str__(self) -> str:
        name = name_of(self.record.content) or self.record.id
        regions = f"listed in region {position_text(self.origin)} but stands in {position_text(self.home)}"
        return f"Moved the record of {name}, which was {regions}"


def home_of(position: list[float] | None, size: tuple[int, int]) -> Region | None:
    """The region of a position, or None outside the world."""
    if position is None or not 0 <= position[1] < size[1]:
        return None
    home = region_at(position[0], position[1], size[0])
    return home if has_key(home) else None


def is_stray(region: Region, position: list[float] | None, size: tuple[int, int]) -> bool:
    return home_of(position, size) not in (None, region)


def is_harmless_stray(region: Region, position: list[float] | None, size: tuple[int, int]) -> bool:
    """Whether an entity stands in a region next to its own, which the game mends by itself."""
    home = home_of(position, size)
    return home is not None and home != region and are_neighbours(region, home, size[0])


def moved_home(
    regions: Mapping[Region, list[Record]],
    size: tuple[int, int],
    load: Callable[[Region], list[Record]],
    stays: Callable[[Region, Record], bool] = lambda region, record: False,
) -> tuple[dict[Region, list[Record]], list[Move]]:
    """The new list of each region that a record leaves or enters, and the moves.

    `load` gives the records of a region that is not among `regions`. No list is changed in place.
    """
    changed, moves = {}, []
    for region, records in regions.items():
        kept = []
        for record in records:
            home = home_of(position_of(record.content), size)
            if home is None or home == region or stays(region, record):
                kept.append(record)
            else:
                moves.append(Move(record, region, home))
        if len(kept) < len(records):
            changed[region] = kept
    for record, _, home in moves:
        if home not in changed:
            changed[home] = list(regions[home] if home in regions else load(home))
        changed[home].append(record)
    return changed, moves
