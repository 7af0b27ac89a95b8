import os
import shutil
import sys

import pytest

from sbtool.saves.commit.steps import Steps
from tests.samples.saves import NOVA_UUID, PLANET, write_character
from tests.samples.starbound import HERO_UUID
from tests.saves.support import HERO, HERO_SHIP, NOVA, Saves, minecraft_world, rot, starmade_game, tree, write
from tests.support import posix_only, sbtool


def play(saves):
    write(
        saves.folder,
        {HERO: b"later", HERO_SHIP: b"later", NOVA: b"later", PLANET: b"later", "new/deep/file": b""},
    )
    (saves / "starbound.config").unlink()


def test_restore_makes_the_folder_exactly_what_it_was_and_can_be_undone(saves):
    (saves / "empty/inside").mkdir(parents=True)
    write(
        saves.folder, {"was a file": b"1", "was a folder/x": b"2", f"{HERO}.20240101-000000.sbtool-bak": b"3"}
    )
    (saves / HERO_SHIP).chmod(0o444)
    before = saves.tree(exact=True)
    saves.backup()
    (saves / HERO_SHIP).chmod(0o644)
    play(saves)
    shutil.rmtree(saves / "empty")
    shutil.rmtree(saves / "was a folder")
    (saves / "was a file").unlink()
    write(saves.folder, {"was a file/x": b"4", "was a folder": b"5"})
    os.utime(saves / "player/metadata", (5, 5))
    after = saves.tree(exact=True)

    undo = saves.json("restore", "latest")["undo"]
    assert saves.tree(exact=True) == before
    saves.run("restore", "latest")
    assert saves.tree(exact=True) == before
    saves.run("restore", undo[:6])
    assert saves.tree(exact=True) == after


@pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse some of these names")
def test_odd_names_come_back(saves, tmp_path):
    names = [
        "世界 [1].world",
        "line\nbreak",
        "C:drive",
        "..\\up",
        "-dash",
        "$float",
        "x" * 255,
        os.fsdecode(b"caf\xe9"),
    ]
    write(saves.folder, {f"{name}/{name}": os.fsencode(name) for name in names})
    saves.backup("-m", os.fsdecode(b"\xff"))

    saves.run("restore", "latest", "--to", tmp_path / "copy")

    assert tree(tmp_path / "copy", exact=True) == saves.tree(exact=True)


@pytest.mark.skipif(not hasattr(os, "geteuid") or os.geteuid() != 0, reason="only root gives files away")
def test_root_leaves_a_servers_files_to_its_account(saves):
    for path in (saves.folder, *saves.folder.rglob("*")):
        os.chown(path, 1234, 5678)
    saves.backup()
    shutil.rmtree(saves.folder)

    saves.run("restore", "latest")
    saves.run("clone", "Hero", "--name", "Two")

    owners = {(path.stat().st_uid, path.stat().st_gid) for path in (saves.folder, *saves.folder.rglob("*"))}
    assert owners == {(1234, 5678)}


@pytest.mark.parametrize("emptied", [False, True])
@pytest.mark.parametrize("named", [False, True])
def test_a_deleted_or_emptied_folder_comes_back(saves, emptied, named):
    before = saves.tree(exact=True)
    saves.backup()
    shutil.rmtree(saves.folder)
    if emptied:
        saves.folder.mkdir()

    sbtool("save", "restore", "latest", "--store", saves.store, *["--dir", saves.folder] * named)

    assert saves.tree(exact=True) == before


def test_a_path_that_now_holds_something_else_is_not_restored_into_unless_named(saves):
    snapshot = saves.backup()
    shutil.rmtree(saves.folder)
    write(saves.folder, {"thesis.tex": b"years"})

    sbtool("save", "restore", snapshot, "--store", saves.store, exit_code=4)

    assert saves.tree() == {"thesis.tex": b"years"}


@pytest.mark.parametrize("name", ["Hero", "hero", HERO_UUID, HERO_UUID[:8].upper()])
def test_a_character_comes_back_with_its_ship_and_nothing_else(saves, name):
    before = saves.tree()
    saves.backup()
    play(saves)
    expected = saves.tree() | {path: before[path] for path in (HERO, HERO_SHIP)}

    saves.run("restore", "latest", "--character", name)

    assert saves.tree() == expected


def test_a_deleted_character_is_found_by_the_name_it_had(saves):
    before = saves.tree()
    saves.backup()
    for path in list(saves.folder.rglob(f"{NOVA_UUID}*")):
        path.unlink()

    saves.run("restore", "latest", "--character", "Nova")

    assert saves.tree() == before


def test_a_name_that_is_shared_or_unknown_lists_the_choices(saves):
    write_character(saves.folder, "^red;Hero", "a" * 32)
    saves.backup()

    assert (
        f"{HERO_UUID}, {'a' * 32}"
        in saves.run("restore", "latest", "--character", "Hero", exit_code=2).stderr
    )
    assert "Hero, Hero, Nova" in saves.run("restore", "latest", "--character", "Zed", exit_code=1).stderr
    assert "no snapshot ffffffff0" in saves.run("restore", "ffffffff0", exit_code=1).stderr


@pytest.mark.parametrize("name", ["Larch Hollow I", "120_-45_7_2.world", "120:-45:7:2", PLANET])
def test_one_world_comes_back(saves, name):
    saves.backup()
    play(saves)

    changed = saves.json("restore", "latest", "--world", name)

    assert (changed["added"], changed["replaced"], changed["removed"]) == ([], [PLANET], [])


def test_one_minecraft_world_or_player_comes_back(tmp_path):
    uuid = "069a79f4-44e9-4726-a5be-fca90e38aaf5"
    server = Saves(tmp_path / "server", tmp_path / "store")
    for folder, name in (("world", "§aHome"), ("world_nether", "Below")):
        minecraft_world(server / folder, name)
    player, users = f"world/playerdata/{uuid}.dat", f'[{{"name": "Ada", "uuid": "{uuid}"}}]'.encode()
    write(server.folder, {"server.properties": b"", "usercache.json": users, player: b"rich"})
    server.backup()
    write(server.folder, {"world/region/r.1.0.mca": b"", "world_nether/new": b"", player: b"robbed"})

    assert server.json("restore", "latest", "--character", "Ada")["replaced"] == [player]
    assert server.json("restore", "latest", "--world", "Home")["removed"] == ["world/region/r.1.0.mca"]


def test_one_starmade_player_or_world_comes_back(tmp_path):
    game = Saves(starmade_game(tmp_path / "StarMade"), tmp_path / "store")
    game.backup()
    shutil.rmtree(game / "server-database")

    assert len(game.json("restore", "latest", "--character", "Ada")["added"]) == 2
    assert game.json("restore", "latest", "--world", "world0")["added"] == [
        "server-database/world0/index/.data"
    ]


def test_to_leaves_the_saves_alone_and_replaces_nothing_unasked(saves, tmp_path):
    before, copy = saves.tree(), tmp_path / "new" / "copy"
    saves.backup()
    play(saves)
    after = saves.tree()

    saves.run("restore", "latest", "--to", copy, "--character", "Hero")
    assert {path for path, content in tree(copy).items() if content} == {p for p in before if HERO_UUID in p}
    assert "--force" in saves.run("restore", "latest", "--to", copy, exit_code=4).stderr
    saves.run("restore", "latest", "--to", copy, "--force")
    assert (tree(copy), saves.tree()) == (before, after)

    documents = write(tmp_path / "documents", {"thesis.tex": b"years"})
    for refused in (documents, saves / "inside", saves.store / "inside", documents / "thesis.tex"):
        saves.run("restore", "latest", "--to", refused, "--force", exit_code=4)
    assert tree(documents) == {"thesis.tex": b"years"}


@pytest.mark.parametrize("harm", [rot, os.unlink])
@pytest.mark.parametrize("options", [[], ["--dry-run"]])
def test_nothing_is_replaced_if_one_stored_file_is_bad(saves, harm, options):
    planet = (saves / PLANET).read_bytes()
    saves.backup()
    play(saves)
    after = saves.tree()
    harm(saves.object_with(planet))

    assert f"the stored copy of {PLANET}" in saves.run("restore", "latest", *options, exit_code=3).stderr
    assert saves.tree() == after
    assert "interrupted" not in saves.run("history").stderr


def test_skip_damaged_restores_the_rest(saves):
    before = saves.tree()
    saves.backup()
    play(saves)
    rot(saves.object_with(before[PLANET]))

    saves.run("restore", "latest", "--skip-damaged", exit_code=3)

    assert saves.tree() == before | {PLANET: b"later"}


def test_a_file_is_not_given_up_for_a_copy_that_has_silently_rotted(saves):
    first = saves.backup()
    write(saves.folder, {"precious": b"the only copy"})
    saves.backup()
    rot(saves.object_with(b"the only copy"))

    saves.run("restore", saves.json("restore", first)["undo"])

    assert (saves / "precious").read_bytes() == b"the only copy"


def test_what_the_game_saves_during_a_restore_is_not_replaced(saves, monkeypatch):
    saves.backup()
    play(saves)
    prepare = Steps.prepare
    monkeypatch.setattr(
        Steps, "prepare", lambda steps: (prepare(steps), write(saves.folder, {HERO: b"just now"}))
    )
    expected = saves.tree() | {HERO: b"just now"}

    assert "changed meanwhile" in saves.run("restore", "latest", exit_code=4).stderr
    assert saves.tree() == expected


def test_a_lock_file_is_never_replaced(tmp_path):
    saves = Saves(minecraft_world(tmp_path / "world", "Home"), tmp_path / "store")
    saves.backup()
    lock = write(saves.folder, {"session.lock": bytes(8)}) / "session.lock"
    before = lock.stat()

    saves.run("restore", "latest")

    assert (lock.stat().st_ino, lock.stat().st_ctime_ns) == (before.st_ino, before.st_ctime_ns)


@posix_only
def test_a_named_pipe_is_neither_read_nor_removed(saves):
    saves.backup()
    (saves / "run").mkdir()
    os.mkfifo(saves / "run/console")

    assert "is left out" in saves.run("restore", "latest").stderr
    assert (saves / "run/console").exists()
