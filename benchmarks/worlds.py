"""Starbound's tiles and binary JSON, against pstarbound, the maintained py-starbound; and changing worlds.

The install of SBTOOL_OTHER dumps and builds too.
"""

import hashlib
import io
import json
import mmap
import os
import shutil
import sys
from array import array
from pathlib import Path

import starbound
from isal import isal_zlib

from benchmarks import inputs
from benchmarks.harness import (
    Command,
    InProcess,
    Work,
    digest,
    other_sbtool,
    peer_script,
    race,
    sbtool,
    spawning_sbtool,
)
from sbtool.core.files.source import Source
from sbtool.games.starbound.formats import sbvj
from sbtool.games.starbound.formats.btree.reader import BTree
from sbtool.games.starbound.formats.sbon import SbonReader
from sbtool.games.starbound.formats.world import keys
from sbtool.games.starbound.formats.world.entities import read_entity_sector
from sbtool.games.starbound.formats.world.reader import World

# py-starbound's `Tile` up to its last field, which it takes for a bool. It reads these ids as signed.
_TILE_FIELDS = 18
_SIGNED_FIELDS = (0, 3, 5, 8)


def our_world(path):
    return World(BTree(Source.open(path)))


def their_world(path):
    with path.open("rb") as file:
        world = starbound.World(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ))
    world.read_metadata()
    return world


def sbtool_tiles(path):
    def decode(world):
        for _, sector in world.iter_tile_sectors():
            yield sector.tiles

    return _tile_work(decode, our_world(path), lambda tiles: tiles.tolist())


def starbound_tiles(path):
    def decode(world):
        for region in list(world.get_all_regions_with_tiles()):
            yield world.get_tiles(*region)

    return _tile_work(decode, their_world(path), list)


def _tile_work(decode, world, rows_of):
    """Regions are dropped as they are decoded, and so are decoded again for the answer."""

    def describe(_):
        hashed = hashlib.sha256()
        for tiles in decode(world):
            columns = list(zip(*rows_of(tiles), strict=True))[:_TILE_FIELDS]
            for field in _SIGNED_FIELDS:
                columns[field] = [number & 0xFFFF for number in columns[field]]
            for column in columns:
                hashed.update(array("d", column))
        return hashed.digest()

    return Work(lambda world: sum(map(len, decode(world))), [world], describe)


def inflate_tiles(path):
    return Work(isal_zlib.decompress, [pair.value for pair in our_world(path).region_pairs(keys.TILES)])


def describe_records(records):
    return json.dumps([record[:3] for record in records]).encode()


def entity_sectors(path):
    world = our_world(path)
    return list(map(world.inflate, world.region_pairs(keys.ENTITIES)))


def sbtool_entities(path):
    return Work(
        lambda data: read_entity_sector(SbonReader(data, "")).entities, entity_sectors(path), describe_records
    )


def starbound_entities(path):
    def decode(data):
        stream = io.BytesIO(data)
        return [starbound.read_versioned_json(stream) for _ in range(starbound.sbon.read_varint(stream))]

    return Work(decode, entity_sectors(path), describe_records)


def sbtool_players(*paths):
    files = [path.read_bytes() for path in paths]
    return Work(lambda data: [sbvj.read(Source.from_bytes(data, ""))], files, describe_records)


def starbound_players(*paths):
    files = [path.read_bytes() for path in paths]
    return Work(lambda data: [starbound.read_sbvj01(io.BytesIO(data))], files, describe_records)


def printed_counts(output):
    return {row["value"]: row["count"] for row in json.loads(output)}


def printed_entities(output):
    def non_finite(members):
        return members["$float"].partition(":")[0] if list(members) == ["$float"] else members

    return json.loads(output, object_hook=non_finite, parse_constant=lambda word: str(float(word)))["regions"]


def both_ways(ours, theirs, *paths):
    return {
        "sbtool": InProcess(ours, *paths),
        "sbtool, interpreted": InProcess(ours, *paths, interpreted=True),
        "pstarbound": InProcess(theirs, *paths),
    }


def race_setting(world, folder):
    copy = folder / "edited" / world.name

    def clear():
        shutil.rmtree(copy.parent, ignore_errors=True)
        copy.parent.mkdir()
        os.sync()

    def renew():
        clear()
        shutil.copyfile(world, copy)
        os.sync()

    floor = 'cp "$0" "$1" && sync "$1" && "$2" --help', world, copy, Path(sys.executable).with_name("sbtool")
    sides = {
        "cp, sync and start-up": Command("/bin/sh", "-c", *floor, prepare=clear),
        "sbtool": sbtool("set", copy, "metadata.content.playerStart[0]", 17, prepare=renew),
    }
    race(f"set of one value in a world of {world.stat().st_size / 1e6:.0f} MB", sides)


def against_one_core(*words):
    sides = {
        "sbtool": spawning_sbtool(*words, answer=digest),
        "--jobs 1": sbtool(*words, "--jobs", 1, answer=digest),
    }
    return sides | other_sbtool(*words, answer=digest)


def race_changes(folder):
    world, dump = inputs.big_world(folder), folder / "dump.json"
    race(f"world dump of {world.name}", against_one_core("world", "dump", world), rounds=9)
    sbtool("world", "dump", world, "-o", dump).run()
    # The entities of a generated world may break rules.
    checks = () if world.is_relative_to(inputs.CORPUS) else ("--unchecked",)
    sides = against_one_core("world", "build", dump, "-o", "-", *checks)
    race("world build of that dump", sides, rounds=3)
    for edited in (world, inputs.widen(world, folder / "wide.world", 100)):
        race_setting(edited, folder)


def run(folder):
    world, players = inputs.big_world(folder), inputs.players(folder)
    floor = {"inflating alone": InProcess(inflate_tiles, world)}
    tiles = both_ways(sbtool_tiles, starbound_tiles, world) | floor
    race(f"Decode all tiles of {world.name}, in process", tiles, rounds=3)
    count = ("world", "tiles", world, "--count", "foreground_material", "--json")
    race(
        "world tiles --count foreground_material",
        {
            "sbtool": sbtool(*count, answer=printed_counts),
            "pstarbound": peer_script("count_tiles.py", world, answer=printed_counts),
        },
    )
    race("Decode players, in process", both_ways(sbtool_players, starbound_players, *players))
    race("Decode that world's entities, in process", both_ways(sbtool_entities, starbound_entities, world))
    race(
        "world dump --only entities",
        {
            "sbtool": sbtool("world", "dump", world, "--only", "entities", answer=printed_entities),
            "pstarbound and json": peer_script("dump_entities.py", world, answer=printed_entities),
        },
    )
    race_changes(folder)
