"""A world with changes that are not written yet. They wait in a spool, so that memory stays flat."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator, Mapping
from typing import Self

from sbtool.core.errors import FormatError
from sbtool.core.files.safe_write import Destination, Written
from sbtool.documents.rules import refuse_faults
from sbtool.games.starbound.bases.sectors import changeable
from sbtool.games.starbound.formats.btree.edit import ChangedTree, compress, rewrite
from sbtool.games.starbound.formats.btree.spool import PairSpool
from sbtool.games.starbound.formats.btree.writer import require_writable
from sbtool.games.starbound.formats.records import Record
from sbtool.games.starbound.formats.world import keys
from sbtool.games.starbound.formats.world.entities import encode_entity_sector
from sbtool.games.starbound.formats.world.indexing import index_changes
from sbtool.games.starbound.formats.world.keys import Region
from sbtool.games.starbound.formats.world.reader import World
from sbtool.games.starbound.formats.world.tiles import TileSector, encode_tile_sector
from sbtool.games.starbound.rules.changes import judge_changes

_SPOOLED_IN_MEMORY = 1 << 20


class _Changes(Mapping[bytes, bytes | None]):
    def __init__(self, spool: PairSpool) -> None:
        self._spool = spool
        self._has_value: dict[bytes, bool] = {}

    def put(self, key: bytes, value: bytes | None) -> None:
        self._has_value[key] = value is not None
        if value is not None:
            self._spool.put(key, value)

    def forget(self, key: bytes) -> None:
        self._has_value.pop(key, None)

    def __getitem__(self, key: bytes) -> bytes | None:
        return self._spool.get(key) if self._has_value[key] else None

    def __contains__(self, key: object) -> bool:
        return key in self._has_value

    def __iter__(self) -> Iterator[bytes]:
        return iter(self._has_value)

    def __len__(self) -> int:
        return len(self._has_value)


class WorldDraft:
    """A world's unwritten changes.

    `world` reads as the result will. A value that ends up as it was keeps its stored bytes.
    """

    def __init__(self, original: World) -> None:
        self.name = original.tree.source.name
        require_writable(original.tree.header.format, self.name)
        self.original = original
        self._spool = PairSpool(_SPOOLED_IN_MEMORY)
        self.changes = _Changes(self._spool)
        self.world = World(ChangedTree(original.tree, self.changes))
        #: What the user should know of the result.
        self.warnings: list[str] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._spool.__exit__()

    def put(self, key: bytes, stored: bytes | None) -> None:
        """Set a value as it is stored, or remove it with None."""
        old = self.original.tree.get(key)
        if stored == (old.value if old else None):
            self.changes.forget(key)
        else:
            self.changes.put(key, stored)

    def drop_if_damaged(self, region: Region) -> None:
        """Remove each half of a region that the game could not load."""
        for kind, read in (keys.TILES, changeable), (keys.ENTITIES, records_in):
            try:
                read(self.original, region)
            except FormatError:
                self.put(keys.region_key(kind, region), None)

    def put_tiles(self, region: Region, sector: TileSector) -> None:
        self._put_inflated(keys.region_key(keys.TILES, region), encode_tile_sector(sector))

    def put_records(self, region: Region, records: list[Record]) -> None:
        old = self.world.entity_sector(region)
        if records or self.world.region_pair(keys.ENTITIES, region):
            data = encode_entity_sector(records, old.trailing)
            self._put_inflated(keys.region_key(keys.ENTITIES, region), data)

    def changed_regions(self, kind: int) -> list[Region]:
        return sorted(keys.region_of(key) for key in self.changes if key[0] == kind)

    def update_indexes(self) -> None:
        """Make the unique id indexes follow the entities."""
        regions = self.changed_regions(keys.ENTITIES)
        entities = ((region, records_in(self.world, region)) for region in regions)
        for key, stored in index_changes(self.original, entities).items():
            self.put(key, stored)

    def judge(self) -> None:
        """Refuse the faults that the changes add, and warn of the notes."""
        faults, notes = judge_changes(self.original, self.changes)
        refuse_faults(self.name, faults)
        self.warnings += notes

    def write(self, destination: Destination) -> Written:
        return rewrite(self.original.tree, self.changes, destination)

    def _put_inflated(self, key: bytes, data: bytes) -> None:
        old = self.original.tree.get(key)
        with contextlib.suppress(FormatError):
            if old and self.original.inflate(old) == data:
                self.changes.forget(key)
                return
        self.changes.put(key, compress(data))


def records_in(world: World, region: Region) -> list[Record]:
    return world.entity_sector(region).records
