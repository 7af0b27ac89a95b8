"""Building a world from its dump."""

from __future__ import annotations

from typing import Literal, NamedTuple

from sbtool.core.errors import EncodeError
from sbtool.core.files.safe_write import Destination, Verifier, Written
from sbtool.core.files.source import Source
from sbtool.core.json.fields import (
    U32_MAX,
    at,
    convert_items,
    expect,
    expect_hex,
    expect_int,
    expect_items,
    expect_object,
    optional_bytes,
    read_from,
)
from sbtool.core.json.stream import iter_members
from sbtool.core.values import Value
from sbtool.core.wording import position_text
from sbtool.games.starbound.formats.btree.edit import compress
from sbtool.games.starbound.formats.btree.json_form import shape_from_json, spool_pairs
from sbtool.games.starbound.formats.btree.spool import PairSpool
from sbtool.games.starbound.formats.btree.writer import require_writable, write_database
from sbtool.games.starbound.formats.records import Record, records_from_json
from sbtool.games.starbound.formats.world import keys
from sbtool.games.starbound.formats.world.area import REGION_SIDE
from sbtool.games.starbound.formats.world.dump import DUMP_VERSION
from sbtool.games.starbound.formats.world.entities import encode_entity_sector, position_of
from sbtool.games.starbound.formats.world.indexing import UniqueIndexes
from sbtool.games.starbound.formats.world.keys import Region
from sbtool.games.starbound.formats.world.metadata import encode_metadata
from sbtool.games.starbound.formats.world.moving import Move, is_harmless_stray
from sbtool.games.starbound.formats.world.reader import DATABASE_NAME
from sbtool.games.starbound.formats.world.spooled import SpooledEntities
from sbtool.games.starbound.formats.world.tile_layouts import COMPLETE_GENERATION, CURRENT_VERSION
from sbtool.games.starbound.formats.world.tiles import encode_tile_sector
from sbtool.games.starbound.formats.world.tiles_json import tiles_from_json
from sbtool.games.starbound.formats.world.uniques import (
    UniqueEntry,
    encode_region_uniques,
    encode_unique_index,
)

_REQUIRED = ("width", "height", "metadata", "regions")
_OPTIONAL = (
    "dump_version",
    "format",
    "name",
    "key_size",
    "block_size",
    "unique_index",
    "unique_entities",
    "other_pairs",
)
_REGION_REQUIRED = ("x", "y", "tiles", "entities")
_REGION_OPTIONAL = (
    "generation_level",
    "tile_version",
    "tiles_trailing",
    "entities_trailing",
    "unique_ids",
    "strays",
)
_FIXED = {"name": DATABASE_NAME, "key_size": keys.KEY_SIZE}


#: Which records go to the region where they stand: those whose position was edited since the dump, and for
#: "all" also those that the game would delete.
Moving = Literal["none", "edited", "all"]


class Built(NamedTuple):
    written: Written
    regions: int
    moves: list[Move]


def build_world(
    text: Source, destination: Destination, moving: Moving = "none", inspect: Verifier | None = None
) -> Built:
    """Build the world that `text` is the dump of. `inspect` may refuse the result."""
    members = {}
    with read_from(text.name), PairSpool() as spool:
        builder = _Builder(spool)
        for key, value in iter_members(text, streamed="regions"):
            _refuse_early(key, value, text.name)
            members[key] = value
            if key == "regions":
                builder.add_regions(value)
        expect_object(members, _REQUIRED, _OPTIONAL)
        moves = [] if moving == "none" else builder.move_home(_size(members), moving)
        builder.add_the_rest(members)
        shape = shape_from_json(_FIXED | members, text.name)
        written = write_database(destination, shape, spool, inspect)
    return Built(written, len(builder.regions), moves)


def _refuse_early(key: str, value: Value, file_name: str) -> None:
    if key == "only":
        raise EncodeError(
            "this dump was made with --only, so parts of the world are missing", "dump all of it"
        )
    if key == "pairs":
        raise EncodeError("this is the dump of a database", "`sbtool btree build` reads it")
    if key == "dump_version" and value != DUMP_VERSION:
        raise EncodeError(f"dump version {value} is unknown", "a newer sbtool made this dump; upgrade")
    if key == "format":
        require_writable(str(value), file_name)
    if key in _FIXED and value != _FIXED[key]:
        raise EncodeError(f"must be {_FIXED[key]}, or the game will not open the world").inside(key)


class _Builder:
    def __init__(self, spool: PairSpool) -> None:
        self._spool = spool
        self._entities = SpooledEntities(spool)
        self._region_uniques: dict[Region, list[str]] = {}
        # The regions whose entities may stand elsewhere, with the positions that the dump excuses.
        self._maybe_astray: dict[Region, list[Value]] = {}
        self.regions: set[Region] = set()

    def add_regions(self, regions: Value) -> None:
        with at("regions"):
            for index, region in enumerate(expect_items(regions)):
                with at(index):
                    self._add_region(expect_object(region, _REGION_REQUIRED, _REGION_OPTIONAL))

    def add_the_rest(self, members: dict[str, Value]) -> None:
        width, height = _size(members)
        with at("metadata"):
            record = Record.from_json(members["metadata"])
            self._add(keys.METADATA_KEY, encode_metadata(width, height, record))
        with at("other_pairs"):
            self._add_other_pairs(members.get("other_pairs", []))
        with at("unique_index"):
            index = _index_from_json(members.get("unique_index", []))
        self._add_indexes(index, _entities_when_dumped(members, index))

    def move_home(self, size: tuple[int, int], moving: Moving) -> list[Move]:
        def stays(region: Region, record: Record) -> bool:
            position = position_of(record.content)
            may_stay = moving == "edited" or is_harmless_stray(region, position, size)
            return may_stay and position in self._maybe_astray[region]

        moves = self._entities.move_home(self._maybe_astray, size, stays)
        self.regions.update(move.home for move in moves)
        return moves

    def _add_region(self, members: dict[str, Value]) -> None:
        region = _integer(members, "x", 0, keys.MAX_REGION), _integer(members, "y", 0, keys.MAX_REGION)
        if region in self.regions:
            raise EncodeError(f"region {position_text(region)} appears twice")
        self.regions.add(region)
        if members["tiles"] is not None:
            self._add_tiles(region, members)
        if members["entities"] is not None:
            self._add_entities(region, members)
        if members.get("unique_ids") is not None:
            with at("unique_ids"):
                ids = expect(members["unique_ids"], list)
                self._region_uniques[region] = [expect(unique_id, str) for unique_id in ids]

    def _add_tiles(self, region: Region, members: dict[str, Value]) -> None:
        level = _integer(members, "generation_level", 0, U32_MAX, COMPLETE_GENERATION)
        version = _integer(members, "tile_version", 0, U32_MAX, CURRENT_VERSION)
        trailing = optional_bytes(members, "tiles_trailing")
        with at("tiles"):
            sector = tiles_from_json(members["tiles"], level, version, trailing)
        self._add(keys.region_key(keys.TILES, region), encode_tile_sector(sector))

    def _add_entities(self, region: Region, members: dict[str, Value]) -> None:
        trailing = optional_bytes(members, "entities_trailing")
        with at("entities"):
            records = records_from_json(members["entities"])
            self._entities.add(region, compress(encode_entity_sector(records, trailing)), records)
        with at("strays"):
            excused = expect(members.get("strays", []), list)
        positions = filter(None, (position_of(record.content) for record in records))
        # x may yet wrap into this region, but the world's width can come after the regions.
        if any((x // REGION_SIDE, y // REGION_SIDE) != region for x, y in positions):
            self._maybe_astray[region] = excused

    def _add_other_pairs(self, pairs: Value) -> None:
        spool_pairs(pairs, self._spool)
        for index, pair in enumerate(pairs):
            key = expect_hex(pair["key"])
            if len(key) == keys.KEY_SIZE and (meaning := keys.explain(key)):
                raise EncodeError(f"key {key.hex()} is not unknown: {meaning}").inside(index)

    def _add_indexes(self, index: dict[bytes, list[UniqueEntry]], before: list[UniqueEntry]) -> None:
        indexes = UniqueIndexes(
            lambda key: index.get(key, []), lambda region: self._region_uniques.get(region, [])
        )
        indexes.follow(before, self._entities.uniques())
        stored: dict[bytes, bytes | None] = {
            key: compress(encode_unique_index(entries)) for key, entries in index.items()
        }
        for region, ids in self._region_uniques.items():
            stored[keys.region_key(keys.REGION_UNIQUES, region)] = compress(encode_region_uniques(ids))
        for key, value in (stored | indexes.changes()).items():
            if value is not None:
                self._spool.add(key, value)

    def _add(self, key: bytes, value: bytes) -> None:
        self._spool.add(key, compress(value))


def _index_from_json(items: Value) -> dict[bytes, list[UniqueEntry]]:
    index = {}
    for position, item in enumerate(expect(items, list)):
        with at(position):
            members = expect_object(item, ("key", "entries"))
            key = expect_hex(members["key"])
            if key in index or not key.startswith(bytes([keys.UNIQUE_INDEX])):
                raise EncodeError(f"key {key.hex()} is repeated, or not of the unique id index")
            with at("entries"):
                index[key] = convert_items(members["entries"], UniqueEntry.from_json)
    return index


def _entities_when_dumped(
    members: dict[str, Value], index: dict[bytes, list[UniqueEntry]]
) -> list[UniqueEntry]:
    """Where the entities with unique ids were. Unless the dump says, they were where its index has them."""
    if "unique_entities" in members and "unique_index" in members:
        with at("unique_entities"):
            return convert_items(members["unique_entities"], UniqueEntry.from_json)
    return [entry for entries in index.values() for entry in entries]


def _size(members: dict[str, Value]) -> tuple[int, int]:
    return _integer(members, "width", 1, U32_MAX), _integer(members, "height", 1, U32_MAX)


def _integer(members: dict[str, Value], key: str, low: int, high: int, default: int | None = None) -> int:
    with at(key):
        return expect_int(default if members.get(key) is None else members[key], low, high)
