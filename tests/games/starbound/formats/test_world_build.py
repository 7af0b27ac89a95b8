"""world build is the inverse of world dump."""

import json
import random
import struct
import zlib

import pytest
import xxhash

from sbtool.core.errors import FormatError
from sbtool.games.starbound.formats.btree.spool import PairSpool
from sbtool.games.starbound.formats.records import Record
from sbtool.games.starbound.formats.world import spooled
from tests.games.starbound import beta
from tests.games.starbound.btree_rules import check_rules
from tests.games.starbound.corpus import is_modern_world, real_files
from tests.samples.starbound import entity, read_pairs, region, write_pairs, write_world
from tests.support import sbtool, sbtool_json

TRAILER = b"\0\0\0\x01\x01\x0bsubVersions\x07\x01\x03mod\x04\x06"
THING = b"\x0cObjectEntity\x01\0\0\0\x08\x07\x01\x04name\x05\x04lamp"
METADATA = struct.pack(">II", 64, 64) + b"\x0dWorldMetadata\x01\0\0\0\x1a\x07\x00"


def inflated(path):
    pairs = check_rules(path.read_bytes())
    return {key: zlib.decompress(value) if value[:1] == b"x" else value for key, value in pairs.items()}


def rebuilt(path, out, change=None):
    dump = sbtool("world", "dump", path).stdout_bytes
    if change:
        change(dump := json.loads(dump))
        dump = json.dumps(dump)
    sbtool("world", "build", "-", "-o", out, stdin=dump)
    return out


def junk_tiles(version, size, rooted_share=0.0):
    """Every byte random, so flags hold junk and the floats include NaNs of all kinds."""
    rng = random.Random(version)
    tiles = [rng.randbytes(size) for _ in range(1024)]
    if version == 418:
        roots = (rng.choice([b"\1", b"\xf0"]) + rng.randbytes(8) for _ in tiles)
        tiles = [
            t[:-1] + (root if rng.random() < rooted_share else b"\0")
            for t, root in zip(tiles, roots, strict=True)
        ]
    return b"\x04" + bytes([0x80 | version >> 7, version & 0x7F]) + b"".join(tiles)


def tiles_with_level(bits):
    tile = bytes(15) + bits.to_bytes(4) + bytes(12)
    return b"\x04\x83\x22" + bytes(31) + tile * 1023


VALUES = {
    "30-byte tiles": ("0100010001", junk_tiles(416, 30)),
    "junk in flags": ("0100010001", junk_tiles(417, 31)),
    "39-byte tiles": ("0100010001", junk_tiles(418, 31, 0.1)),
    "only 39-byte tiles": ("0100010001", junk_tiles(418, 31, 1)),
    "bytes after tiles": ("0100010001", junk_tiles(418, 31) + b"more"),
    "minus zero": ("0100010001", tiles_with_level(0x80000000)),
    "a signalling NaN": ("0100010001", tiles_with_level(0x7F800001)),
    "the largest float": ("0100010001", tiles_with_level(0x7F7FFFFF)),
    "entities without tiles": ("0200010001", b"\x01" + THING),
    "a trailer for each entity": ("0200010001", b"\x02" + 2 * THING + 2 * TRAILER),
    "too few trailers": ("0200010001", b"\x02" + 2 * THING + TRAILER),
    "a trailer after metadata": ("0000000000", METADATA + TRAILER + b"more"),
    "a stale list of ids": ("0400010001", b"\x01\x04gone"),
    "an empty list of ids": ("0400010001", b"\x00"),
    "a stale index": ("03aabbccdd", b"\x01\x04gone" + struct.pack(">HHff", 1, 1, 33.1, 40)),
    "an unknown key type": ("0900010001", b"anything"),
    "another key of type 0": ("0000000001", b"anything"),
}


@pytest.mark.parametrize("name", VALUES)
def test_every_byte_survives(tmp_path, name):
    key, value = VALUES[name]
    pairs = {bytes(5): zlib.compress(METADATA), bytes.fromhex(key): zlib.compress(value), b"\xff" * 5: b"raw"}
    path = write_pairs(tmp_path / "a.world", pairs)

    assert inflated(rebuilt(path, tmp_path / "b.world")) == inflated(path)


@pytest.mark.parametrize(("path", "expected"), real_files("starbound", "btree", where=is_modern_world))
def test_a_real_world_survives(tmp_path, path, expected):
    assert inflated(rebuilt(path, tmp_path / "out.world")) == inflated(path)


def test_the_dump_of_a_beta_world_builds_nothing(tmp_path):
    (tmp_path / "a.world").write_bytes(
        beta.database("SBBF03", "World4", 5, {bytes(5): zlib.compress(METADATA)})
    )
    dump = sbtool("world", "dump", tmp_path / "a.world").stdout_bytes

    assert (
        "read-only" in sbtool("world", "build", "-", "-o", tmp_path / "out", stdin=dump, exit_code=4).stderr
    )
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("only", ["metadata", "metadata,tiles,entities", "metadata,tiles,entities,uniques"])
def test_a_partial_dump_builds_nothing(garden, tmp_path, only):
    dump = sbtool("world", "dump", garden, "--only", only).stdout_bytes

    result = sbtool("world", "build", "-", "-o", tmp_path / "b.world", stdin=dump, exit_code=3)

    assert "--only" in result.stderr
    assert list(tmp_path.iterdir()) == [garden]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda dump: dump["regions"][0]["tiles"].update(liquid=256), "regions[0].tiles.liquid"),
        (lambda dump: dump["regions"][1]["tiles"].update(collision=[1, 2]), "one value or 1024"),
        (lambda dump: dump["regions"][0].pop("entities"), "entities"),
        (lambda dump: dump["regions"].append(dump["regions"][0]), "twice"),
        (lambda dump: dump.pop("metadata"), "metadata"),
    ],
)
def test_a_wrong_dump_is_refused_with_its_place(garden, tmp_path, change, message):
    change(dump := sbtool_json("world", "dump", garden))

    result = sbtool("world", "build", "-", "-o", tmp_path / "b.world", stdin=json.dumps(dump), exit_code=3)

    assert message in result.stderr
    assert list(tmp_path.iterdir()) == [garden]


def indexes(*places):
    """Key types 3 and 4 as the game stores them, for ids that each have a region of their own."""
    expected = {}
    for unique_id, x, y in places:
        name, sector = bytes([1, len(unique_id)]) + unique_id.encode(), struct.pack(">HH", x // 32, y // 32)
        expected[b"\3" + xxhash.xxh32_digest(unique_id.encode())] = name + sector + struct.pack(">ff", x, y)
        expected[b"\4" + sector] = name
    return expected


def move_within_region(regions):
    regions[0]["entities"][0]["content"]["tilePosition"] = [9, 8]


def move_to_another_region(regions):
    regions[0]["entities"][0]["content"]["tilePosition"] = [70, 8]
    regions[2]["entities"].append(regions[0]["entities"].pop())


def rename(regions):
    regions[0]["entities"][0]["content"]["uniqueId"] = "door"


@pytest.mark.parametrize(
    ("change", "places"),
    [
        (lambda regions: None, [("gate", 5, 6)]),
        (move_within_region, [("gate", 9, 8)]),
        (move_to_another_region, [("gate", 70, 8)]),
        (rename, [("door", 5, 6)]),
        (lambda r: r[2]["entities"].append(entity("flag", 66, 1, "flag")), [("gate", 5, 6), ("flag", 66, 1)]),
        (lambda regions: regions[0]["entities"].clear(), []),
        (lambda regions: regions[0].update(entities=None), []),
        (lambda regions: regions.pop(0), []),
    ],
)
def test_the_indexes_follow_entities_with_unique_ids(tmp_path, change, places):
    gate, keeper = entity("teleporter", 5, 6, "gate"), entity("npc", 40, 7, "keeper")
    path = write_world(tmp_path / "a.world", [region(0, 0, [gate]), region(1, 0, [keeper]), region(2, 0, [])])

    out = rebuilt(path, tmp_path / "b.world", lambda dump: change(dump["regions"]))

    found = {key: value for key, value in inflated(out).items() if key[0] in (3, 4)}
    assert found == indexes(("keeper", 40, 7), *places)


def test_trailers_stay_paired_when_an_entity_is_added(tmp_path):
    key = bytes.fromhex("0200000000")
    pairs = {bytes(5): zlib.compress(METADATA), key: zlib.compress(b"\x01" + THING + TRAILER)}
    new = {"id": "ObjectEntity", "version": 8, "content": {"name": "lamp"}}
    path = write_pairs(tmp_path / "a.world", pairs)

    out = rebuilt(path, tmp_path / "b.world", lambda dump: dump["regions"][0]["entities"].insert(0, new))

    empty_trailer = TRAILER[: TRAILER.index(7) + 1] + b"\0"
    assert zlib.decompress(read_pairs(out)[key]) == b"\x02" + 2 * THING + empty_trailer + TRAILER


@pytest.mark.parametrize("command", ["world build", "repair"])
def test_a_region_that_many_send_records_to_is_written_once(tmp_path, monkeypatch, command):
    regions = [region(x, 0, [entity(f"lamp{x}", 5, 5)]) for x in (0, *range(3, 20))]
    source, out = write_world(tmp_path / "a.world", regions, width=1000), tmp_path / "out.world"
    if command == "world build":
        dump = sbtool_json("world", "dump", source)
        (source := tmp_path / "a.json").write_text(json.dumps(dump), "utf-8")
    sizes, encode = [], spooled.encode_entity_sector
    monkeypatch.setattr(
        spooled, "encode_entity_sector", lambda *given: sizes.append(len(given[0])) or encode(*given)
    )

    sbtool(*command.split(), source, "-o", out, exit_code=None)

    home = sbtool_json("world", "entities", out, "--region", "0,0", "--json")
    assert [row["name"] for row in home] == [f"lamp{each['x']}" for each in regions]
    assert sum(sizes) == len(regions)


def test_moving_entities_passes_over_a_damaged_region_only_when_asked():
    lamp = Record.from_json(entity("lamp", 40, 4))
    with PairSpool() as spool:
        entities = spooled.SpooledEntities(spool)
        entities.replace((0, 0), [lamp])
        entities.put((1, 0), b"damaged", [])
        arguments = [(0, 0)], (64, 32), lambda region, record: False

        with pytest.raises(FormatError, match="compressed data"):
            entities.move_home(*arguments)
        assert entities.move_home(*arguments, skip_damaged=True) == []
        assert entities.records((0, 0)) == [lamp]
