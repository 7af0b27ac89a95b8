import os
import subprocess
import time

import pytest

from sbtool.saves.commit.steps import Steps
from sbtool.saves.store.store import Store
from tests.saves.support import HERO, Saves, minecraft_world, starmade_game, tree, write
from tests.support import SBTOOL, game_holding, posix_only, sbtool

CHANGES = [
    ["restore", "latest"],
    ["restore", "latest", "--character", "Hero"],
    ["swap", "default"],
    ["swap", "third", "--new"],
    ["swap", "third", "--new", "--empty"],
    ["swap-ships", "Hero", "Nova"],
    ["clone", "Hero", "--name", "Two"],
    ["import", "hero.zip", "--force"],
]


@pytest.fixture
def used(saves, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    saves.run("export", "Hero", "-o", "hero.zip")
    saves.run("swap", "modded", "--new")
    saves.backup()
    write(saves.folder, {"universe/new.world": b"new"})
    return saves


def test_every_change_is_refused_while_the_game_runs(used, tmp_path):
    before = tree(tmp_path)
    with game_holding(used / "universe/universe.lock"):
        for arguments in CHANGES:
            for options in ([], ["--dry-run"]):
                assert "Starbound is running" in used.run(*arguments, *options, exit_code=4).stderr
        assert tree(tmp_path) == before
        used.run("restore", "latest", "--to", "copy")


@pytest.mark.parametrize("lock", ["session.lock", "db/LOCK"])
def test_an_open_minecraft_world_stops_a_restore_of_the_folder_above(tmp_path, lock):
    world = write(minecraft_world(tmp_path / "saves/home", "Home"), {lock: b""})
    saves = Saves(world.parent, tmp_path / "store")
    saves.backup()

    with game_holding(world / lock, "lockf"):
        assert "Minecraft is running" in saves.run("restore", "latest", exit_code=4).stderr


@pytest.mark.parametrize(("age", "exit_code"), [(5, 4), (600, 0)])
def test_starmade_runs_while_its_database_has_a_heartbeat(tmp_path, age, exit_code):
    saves = Saves(starmade_game(tmp_path / "StarMade"), tmp_path / "store")
    saves.backup()
    beat = b"HSQLLOCK" + int((time.time() - age) * 1000).to_bytes(8)
    write(saves.folder, {"server-database/world0/index/.lck": beat})

    saves.run("restore", "latest", exit_code=exit_code)


def test_a_dry_run_changes_nothing(used, tmp_path):
    before = tree(tmp_path, exact=True)
    others = [
        ["backup"],
        ["prune", "--keep-last", 1],
        ["export", "Nova", "-o", "x"],
        ["restore", "latest", "--to", "x"],
    ]

    for arguments in CHANGES + others:
        assert "Would" in used.run(*arguments, "--dry-run").stderr
        assert used.json(*arguments, "--dry-run")["dry_run"]
    Saves(used.folder, tmp_path / "new store").run("clone", "Hero", "--name", "Two", "--dry-run")

    assert tree(tmp_path, exact=True) == before


@pytest.mark.parametrize(
    "files",
    [{}, {"thesis.tex": b""}, {"player/song.mp3": b"", "a": b""}, {"map/level.dat": b"", "a": b"", "b": b""}],
)
def test_a_folder_that_holds_no_saves_is_refused(saves, tmp_path, files):
    snapshot = saves.backup()
    (tmp_path / "documents").mkdir()
    documents = Saves(write(tmp_path / "documents", files), saves.store)
    before = tree(tmp_path)

    for arguments in [["backup"], ["list"], ["swap", "x", "--new"], *[["restore", snapshot]] * bool(files)]:
        assert "does not look like a save folder" in documents.run(*arguments, exit_code=4).stderr
    assert tree(tmp_path) == before


def test_a_near_miss_is_named(saves):
    assert (
        f"did you mean {saves.folder}?"
        in Saves(saves / "player", saves.store).run("backup", exit_code=4).stderr
    )
    assert "is empty" in sbtool("save", "backup", "--dir", "", exit_code=2).stderr


@pytest.mark.parametrize("store", ["storage/backups", "storage", ".", "documents", "documents/thesis.tex"])
def test_a_store_inside_or_around_the_saves_or_among_other_files_is_refused(saves, tmp_path, store):
    write(tmp_path, {"documents/thesis.tex": b""})
    before = tree(tmp_path)

    Saves(saves.folder, tmp_path / store).run("backup", exit_code=4)

    assert tree(tmp_path) == before


def test_a_read_only_folder_is_refused_before_anything_changes(used, monkeypatch):
    write(used.folder, {HERO: b"later"})
    before = used.tree()
    # Root may write anywhere, so the answer is given in place of the mode.
    monkeypatch.setattr(os, "access", lambda path, mode: not str(path).endswith("universe"))

    assert "read-only" in used.run("restore", "latest", exit_code=4).stderr
    assert used.tree() == before


@posix_only
def test_a_store_is_private(saves):
    saves.backup()

    assert saves.store.stat().st_mode & 0o077 == 0


def test_processes_on_one_store_take_turns(used):
    lines = [used.line("backup"), used.line("prune", "--keep-last", 1), used.line("swap", "default")]
    expected = used.tree()

    with Store(used.store).locked():
        before = tree(used.store)
        others = [subprocess.Popen([*SBTOOL, *line], stderr=subprocess.PIPE) for line in lines]
        assert all(b"Waiting for another sbtool" in other.stderr.readline() for other in others)
        assert tree(used.store) == before
    for other in others:
        _, told = other.communicate()
        assert other.returncode == 0, told

    used.run("verify")
    used.run("swap", "modded")
    assert used.tree() == expected


def test_an_edit_cannot_slip_in_between_the_last_look_and_the_renames(saves, monkeypatch):
    before = saves.backup() and saves.tree()
    sbtool("set", saves / HERO, "identity.name", "Wren", "-o", saves / "player/new")
    commit, said = Steps.commit, []

    def edit_first(steps):
        said.append(sbtool("set", saves / HERO, "identity.name", "Lost", exit_code=4).stderr)
        commit(steps)

    monkeypatch.setattr("sbtool.core.files.write_lock.PATIENCE_SECONDS", 0)
    monkeypatch.setattr(Steps, "commit", edit_first)
    saves.run("restore", "latest")

    assert "has locked the folder" in said[0]
    assert saves.tree() == before
