"""Writing a new region, or a copy of one with some chunks replaced."""

from __future__ import annotations

import contextlib
import os
import zlib
from collections.abc import Iterable
from pathlib import Path
from typing import IO, NamedTuple

from sbtool.core.errors import FormatError, RefusedError
from sbtool.core.files.safe_write import Destination, Written, check_destination, write_file
from sbtool.core.files.source import Source
from sbtool.games.minecraft.formats.chunks import StoredChunk, parse_chunk
from sbtool.games.minecraft.formats.region import (
    CHUNK_HEADER,
    EXTERNAL_FLAG,
    HEADER_SECTORS,
    MOST_SECTORS,
    SECTOR,
    SLOTS,
    TABLE,
    Grid,
    Location,
    Region,
    sectors_for,
)


class NoChunk(NamedTuple):
    """An empty slot."""

    timestamp: int = 0


#: A slot, and what it is to hold.
Change = tuple[int, StoredChunk | NoChunk]


def write_region(destination: Destination, changes: Iterable[Change], base: Region | None = None) -> Written:
    """Write `base`, or else an empty region, with `changes`, which are taken one at a time.

    Every other chunk of `base`, sound or damaged, keeps its bytes, its place and its timestamp. Chunks too
    large for a region go to .mcc files beside it, which are written before the region that points to them.
    """
    builder = _Builder(destination, changes, base)
    return write_file(destination, builder.fill, builder.finish)


class _Builder:
    def __init__(self, destination: Destination, changes: Iterable[Change], base: Region | None) -> None:
        self._destination = destination
        self._changes = changes
        self._base = base
        self._grid = Grid.of_file(destination.path.name)
        self._locations = dict(base.locations) if base else {}
        self._timestamps = list(base.timestamps) if base else [0] * SLOTS
        #: The checksum of each new chunk inside the region, and whether it must parse.
        self._expected: dict[int, tuple[int, bool]] = {}
        self._externals: dict[int, StoredChunk] = {}

    def fill(self, file: IO[bytes]) -> None:
        if self._base:
            file.writelines(self._base.source.chunks())
        was_padded = file.tell() % SECTOR == 0
        changed = set()
        for slot, chunk in self._changes:
            self._replace(file, slot, chunk)
            changed.add(slot)
        self._carry_externals(changed)
        # Like the game, leave a region that never held a chunk at zero bytes.
        if file.seek(0, os.SEEK_END) or any(self._timestamps):
            file.write(bytes(-file.tell() % SECTOR if was_padded else 0))
            places = (self._locations.get(slot, Location(0, 0)) for slot in range(SLOTS))
            file.seek(0)
            file.write(TABLE.pack(*(place.sector << 8 | place.sectors for place in places)))
            file.write(TABLE.pack(*self._timestamps))

    def finish(self, written: Source) -> None:
        """Read the new chunks back. Only then are .mcc files touched."""
        region = Region(written)
        for slot, (checksum, opaque) in self._expected.items():
            if zlib.crc32(region.stored(slot).data) != checksum:
                raise FormatError(region.where(slot), None, "it differs from what was written")
            if not opaque:
                region.read(slot)
        for slot, chunk in self._externals.items():
            if not chunk.opaque:
                parse_chunk(chunk.inflate(region.where(slot)), region.where(slot))
        self._write_externals()

    def _replace(self, file: IO[bytes], slot: int, chunk: StoredChunk | NoChunk) -> None:
        freed = self._release(file, slot)
        self._timestamps[slot] = chunk.timestamp
        if isinstance(chunk, NoChunk):
            return
        is_oversized = CHUNK_HEADER.size + len(chunk.data) > MOST_SECTORS * SECTOR
        if is_oversized or (chunk.external and self._external_path(slot)):
            self._add_external(slot, chunk)
            record = CHUNK_HEADER.pack(1, chunk.compression | EXTERNAL_FLAG)
        else:
            self._expected[slot] = zlib.crc32(chunk.data), chunk.opaque
            record = CHUNK_HEADER.pack(len(chunk.data) + 1, chunk.compression) + chunk.data
        sectors = sectors_for(len(record))
        location = freed if freed and freed.sectors == sectors else self._first_gap(sectors)
        self._locations[slot] = location
        file.seek(location.offset)
        file.write(record)

    def _release(self, file: IO[bytes], slot: int) -> Location | None:
        """Empty a slot and wipe its chunk. Gives its sectors, unless damage makes them unsafe to reuse."""
        self._expected.pop(slot, None)
        self._externals.pop(slot, None)
        old = self._locations.pop(slot, None)
        size = file.seek(0, os.SEEK_END)
        if old is None or old.sector < HEADER_SECTORS or old.offset + CHUNK_HEADER.size > size:
            return None
        if any(self._usage()[old.sector : old.span.stop]):
            return None
        if old.span.stop * SECTOR >= size:
            file.truncate(old.offset)
        else:
            file.seek(old.offset)
            length, _ = CHUNK_HEADER.unpack(file.read(CHUNK_HEADER.size))
            file.seek(old.offset)
            file.write(bytes(min(4 + length, old.sectors * SECTOR)))
        return old

    def _first_gap(self, sectors: int) -> Location:
        gap = bytes(sectors)
        return Location((self._usage() + gap).index(gap, HEADER_SECTORS), sectors)

    def _usage(self) -> bytearray:
        """One byte for each sector: whether a chunk claims it."""
        usage = bytearray(max((sum(place) for place in self._locations.values()), default=0) + HEADER_SECTORS)
        for sector, sectors in self._locations.values():
            usage[sector : sector + sectors] = b"\1" * sectors
        return usage

    def _carry_externals(self, changed: set[int]) -> None:
        """A copy of a region needs copies of its .mcc files."""
        if self._base is None:
            return
        for slot in self._base.locations.keys() - changed:
            # A chunk that is already damaged has nothing more to lose.
            with contextlib.suppress(FormatError):
                if self._base.chunk_header(slot)[1] & EXTERNAL_FLAG:
                    self._add_external(slot, self._base.stored(slot)._replace(opaque=True))

    def _external_path(self, slot: int) -> Path | None:
        return self._grid.external_path(None if self._destination.stream else self._destination.path, slot)

    def _add_external(self, slot: int, chunk: StoredChunk) -> None:
        if self._external_path(slot) is None:
            problem = f"{self._grid.label(slot)} needs a .mcc file, which is named after the region"
            raise RefusedError(f"{self._destination.path}: {problem}", "name the output r.X.Z.mca")
        self._externals[slot] = chunk

    def _write_externals(self) -> None:
        with contextlib.ExitStack() as files:
            pending = []
            for slot, chunk in self._externals.items():
                path = self._external_path(slot)
                assert path is not None
                # Naming the old file as the original keeps a backup of it.
                old = files.enter_context(Source.open(path)) if path.is_file() else None
                if old is None or old.read_all() != chunk.data:
                    pending.append((self._destination._replace(path=path, original=old), chunk.data))
                    check_destination(pending[-1][0])
            for destination, data in pending:
                write_file(destination, data)
