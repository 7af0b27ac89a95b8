"""A world and the server around it have one history, however their snapshots are filed."""

import shutil

import pytest

from tests.samples import bedrock
from tests.samples.minecraft_worlds import write_level, write_valley
from tests.saves.changes.helpers import REGION, age, backup, files, ids, latest, ruin, trim
from tests.saves.support import HERO, write
from tests.support import game_holding, needs_links, overwrite, sbtool, sbtool_json, undo_as_told


def folder_of(snapshot_id):
    return next(
        each["folder"] for each in sbtool_json("save", "history", "--json") if each["id"] == snapshot_id
    )


def prune(folder, *options):
    return sbtool_json("save", "prune", "--dir", folder, *options, "--json")


def test_a_change_goes_to_the_folder_that_is_backed_up_and_else_to_the_save_itself(world):
    alone = trim(world)
    backup("srv")
    result = sbtool_json("minecraft", "trim", world, "--box", "16,0,31,15", "--json")

    assert (folder_of(alone), folder_of(result["undo"])) == (str(world), str(world.parent))
    assert REGION in result["replaced"]


def test_a_world_in_the_home_folder_does_not_make_that_a_save_folder(world, own_home):
    shutil.copytree(world, own_home / "world")
    other = shutil.copytree(world / "playerdata", own_home / "other/playerdata")

    sbtool("set", other, "--each", "Health", 3)

    assert folder_of(ids()[0]) == str(other.resolve())


def test_a_server_in_the_home_folder_can_be_changed_although_the_store_is_in_it(world, own_home):
    shutil.copytree(world.parent, own_home, dirs_exist_ok=True)
    other = shutil.copytree(world / "playerdata", own_home / "other")
    before = files(other)

    sbtool("set", other, "--each", "Health", 3)
    sbtool("undo", other)

    assert files(other) == before


def test_the_game_may_have_another_world_of_the_folder_open(world):
    other = shutil.copytree(world, world.with_name("other"))
    backup("srv")

    with game_holding(other / "session.lock", "lockf"):
        sbtool("undo", trim(world))
        sbtool("minecraft", "trim", other, "--box", "0,0,15,15", exit_code=4)


@pytest.fixture
def split(world):
    """The id of a change that is filed under the world, and of a later backup of the server."""
    return trim(world), backup("srv")


def test_the_history_of_either_folder_has_both(world, split):
    elsewhere = trim(shutil.copytree(world, world.with_name("other")), 16)

    assert ids(world) == [*split]
    assert ids("srv") == [*split, elsewhere]


@pytest.mark.parametrize("repaired", ["srv", "srv/world"])
@pytest.mark.parametrize("backed_up", ["srv", "srv/world"])
def test_repair_of_either_folder_uses_the_backups_of_both(world, backed_up, repaired):
    trim(world)
    backup(backed_up)
    good = sbtool("dump", world / REGION).stdout
    # The other folder has a backup too, but only of the ruin.
    ruin(world / REGION)
    backup("srv" if backed_up != "srv" else world)

    sbtool("repair", repaired)

    assert sbtool("dump", world / REGION).stdout == good


def test_latest_of_a_world_comes_from_its_servers_backup_and_touches_nothing_else(world, split):
    before = files(world)
    trim(world, 16)
    write(world.parent, {"server.properties": b"motd=new\n", "world/new": b""})

    assert latest() == latest("srv") == latest(world) == split[1]
    sbtool("save", "restore", "latest", "--dir", world)

    assert files(world) == before
    assert (world.parent / "server.properties").read_bytes() == b"motd=new\n"


def test_latest_brings_back_a_deleted_world_from_the_last_backup_that_had_it(world):
    shutil.copytree(world, world.with_name("other"))
    before = files(world)
    backup("srv")
    shutil.rmtree(world)
    backup("srv")

    sbtool("save", "restore", "latest", "--dir", world)

    assert files(world) == before


def test_a_worlds_snapshot_goes_back_into_the_world_when_the_server_is_named(world):
    before = files(world.parent)
    own = backup(world)
    trim(world)

    sbtool("save", "restore", own, "--dir", "srv")

    assert files(world.parent) == before


def test_a_moved_server_takes_the_snapshots_of_its_world_along(world, split):
    world.parent.rename("moved")

    sbtool("save", "backup", "--dir", "moved", "--moved-from", "srv")

    assert ids("moved/world")[:2] == [*split]
    sbtool("undo", split[0])


@needs_links
def test_a_world_behind_a_link_shares_the_history_too(world, tmp_path):
    world.symlink_to(world.rename(tmp_path / "other disk"))
    before = files(world.resolve())
    expected = [trim(world), backup("srv"), trim(world, 16)]

    assert ids(world) == ids("srv") == expected
    assert folder_of(expected[2]) == str(world.parent)
    sbtool("undo", world)
    sbtool("undo", world)
    assert files(world.resolve()) == before


def test_a_snapshot_for_an_undo_is_never_latest_and_displaces_no_backup(saves):
    good = saves.backup()
    saves.run("clone", "Hero", "--name", "Twin")
    saves.run("swap-ships", "Hero", "Nova")

    assert saves.json("restore", "latest", "--dry-run")["id"] == good
    assert saves.json("prune", "--keep-last", 1)["removed"] == []


@pytest.mark.parametrize("pruned", ["srv", "srv/world"])
def test_prune_of_either_folder_frees_an_undo_by_its_age(world, split, pruned):
    old, young = trim(world, 16), trim(world, 32)
    age(split[0], 31)
    age(old, 31)
    age(young, 29)

    assert prune(pruned, "--keep-last", 1)["removed"] == [split[0], old]
    assert prune(pruned, "--keep-undo", 28)["removed"] == [young]
    assert ids() == [split[1]]
    sbtool("save", "verify")


def test_dropping_by_name_frees_nothing_by_age(world, split):
    age(split[0], 99)
    second = backup("srv")

    assert prune("srv", "--drop", second)["removed"] == [second]


def test_prune_leaves_the_backups_of_the_other_folder_to_their_own_policy(world):
    servers, worlds = [backup("srv"), backup("srv")], [backup(world), backup(world)]

    assert prune(world, "--keep-last", 1)["removed"] == worlds[:1]
    assert (
        "name that with --dir"
        in sbtool("save", "prune", "--dir", world, "--drop", servers[0], exit_code=4).stderr
    )
    assert prune("srv", "--keep-last", 1)["removed"] == servers[:1]


@pytest.mark.parametrize("is_backed_up", [False, True])
def test_an_old_undo_stays_while_it_has_the_last_good_copy(world, is_backed_up):
    only_copy = trim(world)
    ruin(world / REGION)
    if is_backed_up:
        backup("srv")

    result = prune("srv", "--keep-last", 1, "--keep-undo", 0)

    assert {"id": only_copy, "reasons": [f"last sound world/{REGION}"]} in result["kept"]


def test_a_folder_that_was_only_edited_does_not_make_the_choice_of_a_folder_ambiguous(world, tmp_path):
    wanted = backup("srv")
    write_valley(tmp_path / "download")
    trim(tmp_path / "download")

    assert latest() == wanted
    sbtool("save", "prune", "--keep-last", 1)


@pytest.mark.parametrize("is_split", [False, True])
def test_an_undo_does_not_go_into_another_profile(world, is_split):
    if not is_split:
        backup("srv")
    change = trim(world)
    sbtool("save", "swap", "modded", "--new", "--dir", "srv")

    assert "profile default" in sbtool("undo", change, "--discard-changes", exit_code=4).stderr
    assert "profile default" in sbtool("save", "restore", change, "--dry-run").stderr
    sbtool("save", "swap", "default", "--dir", "srv")
    sbtool("undo", change)


@pytest.mark.parametrize("way", ["undo of an edit", "undo of a snapshot", "restore"])
def test_repair_does_not_bring_back_what_was_taken_back(saves, way):
    backup(saves.folder)
    target = [saves / HERO] if way == "undo of an edit" else [saves / "player", "--each"]
    sbtool("set", *target, "identity.name", "Mistake")
    sbtool(*(["save", "restore", "latest"] if way == "restore" else ["undo", saves / HERO]))
    write(saves.folder, {HERO: b"ruined"})

    sbtool("repair", saves.folder)

    assert sbtool("get", saves / HERO, "identity.name").stdout.strip() == "Hero"


def test_a_servers_snapshots_do_not_go_into_another_profile_of_its_world(world):
    good, change = backup("srv"), trim(world)
    sbtool("save", "swap", "hard", "--new", "--dir", world)
    write(world.parent, {"server.properties": b"", "world/played": b"hard"})
    hard = files(world)

    assert "profile default" in sbtool("undo", change, exit_code=4).stderr
    assert "world: held the profile default" in sbtool("save", "restore", good).stderr

    assert files(world) == hard
    assert (world.parent / "server.properties").read_bytes()
    sbtool("save", "swap", "default", "--dir", world)


def test_a_worlds_backups_count_within_each_profile_of_its_server(world):
    first = backup(world)
    sbtool("save", "swap", "modded", "--new", "--dir", "srv")
    older, _ = backup(world), backup(world)
    sbtool("save", "swap", "default", "--dir", "srv")

    assert prune(world, "--keep-last", 1)["removed"] == [older]
    assert first in ids(world)


@needs_links
def test_a_linked_world_has_its_servers_backups_under_its_real_path_too(world, tmp_path):
    real = world.rename(tmp_path / "other disk")
    world.symlink_to(real)
    good, before = backup("srv"), files(real)
    sbtool("set", real / "level.dat", "Data.LevelName", "X")
    trim(world)

    assert ids(real)[0] == latest(real) == good
    sbtool("undo", real / REGION)
    sbtool("undo", "srv")
    assert files(real) == before


@pytest.mark.parametrize("is_backed_up", [False, True])
def test_the_nether_beside_a_world_goes_with_it(world, is_backed_up):
    nether = write_level(world.with_name("world_nether"))
    (world / "DIM-1").rename(nether / "DIM-1")
    before = files(nether)
    if is_backed_up:
        backup("srv")
    trim(world)
    sbtool("minecraft", "trim", world, "--box", "0,0,15,15", "--dimension", "nether")

    if is_backed_up:
        line = ["save", "restore", "latest", "--dir", world, "--box", "0,0,15,15", "--dimension", "nether"]
        assert sbtool_json(*line, "--dry-run", "--json")["chunks"] == 1
    sbtool("undo", world)
    assert files(nether) == before


def test_repair_does_not_take_a_log_that_was_undone_for_a_later_one_of_its_name(tmp_path):
    island = bedrock.write_world(tmp_path / "island")
    backup(island)
    sbtool("set", island, "players.local.PlayerLevel", 30)
    sbtool("undo", island)
    (log,) = sbtool_json("set", island, "players.local.PlayerLevel", 7, "--json")["added"]
    overwrite(island / log, 20, bytes(40))

    sbtool("repair", island, exit_code=None)

    assert sbtool_json("get", island, "players.local.PlayerLevel") != 30


def test_files_in_the_home_folder_can_be_changed_together(saves, own_home):
    copies = [shutil.copy(saves / HERO, own_home / name) for name in ("a.player", "b.player")]

    undo_as_told(sbtool("find", "Hero", *copies, "--exact", "--replace", "Wren"))

    assert {copy.read_bytes() for copy in copies} == {(saves / HERO).read_bytes()}
