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
    for duplicates in (found for found in copies.values() if len(found) > 1):
        kept = max(
            duplicates,
            key=lambda duplicate: (
                duplicate.region in current,
                duplicate in places,
                duplicate[:2] in regions,
            ),
        )
        duplicates.remove(kept)
        _, records, fitting = _find(entities, kept)
        original = records[fitting[0]]
        for duplicate in duplicates:
            region, records, fitting = _find(entities, duplicate)
            # Of two on one spot, the first is kept.
            index = fitting[-1]
            record, where = records[index], position_text(kept.region or ())
            what = "{} at {:g},{:g}".format(name_of(record.content) or record.id, *duplicate.position)
            if _is_same_thing(original, record, region in current):
                del records[index]
                yield region, records, f'{what} was left out: region {where} has it too, as "{duplicate.id}"'
            else:
                records[index] = record._replace(content={**record.content, "uniqueId": None})
                yield (
                    region,
                    records,
                    f'{what} lost its unique id "{duplicate.id}" to an entity of region {where}',
                )


def _find(entities: SpooledEntities, entry: UniqueEntry) -> tuple[Region, list[Record], list[int]]:
    """The entry's region, its records, and the indexes of those that fit the entry."""
    region = entry.region or (0, 0)
    records = entities.records(region)
    fitting = (
        index for index, record in enumerate(records) if entry in unique_entries(region, [record.content])
    )
    return region, records, list(fitting)


def _is_same_thing(original: Record, duplicate: Record, is_current: bool) -> bool:
    """Whether two records are one entity. Creatures walk, but an object elsewhere is another."""
    if (original.id, name_of(original.content)) != (duplicate.id, name_of(duplicate.content)):
        return False
    if is_current and spot_of(duplicate.content):
        return original == duplicate
    return True
