"""`save restore --character`, where the game keeps the player elsewhere than in their own file."""

import shutil

import pytest

from sbtool.core.values import Long
from tests.games.minecraft.bedrock.helpers import pairs_of, put
from tests.games.minecraft.worlds.helpers import file_value
from tests.samples import bedrock
from tests.samples.minecraft import gzipped, level, player
from tests.samples.minecraft_worlds import ALEX, V1_21, V26_3, WOLF, ints, write_level
from tests.saves.support import Saves, backup_without, write
from tests.support import undo_as_told

SAM = WOLF


def someone(uuid, experience):
    tags = {name: value for name, value in player().items() if name != "UUID"}
    return tags | {"XpLevel": experience} | ({"UUID": ints(uuid)} if uuid else {})


def play(world, host, time, files, version=V1_21):
    """Save the world with `host` as its single player. `files` has the experience of each who has a file."""
    data = level()["Data"] | {"Time": Long(time), "DataVersion": version}
    del data["Player"]
    if host and version == V1_21:
        data["Player"] = someone(*host)
    elif host:
        data["singleplayer_uuid"] = ints(host[0])
    folder = "playerdata" if version == V1_21 else "players/data"
    own = {f"{folder}/{uuid}.dat": gzipped(someone(uuid, count)) for uuid, count in files.items()}
    write(world.folder, {"level.dat": gzipped({"Data": data}), **own})


def data_of(world):
    return file_value(world / "level.dat")["Data"]


@pytest.fixture
def world(tmp_path):
    return Saves(tmp_path / "saves" / "world", tmp_path / "store")


@pytest.mark.parametrize("has_file", [True, False])
@pytest.mark.parametrize("name", [str(ALEX), "local", "Alex"])
def test_the_player_in_level_dat_comes_back_and_nothing_else_of_it(world, tmp_path, name, has_file):
    write(tmp_path, {"usercache.json": f'[{{"name": "Alex", "uuid": "{ALEX}"}}]'.encode()})
    play(world, (ALEX, 30), 1, {ALEX: 30} if has_file else {})
    world.backup()
    play(world, (ALEX, 0), 500, {ALEX: 0, SAM: 5})
    before, expected = world.tree(), data_of(world) | {"Player": someone(ALEX, 30)}

    planned = world.json("restore", "latest", "--character", name, "--dry-run")
    result = world.run("restore", "latest", "--character", name)

    assert "level.dat" in planned["replaced"]
    assert data_of(world) == expected
    assert (world / f"playerdata/{SAM}.dat").read_bytes() == before[f"playerdata/{SAM}.dat"]
    assert "no file differs" in world.run("restore", "latest", "--character", name).stderr
    undo_as_told(result)
    assert world.tree() == before


def test_a_player_from_before_there_were_ids_is_local(world):
    play(world, (None, 30), 1, {})
    world.backup()
    play(world, (None, 0), 500, {})

    assert world.json("restore", "latest", "--character", "local")["replaced"] == ["level.dat"]
    assert (data_of(world)["Player"], data_of(world)["Time"]) == (someone(None, 30), 500)


def test_without_level_dat_the_spare_copy_that_the_game_loads_gets_the_player(world):
    play(world, (ALEX, 30), 1, {})
    world.backup()
    play(world, (ALEX, 0), 500, {})
    (world / "level.dat").rename(world / "level.dat_old")

    assert world.json("restore", "latest", "--character", "local")["replaced"] == ["level.dat_old"]
    assert file_value(world / "level.dat_old")["Data"]["Player"] == someone(ALEX, 30)


def test_a_guest_is_restored_without_level_dat(world):
    play(world, (ALEX, 30), 1, {ALEX: 30, SAM: 9})
    world.backup()
    play(world, (ALEX, 0), 500, {ALEX: 0, SAM: 0})

    assert world.json("restore", "latest", "--character", SAM)["replaced"] == [f"playerdata/{SAM}.dat"]


@pytest.mark.parametrize(
    ("name", "was_guest", "in_level"),
    [(SAM, True, 9), ("local", True, 9), ("local", False, 30), (ALEX, True, 1)],
)
def test_level_dat_stays_with_whoever_it_holds_now(world, name, was_guest, in_level):
    play(world, (ALEX, 30), 1, {ALEX: 30} | ({SAM: 9} if was_guest else {}))
    world.backup()
    play(world, (SAM, 1), 500, {ALEX: 2, SAM: 1})

    warnings = world.json("restore", "latest", "--character", name)["warnings"]

    assert data_of(world)["Player"] == file_value(world / f"playerdata/{SAM}.dat") == someone(SAM, in_level)
    assert file_value(world / f"playerdata/{ALEX}.dat")["XpLevel"] == (30 if name == ALEX else 2)
    assert (str(SAM) in "".join(warnings)) == (name != SAM)


def test_local_is_found_in_a_snapshot_from_when_the_world_was_served(world):
    play(world, None, 1, {ALEX: 30, SAM: 9})
    world.backup()
    play(world, (ALEX, 0), 500, {ALEX: 0})

    world.run("restore", "latest", "--character", "local")

    assert data_of(world)["Player"] == someone(ALEX, 30)


@pytest.mark.parametrize(("version", "has_file"), [(V26_3, True), (V1_21, True), (V1_21, False)])
def test_in_the_newest_layout_the_file_that_the_game_loads_comes_back(world, version, has_file):
    play(world, (ALEX, 30), 1, {ALEX: 30} if has_file else {}, version)
    world.backup()
    shutil.rmtree(world.folder)
    play(world, (ALEX, 0), 500, {ALEX: 0}, V26_3)

    result = world.json("restore", "latest", "--character", "local")

    assert (result["added"], result["replaced"], result["removed"]) == ([], [f"players/data/{ALEX}.dat"], [])
    assert file_value(world / f"players/data/{ALEX}.dat") == someone(ALEX, 30)


def test_a_player_of_a_newer_game_is_not_put_into_an_older_world(world):
    play(world, (ALEX, 30), 1, {ALEX: 30}, V26_3)
    world.backup()
    shutil.rmtree(world.folder)
    play(world, (ALEX, 0), 500, {ALEX: 0})

    assert "older game" in world.run("restore", "latest", "--character", "local", exit_code=2).stderr


def test_a_level_dat_that_does_not_open_now_stops_the_restore(world):
    play(world, (ALEX, 30), 1, {ALEX: 30})
    world.backup()
    play(world, (ALEX, 0), 500, {ALEX: 0})
    before = write(world.folder, {"level.dat": b"\x1f\x8b"}) and world.tree()

    assert "level.dat" in world.run("restore", "latest", "--character", "local", exit_code=3).stderr
    assert world.tree() == before


@pytest.mark.parametrize("has_file", [True, False])
def test_where_the_snapshot_lacks_level_dat_the_players_file_stands_in(world, has_file):
    play(world, (ALEX, 30), 1, {ALEX: 30} if has_file else {})
    write(world.folder, {"icon.png": b""})
    good = world.backup()
    backup_without(world, "world/level.dat")
    play(world, (ALEX, 0), 500, {})

    result = world.run("restore", "latest", "--character", "local", exit_code=0 if has_file else 3)

    assert f"snapshot {good} has it sound" in result.stderr
    assert data_of(world)["Player"]["XpLevel"] == (30 if has_file else 0)


def test_a_servers_other_level_files_make_no_namesakes(tmp_path):
    server = Saves(tmp_path / "server", tmp_path / "store")
    for name in ("world", "world_nether", "creative"):
        write_level(server / name)
    write(server.folder, {"server.properties": b"", f"world/playerdata/{ALEX}.dat": gzipped(player())})

    rows = [row["path"] for row in server.json("list") if row["kind"] == "character"]

    assert rows == [f"world/playerdata/{ALEX}.dat"]


@pytest.mark.parametrize("name", [bedrock.GUEST[:8], f"player_server_{bedrock.GUEST}"])
def test_a_bedrock_player_comes_back_with_the_key_of_their_account_and_no_other(tmp_path, name):
    world = Saves(bedrock.write_world(tmp_path / "island"), tmp_path / "store")
    world.backup()
    later = {b"~local_player": bedrock.player(1.5, 1), b"later": b"stays"}
    pairs = {key: data for key, data in bedrock.pairs().items() if not key.startswith(b"player_")}
    shutil.rmtree(world.folder)
    bedrock.write_world(world.folder, pairs)
    for key, data in later.items():
        put(world.folder, key, data)

    world.run("restore", "latest", "--character", name)

    assert pairs_of(world.folder) == bedrock.pairs() | later
    assert "no file differs" in world.run("restore", "latest", "--character", name).stderr
