"""Building a world from its dump."""

from __future__ import annotations

import contextlib
from collections.abc import Callable
from typing import Literal, NamedTuple

from sbtool.core.errors import EncodeError, FormatError
from sbtool.core.files.safe_write import Destination, Written
from sbtool.core.files.source import Source
from sbtool.core.json.cutting import CutObject, MiscutError
from sbtool.core.json.fields import (
    U32_MAX,
    at,
    convert_items,
    expect,
    expect_hex,
    expect_items,
    expect_object,
    read_from,
)
from sbtool.core.json.stream import iter_members
from sbtool.core.parallel import parallel_batches
from sbtool.core.values import Value
from sbtool.core.wording import position_text
from sbtool.games.starbound.formats.btree.edit import compress
from sbtool.games.starbound.formats.btree.json_form import shape_from_json, spool_pairs
from sbtool.games.starbound.formats.btree.spool import PairSpool
from sbtool.games.starbound.formats.btree.writer import require_writable, write_database
from sbtool.games.starbound.formats.records import Record
from sbtool.games.starbound.formats.world import keys
from sbtool.games.starbound.formats.world.dump import DUMP_VERSION, STRICT_KEY
from sbtool.games.starbound.formats.world.entities import position_of
from sbtool.games.starbound.formats.world.indexing import UniqueIndexes
from sbtool.games.starbound.formats.world.keys import Region
from sbtool.games.starbound.formats.world.metadata import encode_metadata
from sbtool.games.starbound.formats.world.moving import Move, is_harmless_stray
from sbtool.games.starbound.formats.world.reader import DATABASE_NAME
from sbtool.games.starbound.formats.world.region_json import (
    StoredRegion,
    integer,
    region_of_json,
    stored_region,
    stored_regions,
)
from sbtool.games.starbound.formats.world.spooled import SpooledEntities
from sbtool.games.starbound.formats.world.uniques import (
    UniqueEntry,
    encode_region_uniques,
    encode_unique_index,
)

_REQUIRED = ("width", "height", "metadata", "regions")
_OPTIONAL = (
    "dump_version",
    STRICT_KEY,
    "format",
    "name",
    "key_size",
    "block_size",
    "unique_index",
    "unique_entities",
    "other_pairs",
)
_FIXED = {"name": DATABASE_NAME, "key_size": keys.KEY_SIZE}
# How many runs, of a megabyte each, repay starting workers.
_LEAST_RUNS = 6


#: Which records go to the region where they stand: those whose position was edited since the dump, and for
#: "all" also those that the game would delete.
Moving = Literal["none", "edited", "all"]


class Built(NamedTuple):
    written: Written
    regions: int
    moves: list[Move]


def build_world(
    text: Source,
    destination: Destination,
    moving: Moving = "none",
    inspect: Callable[[Source, bool], object] | None = None,
    jobs: int | None = 1,
) -> Built:
    """Build the world that `text` is the dump of. `inspect` is told if it is strict, and may refuse."""
    with read_from(text.name), contextlib.ExitStack() as spools:
        try:
            builder = _Builder(spools.enter_context(PairSpool()))
            members = _read_in_runs(text, builder, jobs)
        except (MiscutError, EncodeError, FormatError):
            # Only reading from the start tells which mistake is the first, and where it is.
            spools.close()
            builder = _Builder(spools.enter_context(PairSpool()))
            members = _read_in_order(text, builder)
        expect_object(members, _REQUIRED, _OPTIONAL)
        moves = [] if moving == "none" else builder.move_home(_size(members), moving)
        builder.add_the_rest(members)
        shape = shape_from_json(_FIXED | members, text.name)
        with at(STRICT_KEY):
            is_strict = expect(members.get(STRICT_KEY, False), bool)
        verify = (lambda built: inspect(built, is_strict)) if inspect else None
        written = write_database(destination, shape, builder.spool, verify)
    return Built(written, len(builder.regions), moves)


def _read_in_runs(text: Source, builder: _Builder, jobs: int | None) -> dict[str, Value]:
    dump = CutObject(text, "regions")
    with contextlib.closing(parallel_batches(stored_regions, dump.runs(), jobs, _LEAST_RUNS)) as regions:
        for stored in regions:
            builder.claim(stored.region)
            builder.add_region(stored)
    members = dump.members()
    for key, value in members.items():
        _refuse_early(key, value, text.name)
    return members


def _read_in_order(text: Source, builder: _Builder) -> dict[str, Value]:
    members = {}
    for key, value in iter_members(text, streamed="regions"):
        _refuse_early(key, value, text.name)
        members[key] = value
        if key == "regions":
            builder.add_regions(value)
    return members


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
        self.spool = spool
        self._entities = SpooledEntities(spool)
        self._region_uniques: dict[Region, list[str]] = {}
        # The regions whose entities may stand elsewhere, with the positions that the dump excuses.
        self._maybe_astray: dict[Region, list[Value]] = {}
        self.regions: set[Region] = set()

    def add_regions(self, regions: Value) -> None:
        with at("regions"):
            for index, region in enumerate(expect_items(regions)):
                with at(index):
                    place = region_of_json(region)
                    self.claim(place)
                    self.add_region(stored_region(place, region))

    def claim(self, region: Region) -> None:
        if region in self.regions:
            raise EncodeError(f"region {position_text(region)} appears twice")
        self.regions.add(region)

    def add_region(self, stored: StoredRegion) -> None:
        region = stored.region
        if stored.tiles is not None:
            self.spool.add(keys.region_key(keys.TILES, region), stored.tiles)
        if stored.entities is not None:
            self._entities.put(region, stored.entities, stored.uniques)
        if stored.unique_ids is not None:
            self._region_uniques[region] = stored.unique_ids
        if stored.excused is not None:
            self._maybe_astray[region] = stored.excused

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

    def _add_other_pairs(self, pairs: Value) -> None:
        spool_pairs(pairs, self.spool)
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
                self.spool.add(key, value)

    def _add(self, key: bytes, value: bytes) -> None:
        self.spool.add(key, compress(value))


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
    return integer(members, "width", 1, U32_MAX), integer(members, "height", 1, U32_MAX)
