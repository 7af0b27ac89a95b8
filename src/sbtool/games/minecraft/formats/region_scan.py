"""Finding chunks without the header's help. Each names its own position."""

from __future__ import annotations

import contextlib
from collections import Counter
from typing import NamedTuple

from sbtool.core.errors import FormatError
from sbtool.core.files.source import Source
from sbtool.core.tagged.tags import Array
from sbtool.core.values import Value, dig
from sbtool.games.minecraft.formats.chunks import COMPRESSION_NAMES, StoredChunk, parse_chunk
from sbtool.games.minecraft.formats.region import (
    CHUNK_HEADER,
    HEADER_SECTORS,
    SECTOR,
    Region,
    is_oversized,
    sectors_for,
    slot_of,
)

TERRAIN, ENTITIES, POI = "terrain", "entities", "poi"
#: The locations in 512 bytes, the least that a disk loses at once.
_SLOTS_LOST_TOGETHER = 128


class Whereabouts(NamedTuple):
    """A chunk's own word on which of the three kinds of region it belongs in, and where."""

    content: str | None = None
    position: tuple[int, int] | None = None


def whereabouts(root: Value) -> Whereabouts:
    level = dig(root, "Level") or root
    if position := _pair([dig(level, "xPos"), dig(level, "zPos")]):
        return Whereabouts(TERRAIN, position)
    if position := _pair(_numbers(dig(root, "Position"))):
        return Whereabouts(ENTITIES, position)
    sections = dig(root, "Sections") or dig(root, "Data", "Sections")
    for section in sections.values() if isinstance(sections, dict) else ():
        if block := _pair(_numbers(dig(section, "Records", 0, "pos"))[::2]):
            return Whereabouts(POI, (block[0] >> 4, block[1] >> 4))
    return Whereabouts()


def stored_at(source: Source, sector: int) -> StoredChunk | None:
    """What starts at a sector, if it starts as a chunk does."""
    with contextlib.suppress(FormatError):
        length, method = CHUNK_HEADER.unpack(source.read(sector * SECTOR, CHUNK_HEADER.size))
        if method in COMPRESSION_NAMES and 1 < length <= source.size:
            data = source.read(sector * SECTOR + CHUNK_HEADER.size, length - 1)
            return StoredChunk(method, data, oversized=is_oversized(len(data)))
    return None


def span_at(sector: int, stored: StoredChunk) -> range:
    return range(sector, sector + sectors_for(CHUNK_HEADER.size + len(stored.data)))


def unlisted_slots(region: Region) -> list[int]:
    """The slots whose location is lost, though their timestamp and their terrain are still there.

    Deleting chunks can leave an old copy of a few. So most such slots nearby must have their terrain.
    """
    stamped = set(region.stamped_empty_slots())
    found = stamped & _slots_with_free_terrain(region) if stamped else set()
    wanted, met = (Counter(slot // _SLOTS_LOST_TOGETHER for slot in slots) for slots in (stamped, found))
    lost_groups = {group for group in met if 2 * met[group] >= wanted[group]}
    return sorted(slot for slot in found if slot // _SLOTS_LOST_TOGETHER in lost_groups)


def _slots_with_free_terrain(region: Region) -> set[int]:
    used = {sector for location in region.locations.values() for sector in location.span}
    slots = set()
    for sector in range(HEADER_SECTORS, sectors_for(region.source.size)):
        if sector in used or not (stored := stored_at(region.source, sector)):
            continue
        try:
            content, position = whereabouts(parse_chunk(stored.inflate(""), "").value)
        except FormatError:
            continue
        if content != TERRAIN or position is None:
            # The game empties the slots of entities and points of interest, and leaves their data behind.
            break
        slots.add(slot_of(*position))
        used.update(span_at(sector, stored))
    return slots


def _numbers(value: Value) -> list[int]:
    return list(value.tolist()) if isinstance(value, Array) else []


def _pair(values: list[Value]) -> tuple[int, int] | None:
    is_pair = len(values) == 2 and all(isinstance(value, int) for value in values)
    return (int(values[0]), int(values[1])) if is_pair else None
