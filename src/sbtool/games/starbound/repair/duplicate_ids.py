"""Leaving each unique id to one entity."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from sbtool.core.wording import position_text
from sbtool.games.starbound.formats.records import Record
from sbtool.games.starbound.formats.world.entities import name_of
from sbtool.games.starbound.formats.world.indexing import unique_entries
from sbtool.games.starbound.formats.world.keys import Region
from sbtool.games.starbound.formats.world.spooled import SpooledEntities
from sbtool.games.starbound.formats.world.uniques import UniqueEntry
from sbtool.games.starbound.rules.wires import spot_of


def without_duplicates(
    entities: SpooledEntities, current: set[Region], indexed: list[UniqueEntry]
) -> Iterator[tuple[Region, list[Record], str]]:
    """A region's new records, and what was done, for each copy but the most certain one.

    The caller stores each before it asks for the next. `current` are the regions that are surely up to date.
    """
    places, regions = set(indexed), {entry[:2] for entry in indexed}
    copies = defaultdict(list)
    for entry in entities.uniques():
        copies[entry.id].append(entry)
    for twins in (found for found in copies.values() if len(found) > 1):
        kept = max(twins, key=lambda twin: (twin.region in current, twin in places, twin[:2] in regions))
        twins.remove(kept)
        _, records, fitting = _find(entities, kept)
        original = records[fitting[0]]
        for twin in twins:
            region, records, fitting = _find(entities, twin)
            # Of two on one spot, the first is kept.
            index = fitting[-1]
            record, where = records[index], position_text(kept.region or ())
            what = "{} at {:g},{:g}".format(name_of(record.content) or record.id, *twin.position)
            if _is_same_thing(original, record, region in current):
                del records[index]
                yield region, records, f'{what} was left out: region {where} has it too, as "{twin.id}"'
            else:
                records[index] = record._replace(content={**record.content, "uniqueId": None})
                yield region, records, f'{what} lost its unique id "{twin.id}" to an entity of region {where}'


def _find(entities: SpooledEntities, entry: UniqueEntry) -> tuple[Region, list[Record], list[int]]:
    """The entry's region, its records, and the indexes of those that fit the entry."""
    region = entry.region or (0, 0)
    records = entities.records(region)
    fitting = (
        index for index, record in enumerate(records) if entry in unique_entries(region, [record.content])
    )
    return region, records, list(fitting)


def _is_same_thing(original: Record, twin: Record, is_current: bool) -> bool:
    """Creatures walk. But an object that now stands somewhere else is another, with contents of its own."""
    if (original.id, name_of(original.content)) != (twin.id, name_of(twin.content)):
        return False
    if is_current and spot_of(twin.content):
        return original == twin
    return True
