"""The quick ways between a world and its dump agree with the general ones, compiled or not."""

import json
import random

import numpy as np
import pytest

from sbtool.core.json.cutting import MiscutError
from sbtool.core.json.write import dumps
from sbtool.core.values import NonFinite
from sbtool.games.starbound.formats.world import build, dump, float_text, region_json
from sbtool.games.starbound.formats.world.tile_layouts import LAYOUTS, TILE_ROOTED
from sbtool.games.starbound.formats.world.tile_text import TileWriter, read_tiles
from sbtool.games.starbound.formats.world.tiles import TileSector, dtype_of
from tests.games.starbound.corpus import is_modern_world, real_files
from tests.samples.starbound import entity, read_pairs, region, write_world
from tests.support import sbtool


@pytest.fixture(autouse=True)
def no_spellings(monkeypatch):
    monkeypatch.setattr(float_text, "_spellings", {})


def take_quick_ways(monkeypatch, are_taken):
    for module in (dump, region_json):
        monkeypatch.setattr(module, "IS_COMPILED", are_taken)


def general_text(tiles, layout):
    return dumps(TileSector(4, 418, layout, tiles).to_json())


@pytest.mark.parametrize("version", LAYOUTS)
def test_tiles_become_the_same_text_and_come_back(version):
    chance, layout = random.Random(version), LAYOUTS[version]
    tiles = np.zeros(1024, dtype_of(layout))
    for field, kind in layout[:-1]:
        values = {"u1": [0, 9, 10, 99, 100, 255], ">u2": [0, 7, 999, 1000, 9999, 10000, 65535]}
        tiles[field] = chance.choices(
            values.get(kind, [0.0, -0.0, 0.1, 1.0, 37.25]), k=chance.choice([1, 1024])
        )

    text = TileWriter().text(tiles.tobytes(), layout)

    assert text == general_text(tiles, layout)
    assert read_tiles(text[1:], layout) == tiles.tobytes()
    assert (
        read_tiles(json.dumps(json.loads(text), indent=1, sort_keys=True)[1:].encode(), layout)
        == tiles.tobytes()
    )


@pytest.mark.parametrize("index", [0, 1, 7, 8, 517, 1023])
def test_one_byte_of_one_tile_makes_its_field_a_list(index):
    writer = TileWriter()
    for byte in [*range(15), *range(23, 30)]:
        stored = bytearray(31 * 1024)
        stored[31 * index + byte] = 1
        tiles = np.frombuffer(stored, dtype_of(TILE_ROOTED))
        assert writer.text(bytes(stored), TILE_ROOTED) == general_text(tiles, TILE_ROOTED)


def test_a_float_is_spelt_as_numpy_has_it_or_not_at_all():
    chance = random.Random(1)
    patterns = [
        exponent << 23 | rest
        for exponent in range(512)
        for rest in (0, 1, 0x7FFFFF, *chance.sample(range(1 << 23), 40))
    ]
    spelt = {bits: text for bits in patterns if (text := float_text._spelling(bits.to_bytes(4)))}

    assert len(spelt) > 4000
    assert b",".join(spelt.values()) == dumps(np.array(list(spelt), "u4").view("f4"))[1:-1]


@pytest.fixture
def odd_world(tmp_path):
    """Regions for each way, and for each reason to leave the quick one."""
    ramp = [n / 7 for n in range(1024)]
    with_nan = [entity("odd", 1, 40, speed=NonFinite.parse("nan"))]
    regions = [
        region(0, 0, [entity("lamp", 1, 1, "one", big=2**63 - 1)], liquid=[n % 3 for n in range(1024)]),
        region(0, 1, with_nan, liquid_level=ramp),
        region(0, 2, [entity("\udcff", 1, 70)], liquid=[1, *[0] * 1023], liquid_level=0.3),
        region(1, 0, [], liquid_level=[1e-6, 1e13, *ramp[2:]]),
        region(1, 1, None, rooted=[1, *[0] * 1023], root_x=[5, *[0] * 1023]),
        region(1, 2, None, version=416, liquid_pressure=ramp) | {"tiles_trailing": "AQI="},
        region(2, 0, None, version=417, liquid_pressure=ramp),
        region(2, 1, []) | {"tiles": None},
    ]
    return write_world(tmp_path / "odd.world", regions, {"x": 1.5})


def assert_both_ways_agree(path, monkeypatch, out):
    take_quick_ways(monkeypatch, False)
    general = sbtool("world", "dump", path).stdout_bytes
    take_quick_ways(monkeypatch, True)
    monkeypatch.delattr(build, "_read_in_order")

    assert sbtool("world", "dump", path).stdout_bytes == general
    sbtool("world", "build", "-", "-o", out, "--unchecked", stdin=general)
    assert read_pairs(out) == read_pairs(path)


def test_odd_regions_are_dumped_and_built_as_ever(odd_world, monkeypatch, tmp_path):
    assert_both_ways_agree(odd_world, monkeypatch, tmp_path / "out")


@pytest.mark.exhaustive
@pytest.mark.parametrize(
    ("path", "facts"), real_files("starbound", "btree", where=is_modern_world, largest=300_000)
)
def test_real_worlds_are_dumped_and_built_as_ever(path, facts, monkeypatch, tmp_path):
    assert_both_ways_agree(path, monkeypatch, tmp_path / "out")


EDITS = [
    *(
        (b'"liquid":[0,1,', b'"liquid":[%b,1,' % word)
        for word in b'255 256 -0 -1 01 1.0 1e0 true "1" [0] 0,0'.split()
    ),
    *((b'"collision":0,', b'"collision":%b,' % word) for word in b"255 256 -0 00 1.0 null [0] {}".split()),
    *((b'"dungeon_id":0,', b'"dungeon_id":%b,' % word) for word in (b"65535", b"65536", b"9" * 5000, b"")),
    *(
        (b'"liquid_level":0.0', b'"liquid_level":%b' % word)
        for word in b"1 -0 1e39 1e999 NaN true 0.1".split()
    ),
    (b'"liquid":[0,1,', b'"liquid":[1,'),
    (b'"liquid":[0,1,', b'"liquid" : [ 0 ,\n1,'),
    (b'"collision":0,', b'"collision":0,"collision":0,'),
    (b'"collision":0,', b'"colision":0,'),
    (b'"collision":0,', b""),
    (b'"rooted":0', b'"rooted":1'),
    (b'"root_x":0', b'"root_x":1'),
    (b'"root_y":0}', b'"root_y":0,}'),
    (b'"x":0,"y":0', b'"x":0,"y":1'),
    (b'"x":0,"y":0', b'"x":0,"x":0,"y":0'),
    (b'"tile_version":418', b'"tile_version":417'),
    (b'"tile_version":418', b'"tile_version":true'),
    (b'"tile_version":418,', b""),
    (b'"name":"lamp"', b'"name":"lamp","name":"other"'),
    (b'"name":"lamp"', b'"name":{"$$float":1}'),
    (b'"name":"lamp"', b'"name":"\n    {"'),
    (b'"name":"lamp"', b'"name":"\n  ]"'),
    (b'"name":"lamp"', b'"name":"\xff"'),
    (b'"name":"lamp"', b'"name":/* a comment */"lamp"'),
    (b"9223372036854775807", b"99999999999999999999999"),
    (b"},\n    {", b"}\n    {"),
    (b"},\n    {", b"},,\n    {"),
    (b"}\n  ]", b"},\n  ]"),
    (b"}\n  ]", b"}\n  ].5"),
    (b'"regions": [', b'"regions": [1,'),
    (b'"x": 1.5', b'"x": 1.5,\n  "regions": [\n    {"x":9,"y":9,"tiles":null,"entities":null}\n  ]'),
    (b'"unique_index": [', b'"width": 128,\n  "unique_index": ['),
    (b'"unique_index": [', b'"regions": [],\n  "unique_index": ['),
    (b'"x": 1.5', b'"x": 1.5,\n      "x": 1.5'),
    (b'"dump_version": 1', b'"dump_version": 2'),
    (b"\n", b"\r\n"),
]


def test_each_edit_of_a_dump_gives_the_same_world_or_the_same_error(odd_world, monkeypatch, tmp_path):
    text, out = sbtool("world", "dump", odd_world).stdout_bytes, tmp_path / "out"

    def outcome(old, new):
        assert old in text
        edited = text.replace(old, new, -1 if old == b"\n" else 1)
        result = sbtool(
            "world", "build", "-", "-o", out, "--force", "--unchecked", stdin=edited, exit_code=None
        )
        return new, result.stderr, result.exit_code or out.read_bytes()

    def refuse(*_):
        raise MiscutError

    take_quick_ways(monkeypatch, True)
    quick = [outcome(*edit) for edit in EDITS]
    monkeypatch.setattr(build, "_read_in_runs", refuse)

    assert quick == [outcome(*edit) for edit in EDITS]
    assert 10 < sum(result == 3 for _, _, result in quick) < len(EDITS) - 10


@pytest.mark.parametrize("layout", [{"indent": 2}, {"indent": 4}, {"indent": 2, "sort_keys": True}, {}])
def test_a_dump_that_another_tool_wrote_out_is_built(odd_world, monkeypatch, tmp_path, layout):
    text = json.dumps(json.loads(sbtool("world", "dump", odd_world).stdout), **layout)
    take_quick_ways(monkeypatch, True)

    sbtool("world", "build", "-", "-o", tmp_path / "out", "--unchecked", stdin=text)

    assert sbtool("diff", odd_world, tmp_path / "out").stdout == ""
