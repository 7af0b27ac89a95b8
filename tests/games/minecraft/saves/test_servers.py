"""A server's folder as a save folder: Paper's worlds, what lies beside the worlds, and Bedrock's."""

import shlex
import shutil

import pytest

from tests.games.minecraft.bedrock.helpers import pairs_of, put
from tests.samples import bedrock
from tests.saves.support import Saves, level_dat, minecraft_world, region_file, tree, write
from tests.support import WINDOWS, needs_links, sbtool, sbtool_json, undo_as_told

NETHER, END = "world_nether/DIM-1/region/r.0.0.mca", "world_the_end/DIM1/region/r.0.0.mca"
MOON = "world_space_moon/dimensions/space/moon/region/r.0.0.mca"
ISLAND = "worlds/Bedrock level"


@pytest.fixture
def paper(tmp_path):
    folder = tmp_path / "server"
    minecraft_world(folder / "world", "Home")
    minecraft_world(folder / "world_creative", "Flat")
    for region in (NETHER, END, MOON):
        write(folder, {region: region_file(), f"{region.partition('/')[0]}/level.dat": level_dat("Home")})
    write(folder, {"server.properties": b"level-name=world\n", "banned-players.json": b"[]"})
    return Saves(folder, tmp_path / "store")


@pytest.fixture
def server(tmp_path):
    bedrock.write_world(tmp_path / "server" / ISLAND)
    files = {"server.properties": b"level-name=Bedrock level\n", "allowlist.json": b"[]"}
    return Saves(write(tmp_path / "server", files), tmp_path / "store")


@pytest.fixture
def worlds(server):
    """What earlier releases took the server's folder for."""
    return Saves(server / "worlds", server.store)


@pytest.mark.parametrize(("directory", "name"), [(".", "world"), (".", "Home"), ("world", "Home")])
def test_a_world_comes_back_with_its_other_dimensions(paper, directory, name):
    shutil.move(paper / "world_the_end", paper.store.parent)
    stored = paper.backup() and paper.tree()
    others = {"world_creative/region/r.0.0.mca": region_file(2), "banned-players.json": b"[{}]"}
    write(paper.folder, dict.fromkeys([NETHER, END, MOON], region_file(2)) | others)
    before = paper.tree()

    result = Saves(paper / directory, paper.store).run("restore", "latest", "--world", name)

    assert paper.tree() == stored | others
    undo_as_told(result)
    assert paper.tree() == before


def test_the_nether_is_still_restored_by_itself(paper):
    paper.backup()
    write(paper.folder, dict.fromkeys([NETHER, END], region_file(2)))

    assert paper.json("restore", "latest", "--world", "world_nether")["replaced"] == [NETHER]


@pytest.mark.parametrize("directory", [".", "world"])
def test_a_backup_of_the_world_alone_says_that_it_lacks_the_nether(paper, directory):
    snapshot = Saves(paper / "world", paper.store).backup()

    result = Saves(paper / directory, paper.store).json("restore", snapshot, "--world", "world")

    assert "world_nether" in "".join(result["warnings"])
    assert (paper / NETHER).exists()


@pytest.mark.parametrize("options", [[], ["--dry-run"]])
def test_a_rollback_names_what_it_changes_outside_the_worlds(paper, options):
    paper.backup()
    outside = {"banned-players.json": b"[{}]", "backups/new.zip": b"PK"}
    outside |= {f"logs/{day}.log": b"" for day in range(9)}
    write(paper.folder, outside | {NETHER: region_file(2)})
    minecraft_world(paper / "newer", "Newer")

    *said, advice = paper.json("restore", "latest", *options)["warnings"]

    assert said == [
        "outside the worlds, the restore removes backups/new.zip, 9 files in logs",
        "outside the worlds, the restore replaces banned-players.json",
    ]
    write(paper.folder, outside | {NETHER: region_file(2)})
    words = [word.strip("\"'") for word in shlex.split(advice.partition(": ")[2], posix=not WINDOWS)]
    changed = sbtool_json(*words[1:], "--json")
    assert (changed["replaced"], changed["removed"], changed["warnings"]) == ([NETHER], [], [])


def test_a_rollback_that_changes_only_worlds_has_no_warning(paper):
    paper.backup()
    write(paper.folder, {NETHER: region_file(2)})

    assert paper.json("restore", "latest")["warnings"] == []


def test_all_of_a_bedrock_server_is_kept(server):
    stored = server.backup() and server.tree()
    shutil.rmtree(server.folder)

    server.run("restore", "latest")

    assert server.tree() == stored


def test_commands_take_a_bedrock_server_for_its_world(server):
    bedrock.write_world(server / "worlds" / "Older")
    server.backup()

    assert sbtool_json("info", server.folder, "--json") == sbtool_json("info", server / ISLAND, "--json")
    sbtool("check", server.folder)
    assert {row["path"] for row in server.json("list") if row["kind"] == "world"} == {ISLAND, "worlds/Older"}
    sbtool("minecraft", "trim", server.folder, "--box", "0,0,0,0", "--store", server.store)
    server.run("restore", "latest", "--box", "0,0,0,0")
    assert pairs_of(server / ISLAND) == bedrock.pairs()


def test_a_box_comes_from_the_servers_backup_when_its_worlds_are_named(server, worlds):
    server.backup()
    sbtool("minecraft", "trim", server.folder, "--box", "0,0,0,0", "--store", server.store)

    worlds.run("restore", "latest", "--box", "0,0,0,0")

    assert pairs_of(server / ISLAND) == bedrock.pairs()


@needs_links
@pytest.mark.parametrize("linked", ["worlds", ISLAND, f"{ISLAND}/db"])
def test_a_bedrock_servers_worlds_are_followed_to_another_disk(server, tmp_path, linked):
    (server / linked).symlink_to((server / linked).rename(tmp_path / "disk"))

    server.run("restore", server.backup(), "--to", tmp_path / "copy")

    assert pairs_of(tmp_path / "copy" / ISLAND) == bedrock.pairs()


def test_a_bedrock_server_has_profiles_that_keep_its_settings(server):
    stored = server.tree()

    server.run("swap", "fresh", "--new", "--empty")
    assert set(server.tree()) == {"server.properties", "allowlist.json", "worlds"}
    server.backup()
    server.run("swap", "default")

    assert server.tree() == stored


def test_a_history_that_is_filed_under_the_worlds_still_serves_the_server(server, worlds):
    worlds.backup()
    old, stored = worlds.backup(), worlds.tree()
    write(server.folder, {"allowlist.json": b"[{}]", f"{ISLAND}/levelname.txt": b"Later"})

    assert server.json("restore", "latest")["id"] == old
    assert len(server.json("prune", "--keep-last", 1)["removed"]) == 1
    new = server.backup()
    for options in ([], ["--world", "Island"]):
        write(server.folder, {f"{ISLAND}/levelname.txt": b"Later"})
        server.run("restore", old, *options)
        assert (worlds.tree(), (server / "allowlist.json").read_bytes()) == (stored, b"[{}]")
    assert server.json("restore", "latest")["id"] == new
    assert {old, new} <= set(server.ids())


@pytest.mark.parametrize("way", ["--dir", "--to", "--moved-from"])
def test_such_a_snapshot_goes_into_the_worlds_of_another_server(server, worlds, tmp_path, way):
    old, stored = worlds.backup(), server.tree()
    other = Saves(server.folder.rename(tmp_path / "moved"), server.store)
    write(other.folder, {f"{ISLAND}/levelname.txt": b"Later"})

    if way == "--to":
        sbtool("save", "restore", old, "--to", other.folder, "--force", "--store", server.store)
    else:
        if way == "--moved-from":
            other.backup("--moved-from", worlds.folder)
        other.run("restore", old)

    assert other.tree() == stored


def test_profiles_that_are_filed_under_the_worlds_still_serve_the_server(server, worlds):
    worlds.run("swap", "modded", "--new")
    put(server / ISLAND, b"modded", b"yes")
    modded = server.backup()

    assert [row["name"] for row in server.json("swap") if row["current"]] == ["modded"]
    server.run("swap", "default")
    default = tree(server / "worlds")
    assert pairs_of(server / ISLAND) == bedrock.pairs()
    write(server.folder, {f"{ISLAND}/levelname.txt": b"Later"})
    assert server.json("restore", "latest")["id"] != modded
    assert tree(server / "worlds") == default
    server.run("swap", "modded")
    assert pairs_of(server / ISLAND)[b"modded"] == b"yes"


def test_a_snapshot_of_the_worlds_alone_leaves_the_mark_of_their_profile(server, worlds):
    worlds.run("swap", "modded", "--new")
    server.backup()
    latest = worlds.backup()

    restored = server.json("restore", "latest")

    assert (restored["id"], restored["removed"]) == (latest, [])
    assert (worlds / ".sbtool-profile").exists()
