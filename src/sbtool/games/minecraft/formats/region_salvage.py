"""Finding the chunks of a damaged region. Each names its own position, so it needs no header."""

from __future__ import annotations

import contextlib
import time
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from typing import NamedTuple

from sbtool.core.binary import compression, gzip_file
from sbtool.core.errors import FormatError, LimitError
from sbtool.core.values import Value, dig
from sbtool.games.minecraft.formats.chunks import GZIP, ZLIB, CustomCompressionError, StoredChunk, parse_chunk
from sbtool.games.minecraft.formats.region import (
    CHUNK_HEADER,
    HEADER_SECTORS,
    HEADER_SIZE,
    MOST_SECTORS,
    SECTOR,
    SIDE,
    SLOTS,
    Grid,
    Region,
    is_oversized,
    sectors_for,
    slot_of,
)
from sbtool.games.minecraft.formats.region_scan import (
    POI,
    TERRAIN,
    span_at,
    stored_at,
    unlisted_slots,
    whereabouts,
)

_STREAM_STARTS = {b"\x78": (ZLIB, compression.inflate_stream), b"\x1f": (GZIP, gzip_file.unpack)}


class SalvagedChunk(NamedTuple):
    """A chunk that parses, or that is none of our business to parse."""

    stored: StoredChunk
    #: The sectors that it fills.
    span: range
    #: Its own word on where it is, and on which of the three kinds of region it belongs in.
    position: tuple[int, int] | None = None
    content: str | None = None
    #: The game tick of its last save.
    last_update: int = 0
    #: The first rule of the game that it breaks.
    fault: str | None = None
    #: Whether it has an entity whose position or health is not a number.
    has_lost_numbers: bool = False
    is_certain: bool = True


class RegionSalvage:
    def __init__(
        self, region: Region, judge: Callable[[Value], tuple[str | None, bool]] = lambda root: (None, False)
    ) -> None:
        """`judge` gives the `fault` and `has_lost_numbers` of each chunk, whose tags are not kept."""
        self._judge = judge
        self._region = region
        self.name = region.source.name
        #: The best copy for each slot.
        self.chunks: dict[int, SalvagedChunk] = {}
        self._strays: list[SalvagedChunk] = []
        self._kept_data: dict[bytes, bytes] = {}
        self._covered = bytearray(sectors_for(region.source.size))
        self._covered[:HEADER_SECTORS] = b"\1" * len(self._covered[:HEADER_SECTORS])
        for slot in region.locations:
            self._read_slot(slot)
        self._strays += self._scan()
        everything = [*self.chunks.values(), *self._strays]
        self.has_chunks = bool(everything)
        self.content = next((found.content for found in everything if found.content), None)
        places = Counter((x // SIDE, z // SIDE) for x, z in filter(None, (f.position for f in everything)))
        # Between places with as many chunks, the file's name decides.
        self.grid = Grid(
            max(places, key=lambda p: (places[p], p == region.grid.origin), default=region.grid.origin)
        )
        self._drop_foreigners()
        self.lost_header = self._is_header_lost()
        #: The slots that are known to have had a chunk, and no longer lead to it.
        self.damaged_slots = set() if self.lost_header else region.locations.keys() - self.chunks.keys()
        #: Whether a chunk can be gone with nothing left to name it.
        self.may_hide_losses = self.lost_header and (0 in self._covered or region.source.size % SECTOR > 0)
        self._place_strays()

    def timestamp(self, slot: int) -> int:
        stamp = self._region.timestamps[slot]
        return stamp if not self.lost_header or stamp <= time.time() else 0

    def discard_all(self) -> None:
        """Go on as if nothing were left of the file."""
        self.chunks, self.damaged_slots, self.lost_header = {}, set(), True

    def _read_slot(self, slot: int) -> None:
        region = self._region
        span = region.locations[slot].span
        try:
            stored = region.stored(slot)
            found = self._identify(stored, region.inflate(slot, stored), span)
        except (CustomCompressionError, LimitError):
            found = SalvagedChunk(StoredChunk(0, b""), span)
            with contextlib.suppress(FormatError):
                self._keep(slot, found._replace(stored=region.stored(slot)._replace(opaque=True)))
            return
        except FormatError:
            found = None
        if found is None or slot in region.short_slots:
            # The stream may be whole, and only its length or its id wrong.
            found = self._read_stream(span.start) if span.start >= HEADER_SECTORS else None
        if found and (found.position is None or slot_of(*found.position) == slot):
            self._keep(slot, found)

    def _drop_foreigners(self) -> None:
        """Drop the chunks that are in the right slot, but of another region than the rest."""
        for slot, found in list(self.chunks.items()):
            if found.position and found.content != POI and not self.grid.has(found.position, slot):
                del self.chunks[slot]

    def _keep(self, slot: int, found: SalvagedChunk) -> None:
        # Every slot may point to the same megabyte.
        data = self._kept_data.setdefault(found.stored.data, found.stored.data)
        stored = found.stored._replace(data=data, timestamp=self._region.timestamps[slot])
        self.chunks[slot] = found._replace(stored=stored)
        self._cover(found.span)

    def _cover(self, span: range) -> None:
        self._covered[span.start : span.stop] = b"\1" * len(self._covered[span.start : span.stop])

    def _scan(self) -> Iterator[SalvagedChunk]:
        for sector, is_covered in enumerate(self._covered):
            if not is_covered and (found := self._read_sized(sector) or self._read_stream(sector)):
                self._cover(found.span)
                yield found

    def _identify(self, stored: StoredChunk, payload: bytes, span: range) -> SalvagedChunk:
        root = parse_chunk(payload, "chunk").value
        content, position = whereabouts(root)
        tick = dig(dig(root, "Level") or root, "LastUpdate")
        last_update = tick if isinstance(tick, int) else 0
        # Only a chunk that is too large for the region keeps a file of its own.
        stored = stored._replace(external=stored.external and is_oversized(len(stored.data)))
        return SalvagedChunk(stored, span, position, content, last_update, *self._judge(root))

    def _read_sized(self, sector: int) -> SalvagedChunk | None:
        with contextlib.suppress(FormatError):
            if stored := stored_at(self._region.source, sector):
                return self._identify(stored, stored.inflate(self.name), span_at(sector, stored))
        return None

    def _read_stream(self, sector: int) -> SalvagedChunk | None:
        """A zlib or gzip chunk, whatever the five bytes before it say."""
        source, start = self._region.source, sector * SECTOR + CHUNK_HEADER.size
        with contextlib.suppress(FormatError, KeyError):
            method, inflate = _STREAM_STARTS[source.read(start, 1)]
            data, left = b"", source.size - start
            while len(data) < left:
                # An oversized chunk goes on past the first megabyte.
                data = source.read(start, min(max(MOST_SECTORS * SECTOR, 4 * len(data)), left))
                payload, trailing, is_complete = inflate(data, self.name)
                if is_complete:
                    size = len(data) - len(trailing)
                    stored = StoredChunk(method, data[:size], oversized=is_oversized(size))
                    return self._identify(stored, payload, span_at(sector, stored))
        return None

    def _is_header_lost(self) -> bool:
        region = self._region
        if region.locations:
            # No region grows this far, but nearly all random locations point there.
            junk = sum(location.sector > SLOTS * 2 * MOST_SECTORS for location in region.locations.values())
            return 2 * junk > len(region.locations) and junk > HEADER_SECTORS
        if 0 < region.source.size < HEADER_SIZE:
            return True
        return bool(self._strays) and not any(region.timestamps)

    def _place_strays(self) -> None:
        copies = defaultdict(list)
        for found in self._strays:
            if found.position and (found.position[0] // SIDE, found.position[1] // SIDE) == self.grid.origin:
                copies[slot_of(*found.position)].append(found)
        # In a region without other damage, a slot may well have been emptied on purpose.
        unlisted = self._region.stamped_empty_slots() if self.damaged_slots else unlisted_slots(self._region)
        for slot in copies.keys() - self.chunks.keys():
            *older, best = sorted(copies[slot], key=lambda found: (found.last_update, found.span.start))
            # The game empties the slots of entities and points of interest, and leaves their data behind.
            is_terrain = best.content == TERRAIN
            if self.lost_header or slot in self.damaged_slots or (is_terrain and slot in unlisted):
                is_newest = not older or older[-1].last_update < best.last_update
                is_certain = self.lost_header and not self.may_hide_losses and is_terrain and is_newest
                stored = best.stored._replace(timestamp=self.timestamp(slot))
                self.chunks[slot] = best._replace(stored=stored, is_certain=is_certain)
