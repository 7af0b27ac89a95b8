import importlib.util
import json
import struct
import zlib

import pytest

from sbtool.games.starbound.formats.records import Record, encode_record
from sbtool.games.starbound.formats.sbon import encode_vlq
from tests.games.starbound import beta
from tests.samples.starbound import EXAMPLES, entity, item, read_pairs, region, write_pairs, write_world
from tests.support import sbtool, sbtool_json

LAYERS = struct.pack(">HBBHBHBBHB", 40000, 1, 2, 3, 4, 5, 6, 7, 8, 9)
TILE_29 = LAYERS + struct.pack(">BffBBHBB", 10, 0.1, 1.5, 240, 5, 65532, 11, 12)
TILE_23 = LAYERS + struct.pack(">BHBHBBB", 10, 700, 3, 65535, 11, 12, 0)
METADATA = struct.pack(">II", 100, 64) + encode_record(Record("WorldMetadata", 26, {}))


def key(kind, x=0, y=0):
    return struct.pack(">BHH", kind, x, y)


def sector(version, tiles):
    return b"\x04" + encode_vlq(version) + b"".join(tiles)


def raw_world(tmp_path, values):
    pairs = {key: zlib.compress(value) for key, value in {bytes(5): METADATA, **values}.items()}
    return write_pairs(tmp_path / "raw.world", pairs)


@pytest.fixture
def world(tmp_path):
    """100 tiles wide, so that the last region reaches past the edge."""
    chest = entity("woodenchest", 3, 4, "home", items=[None, item("diamond", 12)])
    guard = {
        "id": "NpcEntity",
        "version": 8,
        "content": {
            "npcVariant": {"humanoidIdentity": {"name": "^red;Ada"}},
            "movementController": {"position": [98.5, 2.25]},
        },
    }
    regions = [
        region(
            0, 0, [chest], foreground_material=[8] * 32 + [65535] * 992, liquid_level=[0.0] * 1023 + [0.1]
        ),
        region(0, 1, version=416, foreground_material=3),
        region(3, 0, [guard], foreground_material=5),
    ]
    return write_world(tmp_path / "small.world", regions, width=100)


def tiles(world, *arguments, exit_code=0):
    return sbtool_json("world", "tiles", world, *arguments, "--json", exit_code=exit_code)


def test_tile_versions_mix_in_one_file(tmp_path):
    rooted = TILE_29 + b"\0\x01" + struct.pack(">ii", -7, 9)
    path = raw_world(
        tmp_path,
        {
            key(1, 0): sector(416, [TILE_29 + b"\x63"] * 1024),
            key(1, 1): sector(417, [TILE_29 + b"\xf0\x63"] * 1024),
            key(1, 2): sector(418, [TILE_29 + b"\0\0"] * 5 + [rooted] + [TILE_29 + b"\0\0"] * 1018),
        },
    )

    old, middle, new = (entry["tiles"] for entry in sbtool_json("world", "dump", path)["regions"])

    for columns in (old, middle, new):
        assert list(columns.values())[:18] == [40000, *range(1, 11), 0.1, 1.5, 240, 5, 65532, 11, 12]
    assert (old["obsolete"], middle["biome_transition"], middle["obsolete"]) == (99, 240, 99)
    assert (new["rooted"][4:7], new["root_x"][4:7], new["root_y"][4:7]) == ([0, 1, 0], [0, -7, 0], [0, 9, 0])


def test_2013_worlds_have_their_own_version_418():
    opaque = struct.pack(">Iff", 418, 5.0, 6.5) + b"rest"
    pairs = {
        bytes(5): struct.pack(">IIB", 64, 64, len(opaque)) + opaque,
        key(1): zlib.compress(encode_vlq(418) + b"\x03" + TILE_23 * 1024),
        key(2): zlib.compress(b"\x01" + encode_vlq(418) + b"\x03\x02hi"),
    }

    dump = sbtool_json("world", "dump", "-", stdin=beta.database("SBSF", "WRLDBV1", 5, pairs))

    (only,) = dump["regions"]
    assert dump["metadata"]["content"] == {"playerStart": [5.0, 6.5]}
    assert (only["generation_level"], only["tile_version"], only["tiles"]["liquid_amount"]) == (3, 418, 700)
    assert only["entities"] == [{"id": "Type3Entity", "version": 418, "content": {}, "payload": "aGk="}]


def test_a_beta_tile_version_without_a_sample_is_told_by_its_size():
    pairs = {bytes(5): METADATA, key(1): zlib.compress(sector(414, [TILE_23] * 1024))}

    dump = sbtool_json("world", "dump", "-", stdin=beta.database("SBBF02", "World2", 5, pairs))

    assert dump["regions"][0]["tiles"]["liquid_amount"] == 700


@pytest.mark.parametrize("bits", [0x7FC00000, 0xFF800000, 0x7FA00001, 0x80000000, 0x15AE43FD, 0x7F7FFFFF])
@pytest.mark.parametrize("count", [1, 1024])
def test_odd_liquid_levels_keep_their_bits(bits, count, tmp_path):
    odd = TILE_29[:15] + bits.to_bytes(4) + TILE_29[19:] + b"\0\0"
    stored = sector(418, [odd] * count + [TILE_29 + b"\0\0"] * (1024 - count))
    text = sbtool("world", "dump", raw_world(tmp_path, {key(1): stored})).stdout_bytes

    sbtool("world", "build", "-", "-o", tmp_path / "again.world", stdin=text)

    assert zlib.decompress(read_pairs(tmp_path / "again.world")[key(1)]) == stored


def test_dump_tells_no_sector_from_an_empty_one_and_carries_unknown_keys(tmp_path):
    dump = sbtool_json("world", "dump", raw_world(tmp_path, {key(2, 1, 2): b"\0", key(9): b"?"}))

    assert [(entry["x"], entry["y"], entry["tiles"], entry["entities"]) for entry in dump["regions"]] == [
        (1, 2, None, [])
    ]
    assert [pair["key"] for pair in dump["other_pairs"]] == ["0900000000"]


def test_only_leaves_the_rest_unread(tmp_path):
    path = raw_world(tmp_path, {key(1): b"\x04\x83\x22 cut short", key(2): b"\0"})

    dump = sbtool_json("world", "dump", path, "--only", "metadata,entities")

    assert (dump["only"], dump["regions"]) == (["metadata", "entities"], [{"x": 0, "y": 0, "entities": []}])
    message = sbtool("world", "dump", path, exit_code=3).stderr
    assert (
        f"{path}: key 0100000000, inflated: offset 0x3: a region of version 418 tiles needs 31744" in message
    )


def test_info_tells_what_a_world_is(world):
    garden = sbtool_json("info", EXAMPLES / "garden.world", "--json")
    small = sbtool_json("info", world, "--json")

    assert (garden["name"], garden["kind"], garden["biome"]) == ("Larch Hollow I", "planet", "garden")
    assert (small["width"], small["height"], small["spawn"], small["explored_percent"]) == (
        100,
        96,
        [5.0, 5.0],
        25,
    )


def test_tiles_are_counted_most_common_first(world):
    counts = tiles(world, "--count", "foreground_material")

    assert [tuple(row.values()) for row in counts] == [
        (3, 1024, None),
        (5, 1024, None),
        (65535, 992, "empty"),
        (8, 32, None),
    ]
    assert [(row["value"], row["count"]) for row in tiles(world, "--count", "liquid_level")] == [
        (0, 3071),
        (0.1, 1),
    ]


def test_a_rectangle_wraps_around_the_world(world):
    rows = tiles(world, "--rect", "-2,0,4,1")

    assert [(row["x"], row["y"], row["foreground_material"]) for row in rows] == [
        (0, 0, 8),
        (1, 0, 8),
        (98, 0, 5),
        (99, 0, 5),
    ]


@pytest.mark.parametrize(
    ("conditions", "count"),
    [
        (["foreground_material=8"], 32),
        (["foreground_material=empty"], 992),
        (["foreground_material=3,5"], 2048),
        (["foreground_material!=3", "foreground_material<8"], 1024),
        (["liquid_level=0.1"], 1),
        (["rooted=false"], 2048),
        (["liquid=99999"], 0),
    ],
)
def test_where_selects_tiles(conditions, count, world):
    options = (f"--where={condition}" for condition in conditions)

    assert len(tiles(world, *options, exit_code=0 if count else 1)) == count


def test_tiles_as_csv_leave_out_fields_that_a_version_lacks(world):
    arguments = ("--rect", "31,31,1,2", "--fields", "liquid_level,rooted", "--format", "csv")

    assert (
        sbtool("world", "tiles", world, *arguments).stdout
        == "x,y,liquid_level,rooted\n31,31,0.1,0\n31,32,0.0,\n"
    )


def test_records_are_added_to_json_rows(world):
    rows = sbtool_json("world", "entities", world, "--records", "--json")

    assert rows
    assert [row["record"] for row in rows] == [sbtool_json("get", world, row["path"]) for row in rows]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("entities --records", "--records needs --json"),
        ("entities --records --format csv", "--records needs --json"),
        ("tiles --fields liquid --count", "--fields is for a list of tiles"),
    ],
)
def test_an_option_that_would_do_nothing_is_refused(world, arguments, message):
    command, *options = arguments.split()

    assert message in sbtool("world", command, world, *options, exit_code=2).stderr


def test_a_misspelt_field_gets_a_suggestion(world):
    assert "did you mean liquid" in sbtool("world", "tiles", world, "--count", "liqid", exit_code=2).stderr


def test_region_draws_the_spawn_with_the_ground_at_the_bottom(world):
    lines = sbtool("world", "region", world).stdout.splitlines()

    assert lines[0].endswith("region 0,0, foreground_material")
    assert (lines[1], lines[32]) == ("31 " + " ." * 32, " 0 " + "##" * 32)
    assert "\x1b[" in sbtool("world", "region", world, "--color", "always").stdout


def test_region_as_json_is_its_entry_in_the_dump(world):
    assert (
        sbtool_json("world", "region", world, 3, 0, "--json")
        == sbtool_json("world", "dump", world)["regions"][2]
    )
    assert "region 2,2" in sbtool("world", "region", world, 2, 2, exit_code=1).stderr


def test_entities_show_name_position_and_contents(world):
    assert sbtool("world", "entities", world).stdout == (
        "ObjectEntity\twoodenchest\t3\t4\thome\t12 diamond\nNpcEntity\tAda\t98.5\t2.25\t\t\n"
    )
    assert sbtool_json("world", "entities", world, "--json")[0]["items"] == [
        {"slot": 1, "name": "diamond", "count": 12}
    ]


@pytest.mark.parametrize(
    ("option", "names"),
    [
        ("--type=npc", ["Ada"]),
        ("--type=ObjectEntity", ["woodenchest"]),
        ("--name=CHEST", ["woodenchest"]),
        ("--name=chest*", []),
        ("--unique-id=home", ["woodenchest"]),
        ("--rect=-5,0,6,10", ["Ada"]),
        ("--region=0,0", ["woodenchest"]),
    ],
)
def test_entities_are_filtered(option, names, world):
    rows = sbtool_json("world", "entities", world, option, "--json", exit_code=0 if names else 1)

    assert [row["name"] for row in rows] == names


def test_the_examples_are_what_their_script_makes(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(EXAMPLES)
    spec = importlib.util.spec_from_file_location("make_examples", EXAMPLES / "make_examples.py")
    script = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(script)

    script.make_examples(tmp_path)

    assert (
        sbtool("dump", tmp_path / "garden.world").stdout == sbtool("dump", EXAMPLES / "garden.world").stdout
    )
    assert (tmp_path / "lantern.pak").read_bytes() == (EXAMPLES / "lantern.pak").read_bytes()


@pytest.mark.parametrize(
    ("change", "exit_code", "message"),
    [
        ({"name": "World3"}, 3, "name: must be World4"),
        ({"other_pairs": [{"key": "0100630063", "value": ""}]}, 3, "is not unknown: tiles of region 99,99"),
        ({"regions": [region(0, 0), {**region(0, 0), "tiles": None}]}, 3, "region 0,0 appears twice"),
        ({"regions": [region(0, 0, [entity("chest", 40, 1)])]}, 0, "listed in region 0,0 but stands in 1,0"),
    ],
)
def test_build_speaks_up_about_edits_that_the_game_would_mind(change, exit_code, message, world):
    text = json.dumps(sbtool_json("world", "dump", world) | change)

    assert message in sbtool("world", "build", "-", "-o", "-", stdin=text, exit_code=exit_code).stderr
