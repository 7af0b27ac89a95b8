"""A world or ship of any version. Each value is read and decoded when it is asked for."""

from __future__ import annotations

import functools
from collections.abc import Iterator
from typing import TYPE_CHECKING

from sbtool.core.errors import FormatError
from sbtool.games.starbound.formats.btree.header import MODERN, Header
from sbtool.games.starbound.formats.btree.reader import BTree, Pair
from sbtool.games.starbound.formats.records import ReadContent
from sbtool.games.starbound.formats.sbon import SbonReader
from sbtool.games.starbound.formats.world import keys, uniques
from sbtool.games.starbound.formats.world.area import Rect, region_at
from sbtool.games.starbound.formats.world.entities import EntitySector, read_entity_sector
from sbtool.games.starbound.formats.world.keys import Region
from sbtool.games.starbound.formats.world.metadata import Metadata, read_metadata, read_size
from sbtool.games.starbound.formats.world.tile_bytes import TileBytes, read_tile_bytes

if TYPE_CHECKING:
    from sbtool.games.starbound.formats.world.tiles import TileSector

DATABASE_NAME = "World4"


def is_world(header: Header) -> bool:
    return header.key_size == keys.KEY_SIZE and header.name.startswith(("World", "WRLDB"))


class World:
    def __init__(self, tree: BTree) -> None:
        self.tree = tree
        self.is_beta = tree.header.format != MODERN
        self._is_2013 = tree.header.name.startswith("WRLDB")
        self._has_plain_metadata = self._is_2013 or tree.header.name == "World2"

    @functools.cached_property
    def metadata(self) -> Metadata:
        return self.decode_metadata(self.metadata_pair())

    @functools.cached_property
    def size(self) -> tuple[int, int]:
        """Width and height in tiles."""
        return read_size(self.reader(self.metadata_pair()))

    def spawn_region(self) -> Region:
        """The region where players arrive, or the middle one in a world without a spawn."""
        width, height = self.size
        x, y = self.metadata.spawn or (width / 2, height / 2)
        return region_at(x, y, width)

    def tile_sector(self, region: Region) -> TileSector | None:
        pair = self.region_pair(keys.TILES, region)
        return None if pair is None else self.decode_tiles(pair)

    def entity_sector(self, region: Region) -> EntitySector:
        """A region's entities, of which one that is not stored has none."""
        pair = self.region_pair(keys.ENTITIES, region)
        return EntitySector([]) if pair is None else self.decode_entities(pair)

    def iter_tile_sectors(self, rect: Rect | None = None) -> Iterator[tuple[Region, TileSector]]:
        for pair in self.region_pairs(keys.TILES, rect):
            yield keys.region_of(pair.key), self.decode_tiles(pair)

    def region_pair(self, kind: int, region: Region) -> Pair | None:
        return self.tree.get(keys.region_key(kind, region)) if keys.has_key(region) else None

    def region_pairs(self, kind: int, rect: Rect | None = None) -> Iterator[Pair]:
        """The pairs of one key type in key order, for all regions or those that `rect` touches."""
        if rect is None:
            yield from self.tree.with_prefix(bytes([kind]))
        elif rows := rect.region_rows():
            for column in rect.region_columns(self.size[0]):
                first, last = (keys.region_key(kind, (column, row)) for row in (rows[0], rows[-1]))
                yield from self.tree.pairs(first, last + b"\0")

    def chosen_pairs(self, kind: int, region: Region | None, rect: Rect | None) -> Iterator[Pair]:
        """Like `region_pairs`, or only the pair of `region` if one is given."""
        if region is None:
            yield from self.region_pairs(kind, rect)
        elif pair := self.region_pair(kind, region):
            yield pair

    def unknown_pairs(self) -> Iterator[Pair]:
        yield from self.tree.pairs(keys.METADATA_KEY + b"\0", bytes([keys.TILES]))
        yield from self.tree.pairs(bytes([keys.REGION_UNIQUES + 1]))

    def inflate(self, pair: Pair) -> bytes:
        is_plain = self._has_plain_metadata and pair.key == keys.METADATA_KEY
        return pair.value if is_plain else self.tree.inflate(pair)

    def decode_metadata(self, pair: Pair, read_content: ReadContent | None = None) -> Metadata:
        return read_metadata(self.reader(pair), self._is_2013, read_content)

    def decode_tiles(self, pair: Pair) -> TileSector:
        # numpy takes longer to import than most commands take to run.
        from sbtool.games.starbound.formats.world.tiles import tile_sector_of

        return tile_sector_of(self.tile_bytes(pair))

    def tile_bytes(self, pair: Pair) -> TileBytes:
        return read_tile_bytes(self.reader(pair), self._is_2013)

    def decode_entities(self, pair: Pair, read_content: ReadContent | None = None) -> EntitySector:
        return read_entity_sector(self.reader(pair), self._is_2013, read_content)

    def decode_unique_index(self, pair: Pair) -> list[uniques.UniqueEntry]:
        return uniques.read_unique_index(self.reader(pair), has_regions=self.tree.header.name != "World3")

    def decode_region_uniques(self, pair: Pair) -> list[str]:
        return uniques.read_region_uniques(self.reader(pair))

    def metadata_pair(self) -> Pair:
        pair = self.tree.get(keys.METADATA_KEY)
        if pair is None:
            offset = self.tree.header.block_offset(self.tree.root.block)
            raise FormatError(self.tree.source.name, offset, "the world has no metadata (key 0000000000)")
        return pair

    def reader(self, pair: Pair) -> SbonReader:
        return SbonReader(self.inflate(pair), f"{self.tree.place_of(pair.key)}, inflated")
