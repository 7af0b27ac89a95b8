"""The heights of 1.17's experimental chunks, and the dimensions of add-ons."""

import pytest

from tests.games.minecraft.bedrock.helpers import pairs_of
from tests.samples import bedrock
from tests.samples.bedrock import nbt, prefix, sub_chunk
from tests.support import sbtool, sbtool_json

GOAT = bytes.fromhex("0000000100000003")
MOON = 1000


def gold_in(world, *options):
    rows = sbtool_json("minecraft", "blocks", world, "--name", "gold_block", "--json", *options)
    return [[row[axis] for axis in "xyz"] for row in rows]


def nugget(y):
    return sub_chunk(y, lambda *place: "gold_block" if place == (8, 1, 8) else "air")


@pytest.mark.parametrize(("version", "y"), [(22, 129), (25, 65), (28, 65), (29, 129)])
def test_the_first_experimental_chunks_count_from_the_bottom_of_the_overworld(tmp_path, version, y):
    content = {b"~local_player": bedrock.player(0.5, 1)}
    for place in (prefix(0, 0), prefix(0, 0, 2)):
        content |= {place + b",": bytes([version]), place + b"/\x08": nugget(y // 16)}
    world = bedrock.write_world(tmp_path / "world", content)
    sbtool("set", world, "level.SpawnY", "32767")

    moved = sbtool_json("minecraft", "player", "move", world, "local", "--to", "spawn", "--json")

    assert moved["position"] == [8.5, y + 1, 8.5]
    assert gold_in(world) == [[8, y, 8]]
    assert gold_in(world, "--dimension", "end") == [[8, 129, 8]]


def with_moon(folder, number=MOON, is_named=True):
    place = prefix(0, 0, number)
    content = bedrock.pairs() | {
        place + b",": b"\x2a",
        place + b"/\0": nugget(0),
        place + b"1": nbt('{id: "Barrel", x: 1, y: 2, z: 3}'),
        b"digp" + place: GOAT,
        b"actorprefix" + GOAT: bedrock.entity("goat", 2.5, 2.5),
    }
    if is_named:
        content[b"DimensionNameIdTable"] = nbt(f'{{entries: {{"space:moon": {number}}}}}')
    return bedrock.write_world(folder, content)


@pytest.fixture(params=[True, False], ids=["named", "unnamed"])
def moon(request, tmp_path):
    return with_moon(tmp_path / "world", is_named=request.param)


def test_an_entity_that_is_moved_stays_in_its_dimension(moon):
    sbtool("set", moon, f'entities."{GOAT.hex()}".Pos[0]', "24")

    listing = [key for key, data in pairs_of(moon).items() if key.startswith(b"digp") and GOAT in data]
    assert listing == [b"digp" + prefix(1, 0, MOON)]


def test_an_add_ons_chunks_are_seen_only_in_their_own_dimension(moon):
    sbtool("minecraft", "blocks", moon, "--name", "gold_block", exit_code=1)
    assert gold_in(moon, "--dimension", MOON) == [[8, 1, 8]]
    assert "Barrel" in sbtool("find", "Barrel", moon).stdout
    assert "note" not in sbtool("check", moon).stdout
    sbtool("minecraft", "blocks", moon, "--dimension", MOON + 1, exit_code=1)


def test_a_repair_keeps_them(moon, tmp_path):
    sbtool("repair", moon, "-o", tmp_path / "copy")

    assert pairs_of(tmp_path / "copy") == pairs_of(moon)


def test_a_dimension_goes_by_the_name_that_its_add_on_gave_it(tmp_path):
    world = with_moon(tmp_path / "world")

    sbtool("minecraft", "player", "move", world, "local", "--to", "1,2,3", "--dimension", "moon")
    sbtool("set", world, 'chunks."space:moon"."0,0".block_entities[0].y', "9")

    assert sbtool_json("get", world, "players.local.DimensionId") == MOON
    assert sbtool_json("minecraft", "player", "list", world, "--json")[0]["dimension"] == "space:moon"
    assert pairs_of(world)[prefix(0, 0, MOON) + b"1"] == nbt('{id: "Barrel", x: 1, y: 9, z: 3}')
    assert gold_in(world, "--dimension", "all") == [[8, 1, 8]]
    assert "space:moon" in sbtool("info", world).stdout


def test_a_copy_follows_the_name_to_another_number(tmp_path):
    source, target = with_moon(tmp_path / "source"), with_moon(tmp_path / "target", MOON + 1)
    where = ["--dimension", "space:moon", "--box", "0,0,15,15"]
    sbtool("minecraft", "trim", target, *where)
    assert b"actorprefix" + GOAT not in pairs_of(target)

    sbtool("minecraft", "copy", source, target, *where)

    assert pairs_of(target) == pairs_of(with_moon(tmp_path / "fresh", MOON + 1))


def test_all_dimensions_include_one_without_a_name(moon):
    assert gold_in(moon, "--dimension", "all") == [[8, 1, 8]]

    sbtool("minecraft", "trim", moon, "--box", "0,0,15,15", "--dimension", "all")

    assert b"actorprefix" + GOAT not in pairs_of(moon)
