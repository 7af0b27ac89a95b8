"""What `trim`, `copy` and `player uuid` tell of, and the positions that `--at` takes."""

import shutil
from uuid import UUID

import pytest

import sbtool.minecraft
from sbtool.core.tagged.tags import INT_ARRAY, Array
from sbtool.core.values import Long
from sbtool.games.minecraft.blocks.uuids import as_longs
from tests.games.minecraft.worlds.helpers import answer, minecraft
from tests.samples import bedrock
from tests.samples.minecraft import gzipped, player
from tests.samples.minecraft_worlds import (
    ALEX,
    V1_21,
    entity_chunk,
    ints,
    poi_chunk,
    terrain,
    write_level,
    write_regions,
)

FAR_CHUNK = "32,0,47,15"
BED = {"SpawnX": 33, "SpawnY": 64, "SpawnZ": 1}


def put_player(world, **tags):
    world.with_name("server.properties").write_text("level-name=valley", "utf-8")
    far = {"Pos": [900.0, 64.0, 900.0], "Dimension": "minecraft:overworld"}
    (world / "playerdata" / f"{ALEX}.dat").write_bytes(gzipped({**player(), **far, **tags}))


def trim_warnings(world, *options):
    return answer("trim", world, "--box", FAR_CHUNK, "--dry-run", *options)["warnings"]


@pytest.mark.parametrize(
    ("tags", "words"),
    [
        ({"Pos": [33.5, 64.0, 1.5]}, "players are"),
        (BED, "beds"),
        ({"Spawns": [{"Dim": 0, **BED}]}, "beds"),
        ({"respawn": {"pos": Array.of(INT_ARRAY, [33, 64, 1]), "dimension": "minecraft:overworld"}}, "beds"),
    ],
)
def test_trim_warns_of_a_player_or_a_bed(valley, tags, words):
    put_player(valley, **tags)

    (warning,) = trim_warnings(valley)

    assert words in warning and "Alex at 33,64,1 in minecraft:overworld" in warning


def test_trim_says_nothing_of_the_same_place_in_another_dimension(valley):
    nether = "minecraft:the_nether"
    put_player(valley, Pos=[33.5, 64.0, 1.5], Dimension=nether, SpawnDimension=nether, **BED)

    assert trim_warnings(valley, "--dimension", "all") == []


def test_trim_warns_of_the_spawn_and_of_a_player_whom_it_cannot_read(valley):
    write_level(valley, **BED)
    put_player(valley)
    (valley / "playerdata" / f"{ALEX}.dat").write_bytes(b"\x1f\x8b broken")

    unread, spawn = trim_warnings(valley)

    assert str(ALEX) in unread and "spawn" in spawn and "33,64,1" in spawn


def test_trim_finds_the_players_of_a_bukkit_nether_in_the_main_world(valley):
    nether = write_level(valley.with_name("valley_nether"))
    shutil.move(valley / "DIM-1", nether / "DIM-1")
    (nether / "uid.dat").write_bytes((uid := UUID(int=7)).bytes)
    put_player(
        valley,
        Pos=[1.0, 30.0, 1.0],
        **dict(zip(("WorldUUIDMost", "WorldUUIDLeast"), as_longs(uid), strict=True)),
    )

    (warning,) = answer("trim", nether, "--box", "0,0,15,15", "--dry-run")["warnings"]

    assert "Alex at 1,30,1 in minecraft:the_nether" in warning


@pytest.mark.parametrize(
    ("folder", "position", "value"),
    [
        ("entities", (0, 0), entity_chunk(0, 0, [])),
        ("entities", (0, 1), entity_chunk(0, 1, [])),
        ("poi", (0, 0), poi_chunk([1, 64, 1])),
    ],
)
def test_copy_refuses_entities_and_points_of_interest_from_a_newer_game(valley, folder, position, value):
    source = shutil.copytree(valley, valley.with_name("source"))
    write_regions(source / folder, {position: {**value, "DataVersion": V1_21 + 1}})

    result = minecraft("copy", source, valley, "--box", "0,0,15,31", exit_code=2)

    assert "newer game" in result.stderr and folder in result.stderr
    minecraft("copy", source, valley, "--box", "0,0,15,31", "--unchecked")


@pytest.mark.parametrize("is_apart", [False, True])
@pytest.mark.parametrize("seed", [5, 6])
def test_copy_warns_of_another_seed(valley, seed, is_apart):
    write_level(valley, WorldGenSettings={"seed": Long(5)})
    source = write_level(
        valley.with_name("source"), WorldGenSettings={} if is_apart else {"seed": Long(seed)}
    )
    write_regions(source / "region", {(0, 0): terrain(V1_21, 0, 0, {})})
    if is_apart:
        (source / "data/minecraft").mkdir(parents=True)
        (source / "data/minecraft/world_gen_settings.dat").write_bytes(
            gzipped({"data": {"seed": Long(seed)}})
        )

    warnings = answer("copy", source, valley, "--box", "0,0,15,15")["warnings"]

    assert any("another seed" in warning for warning in warnings) == (seed != 5)


def test_a_new_uuid_names_the_files_that_keep_the_old_one(valley):
    most, least = as_longs(ALEX)
    naming = {
        "valley/data/claims.dat": gzipped({"owner": ints(ALEX)}),
        "valley/data/teams.dat": gzipped({"OwnerMost": most, "OwnerLeast": least}),
        f"valley/quests/{ALEX.hex}.snbt": b"{}",
        "valley/quests/party.snbt": b"{id: [I; %d, %d, %d, %d]}" % tuple(ints(ALEX).tolist()),
        "plugins/Homes/homes.yml": str(ALEX).upper().encode(),
    }
    others = {"valley/data/other.dat": gzipped({"owner": ints(UUID(int=7))}), "server.properties": b""}
    for name, data in (naming | others).items():
        (valley.parent / name).parent.mkdir(parents=True, exist_ok=True)
        (valley.parent / name).write_bytes(data)
    safe = {"id": "gears:safe", "x": 160, "y": 0, "z": 0, "owner": str(ALEX)}
    write_regions(valley / "DIM-1/region", {(10, 0): terrain(V1_21, 10, 0, {}, [safe])})

    result = answer("player", "uuid", valley, "Alex", "--to", "offline")

    expected = {str(valley.parent / name) for name in [*naming, "valley/DIM-1/region/r.0.0.mca"]}
    assert set(result["files_with_old_uuid"]) == expected
    assert all(name in " ".join(result["warnings"]) for name in expected)


@pytest.mark.parametrize("at", ["-0.30,63.99,0.5", "-0.30, 63.99, 0.50", "(-1,63,0)", "-0,30, 63,99, 0,50"])
def test_at_takes_a_position_as_a_crash_report_has_it(valley, at):
    assert '"minecraft:stone"' in minecraft("blocks", valley, f"--at={at}", "--json").stdout


@pytest.mark.parametrize("at", ["NaN,1,1", "1,2", "1,2,3,4,5,6", "1e9,1,1"])
def test_at_refuses_what_is_no_position(valley, at):
    assert "X,Y,Z" in minecraft("blocks", valley, "--at", at, exit_code=2).stderr


def test_the_library_floors_a_position_too(valley):
    assert [row["type"] for row in sbtool.minecraft.entities(valley, at=(22.5, 64.0, 3.5))] == ["gears:cart"]


def test_trim_warns_in_a_bedrock_world_too(tmp_path):
    sleeper = (
        "{Pos: [20.5f, 6.62f, 3.5f], DimensionId: 0, SpawnX: 21, SpawnY: 5, SpawnZ: 3, SpawnDimension: 0}"
    )
    world = bedrock.write_world(
        tmp_path / "island", bedrock.pairs() | {b"~local_player": bedrock.nbt(sleeper)}
    )

    told = " ".join(answer("trim", world, "--box", "0,0,31,15", "--dry-run")["warnings"])

    assert all(words in told for words in ("local at 20,5,3", "local at 21,5,3", "spawn is", "at 8,5,8"))
