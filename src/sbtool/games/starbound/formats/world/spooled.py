"""The entities of a world that is being put together, which can still be changed before it is written."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterable

from sbtool.core.binary.compression import inflate
from sbtool.core.errors import FormatError
from sbtool.games.starbound.formats.btree.edit import compress
from sbtool.games.starbound.formats.btree.spool import PairSpool
from sbtool.games.starbound.formats.records import Record
from sbtool.games.starbound.formats.sbon import SbonReader
from sbtool.games.starbound.formats.world import keys
from sbtool.games.starbound.formats.world.entities import (
    EntitySector,
    encode_entity_sector,
    read_entity_sector,
)
from sbtool.games.starbound.formats.world.indexing import unique_entries
from sbtool.games.starbound.formats.world.keys import Region
from sbtool.games.starbound.formats.world.moving import Move, moved_home
from sbtool.games.starbound.formats.world.uniques import UniqueEntry


class SpooledEntities:
    def __init__(self, spool: PairSpool) -> None:
        self._spool = spool
        self._uniques: dict[Region, list[UniqueEntry]] = {}

    def add(self, region: Region, stored: bytes, records: list[Record]) -> None:
        """Store a region's entities. `records` are what `stored` holds."""
        self.put(region, stored, unique_entries(region, [record.content for record in records]))

    def put(self, region: Region, stored: bytes, uniques: list[UniqueEntry]) -> None:
        self._spool.put(keys.region_key(keys.ENTITIES, region), stored)
        self._uniques.pop(region, None)
        if uniques:
            self._uniques[region] = uniques

    def replace(self, region: Region, records: list[Record]) -> None:
        self.add(region, compress(encode_entity_sector(records, self._sector(region).trailing)), records)

    def records(self, region: Region) -> list[Record]:
        return self._sector(region).records

    def uniques(self) -> list[UniqueEntry]:
        return [entry for entries in self._uniques.values() for entry in entries]

    def uniques_of(self, region: Region) -> list[UniqueEntry]:
        return self._uniques.get(region, [])

    def move_home(
        self,
        regions: Iterable[Region],
        size: tuple[int, int],
        stays: Callable[[Region, Record], bool],
        skip_damaged: bool = False,
    ) -> list[Move]:
        """Move each record of these regions to where it stands.

        With `skip_damaged`, a region stays as it is if it, or one that it sends a record to, cannot be read.
        """
        # Many regions may send records to one, which is still read and written only once.
        arriving: dict[Region, list[Record]] = {}

        def none_yet(home: Region) -> list[Record]:
            if home not in arriving:
                self.records(home)
            return []

        moves = []
        for region in regions:
            with contextlib.suppress(FormatError) if skip_damaged else contextlib.nullcontext():
                changed, found = moved_home({region: self.records(region)}, size, none_yet, stays)
                if found:
                    self.replace(region, changed.pop(region))
                for home, records in changed.items():
                    arriving.setdefault(home, []).extend(records)
                moves += found
        for home, records in arriving.items():
            self.replace(home, [*self.records(home), *records])
        return moves

    def _sector(self, region: Region) -> EntitySector:
        key = keys.region_key(keys.ENTITIES, region) if keys.has_key(region) else b""
        stored, place = self._spool.get(key), f"key {key.hex()}"
        return (
            read_entity_sector(SbonReader(inflate(stored, place, 0), place)) if stored else EntitySector([])
        )
