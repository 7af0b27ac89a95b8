import json
import shutil
from uuid import UUID

import pytest

from sbtool.core.tagged.tags import INT_ARRAY, Array
from sbtool.core.values import Float, Long
from sbtool.games.minecraft.blocks.world import NETHER, OVERWORLD
from tests.games.minecraft.worlds.helpers import answer, chunk_value, file_value, minecraft
from tests.samples.minecraft import gzipped, player
from tests.samples.minecraft_worlds import (
    ALEX,
    V1_12,
    WOLF,
    entity,
    ints,
    terrain,
    write_level,
    write_regions,
)
from tests.saves.support import tree
from tests.support import sbtool, undo_as_told

# What every offline server gives the name Notch.
NOTCH = UUID("b50ad385-829d-3141-a216-7e7d7539ba7f")


def player_file(world, uuid=ALEX):
    return world / "playerdata" / f"{uuid}.dat"


def both_copies(world, uuid=ALEX):
    return file_value(player_file(world, uuid)), file_value(world / "level.dat")["Data"]["Player"]


@pytest.mark.parametrize("name", ["alex", "local", str(ALEX), ALEX.hex, "00000001"])
def test_the_single_player_moves_in_level_dat_too(original, valley, name):
    result = minecraft("player", "move", valley, name, "--to", "-1.5,70,9", "--dimension", "nether")

    moved = {"Pos": [-1.5, 70.0, 9.0], "Motion": [0.0] * 3, "Dimension": "minecraft:the_nether"}
    assert both_copies(valley) == (player() | moved,) * 2
    assert answer("player", "list", valley)[0]["position"] == moved["Pos"]
    undo_as_told(result)
    assert tree(valley) == tree(original)


def test_a_guest_stops_falling_leaves_the_bed_and_takes_the_horse(original, valley):
    stuck = {"UUID": ints(WOLF), "Dimension": 7, "FallDistance": Float(900), "SleepingX": 1}
    stuck["RootVehicle"] = {"Entity": entity("minecraft:horse", 1, -900, 1)}
    player_file(valley, WOLF).write_bytes(gzipped(player() | stuck))

    minecraft("player", "move", valley, WOLF, "--to", "spawn")

    moved = file_value(player_file(valley, WOLF))
    assert moved["Pos"] == moved["RootVehicle"]["Entity"]["Pos"] == [8.5, 64.0, 8.5]
    assert (moved["Dimension"], moved["FallDistance"], type(moved["FallDistance"])) == (0, 0, Float)
    assert "SleepingX" not in moved
    assert (valley / "level.dat").read_bytes() == (original / "level.dat").read_bytes()


def test_the_spawn_is_in_its_own_dimension_whatever_folder_is_named(valley):
    assert answer("player", "move", valley / "DIM-1", "Alex", "--to", "spawn")["dimension"] == OVERWORLD

    write_level(valley, spawn={"pos": Array.of(INT_ARRAY, [1, 40, 1]), "dimension": NETHER})
    moved = answer("player", "move", valley, "Alex", "--to", "spawn")

    assert (moved["position"], moved["dimension"]) == ([1.5, 40, 1.5], NETHER)


# In older servers, a plugin's world has the number of the dimension that it is like.
@pytest.mark.parametrize("dimension", ["minecraft:the_end", 0])
def test_bukkit_is_told_the_id_of_the_new_world(valley, dimension):
    (valley / "uid.dat").write_bytes(bytes(15) + b"\5")
    away = {"Dimension": dimension, "WorldUUIDMost": Long(1), "WorldUUIDLeast": Long(2)}
    player_file(valley).write_bytes(gzipped(player() | away | {"bukkit": {"lastKnownName": "Sam"}}))
    (valley / "usercache.json").unlink()
    write_level(valley, Player={})

    minecraft("player", "move", valley, "Sam", "--to", "0,70,0")

    moved = file_value(player_file(valley))
    assert (moved["WorldUUIDMost"], moved["WorldUUIDLeast"]) == (0, 5)


@pytest.mark.parametrize(
    ("words", "exit_code"),
    [
        ("move Steve --to 0,0,0", 1),
        ("move Alex --to 0,nan,0", 2),
        ("move Alex --to 0,0,0 --dimension moon", 1),
        ("move Alex --to 0,0,0 --dry-run", 0),
        ("uuid Alex --to offline --dry-run", 0),
        ("uuid Alex --to online", 2),
        ("uuid Alex --to offline --name Notch --dry-run", 0),
        ("uuid Alex --to elsewhere", 2),
    ],
)
def test_these_change_nothing(original, valley, words, exit_code):
    verb, *rest = words.split()

    minecraft("player", verb, valley, *rest, exit_code=exit_code)

    assert tree(valley) == tree(original)


def test_a_new_uuid_takes_the_files_and_the_pets_of_every_dimension(valley, tmp_path):
    nether = write_level(tmp_path / "valley_nether") / "DIM-1"
    head = {"SkullOwner": {"Id": str(ALEX)}}
    cat = entity("minecraft:ocelot", 1, 1, 1, OwnerUUID=str(ALEX), LoveCauseMost=Long(1 << 32 | 2), Item=head)
    cat["LoveCauseLeast"] = Long(3 << 32 | 4)
    write_regions(nether / "region", {(0, 0): terrain(V1_12, 0, 0, {}, entities=[cat])})
    before = tree(tmp_path)

    result = minecraft("player", "uuid", valley, "Alex", "--to", "offline", "--name", "Notch")

    assert [one["UUID"] for one in both_copies(valley, NOTCH)] == [ints(NOTCH)] * 2
    assert sorted(path.name for path in valley.rglob("*-*.*")) == sorted(
        [f"{NOTCH}.dat", f"{NOTCH}.json", "r.-1.0.mca"]
    )
    wolf = chunk_value(valley / "entities", 0, 0)["Entities"][0]
    (cat,) = chunk_value(nether / "region", 0, 0)["Level"]["Entities"]
    assert (wolf["Owner"], wolf["UUID"]) == (ints(NOTCH), ints(WOLF))
    assert (cat["OwnerUUID"], cat["LoveCauseLeast"] % (1 << 64)) == (str(NOTCH), NOTCH.int % (1 << 64))
    assert cat["Item"] == head
    sbtool("check", valley)
    undo_as_told(result)
    assert tree(tmp_path) == before


def test_going_online_replaces_a_first_visit_only_with_force(valley):
    minecraft("player", "uuid", valley, "Alex", "--to", NOTCH)
    (valley / "usercache.json").write_text(json.dumps([{"name": "Notch", "uuid": str(WOLF)}]), "utf-8")
    player_file(valley, WOLF).write_bytes(gzipped(player() | {"XpLevel": 0}))
    shutil.copy(player_file(valley, WOLF), player_file(valley, WOLF).with_suffix(".dat_old"))

    assert "--force" in minecraft("player", "uuid", valley, "Notch", "--to", "online", exit_code=4).stderr
    assert answer("player", "uuid", valley, "Notch", "--to", "online", "--force")["old_uuid"] == str(NOTCH)

    assert list((valley / "playerdata").iterdir()) == [player_file(valley, WOLF)]
    assert file_value(player_file(valley, WOLF))["XpLevel"] == 7


def test_a_list_of_names_that_cannot_be_read_is_named(valley):
    (valley / "usercache.json").write_text('[{"name": "Alex"', "utf-8")

    assert "usercache.json: " in minecraft("player", "list", valley).stderr
    assert (
        "usercache.json: " in minecraft("player", "move", valley, "Alex", "--to", "spawn", exit_code=1).stderr
    )
