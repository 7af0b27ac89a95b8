"""`undo` of a change that took a snapshot."""

import os
import re
import shutil
import time
from pathlib import Path

import pytest

from sbtool.saves.commit.steps import Steps
from tests.samples.minecraft_worlds import write_level
from tests.saves.changes.helpers import REGION, backup, files, rewrite, trim
from tests.saves.support import HERO, NOVA, write
from tests.support import game_holding, needs_links, sbtool, sbtool_json, undo_as_told


@pytest.fixture(params=["alone", "in a backed-up server"])
def world(world, request):
    if request.param != "alone":
        backup("srv")
    return world


def refusal(*arguments):
    before = files(Path("srv"))
    told = sbtool(*arguments, exit_code=4).stderr
    assert files(Path("srv")) == before
    return told


def test_an_undo_can_be_tried_repeated_and_itself_undone(world):
    before = files(world)
    change = trim(world)
    after = files(world)

    assert REGION in sbtool("undo", change, "--dry-run").stderr
    assert files(world) == after
    undone = sbtool("undo", change)
    assert files(world) == before
    assert sbtool_json("undo", change, "--json")["undo_command"] is None
    undo_as_told(undone)
    assert files(world) == after


def test_undo_of_a_world_steps_back_through_changes_of_every_kind(world):
    states = [files(world)]
    for change in (
        lambda: trim(world),
        lambda: sbtool("set", world / "level.dat", "Data.LevelName", "X"),
        lambda: trim(world, 16),
    ):
        change()
        states.append(files(world))

    for state in states[-2::-1]:
        sbtool("undo", world)
        assert files(world) == state
    assert "no change to undo" in sbtool("undo", world, exit_code=1).stderr


def test_undo_of_a_file_passes_over_changes_to_other_files(world):
    region = (world / REGION).read_bytes()
    trim(world)
    sbtool("minecraft", "player", "move", world, "Alex", "--to", "1,70,1")
    moved = files(world / "playerdata")

    sbtool("undo", world / REGION)

    assert ((world / REGION).read_bytes(), files(world / "playerdata")) == (region, moved)


def test_play_elsewhere_is_no_obstacle_and_stays(world):
    before = files(world)
    change = trim(world)
    write(world, {"stats/new.json": b"{}"})

    sbtool("undo", change)

    assert files(world) == before | {"stats/new.json": b"{}"}


@pytest.mark.parametrize(
    "play", [lambda region: region.write_bytes(region.read_bytes() + bytes(4096)), os.unlink]
)
def test_later_play_is_discarded_only_when_that_is_asked_and_even_then_kept(world, play):
    before = files(world)
    change = trim(world)
    play(world / REGION)
    played = files(world)

    assert f"{REGION} has changed since" in refusal("undo", change)
    assert "warning" in (told := sbtool("save", "restore", change, "--dry-run").stderr)
    assert f"{REGION} has changed since" in told
    undone = sbtool("undo", change, "--discard-changes")
    assert files(world) == before
    undo_as_told(undone)
    assert files(world) == played


def test_another_world_at_the_path_is_never_changed(world):
    change = trim(world)
    write_level(world, WorldGenSettings={"seed": 8})
    for region in world.glob("*/r.0.0.mca"):
        region.write_bytes(region.read_bytes() + bytes(4096))

    assert "another world" in refusal("undo", change, "--discard-changes")
    assert re.search("warning: .*another world", sbtool("save", "restore", change, "--dry-run").stderr)


def test_a_change_of_the_seed_can_itself_be_undone(world):
    before = files(world)

    undo_as_told(sbtool("set", world, "--each", "--only", "level.dat", "Data.WorldGenSettings.seed", 8))

    assert files(world) == before


@pytest.mark.parametrize("leaves_a_folder", [False, True])
def test_a_moved_world_is_told_and_no_stub_of_it_is_made(world, leaves_a_folder):
    change = trim(world)
    moved = world.rename(world.with_name("moved"))
    if leaves_a_folder:
        world.mkdir()

    for line in (["undo", change, "--discard-changes"], ["save", "restore", change]):
        assert "was moved or deleted" in refusal(*line)
    if leaves_a_folder:
        world.rmdir()
    moved.rename(world)
    sbtool("undo", change)


def test_a_moved_world_can_be_named_to_restore(world, tmp_path):
    before = files(world)
    change = trim(world)
    moved = world.rename(tmp_path / "moved")

    sbtool("save", "restore", change, "--dir", moved)

    assert files(moved) == before


def test_a_restore_that_removed_a_world_is_undone_although_a_backup_held_its_folder(world):
    first = backup("srv")
    other = shutil.copytree(world, world.with_name("other"))
    sbtool("set", other / "level.dat", "Data.LevelName", "Other")
    before = files(other)

    undo_as_told(sbtool("save", "restore", first))

    assert files(other) == before


def test_two_changes_at_once_on_two_stores_leave_one_whole_and_refuse_the_other(world, monkeypatch):
    lock_folders, inner = Steps.lock_folders, []

    def let_another_in_first(steps):
        monkeypatch.setattr(Steps, "lock_folders", lock_folders)
        sbtool("minecraft", "trim", world, "--box", "16,0,31,15", "--store", "other")
        inner.append(files(world))
        lock_folders(steps)

    monkeypatch.setattr(Steps, "lock_folders", let_another_in_first)
    told = sbtool("minecraft", "trim", world, "--box", "0,0,15,15", exit_code=4).stderr
    sbtool("save", "history")

    assert "changed meanwhile" in told
    assert files(world) == {path: data for path, data in inner[0].items() if "sbtool-tmp" not in path}


def test_an_undo_is_refused_while_the_game_runs_or_the_file_is_read_only(world):
    change = trim(world)

    with game_holding(world / "session.lock", "lockf"):
        assert "is running" in sbtool("undo", change, exit_code=4).stderr
    (world / REGION).chmod(0o444)
    assert "is read-only" in refusal("undo", change)


def test_a_snapshot_of_an_earlier_release_is_judged_by_the_times_of_its_files(world):
    before = files(world)
    change = trim(world)
    rewrite(change, change=None)
    status = (world / REGION).stat()

    for seconds in (time.time() + 60, time.time() - 24 * 3600):
        os.utime(world / REGION, (seconds, seconds))
        assert "has changed since" in refusal("undo", change)
    os.utime(world / REGION, ns=(status.st_atime_ns, status.st_mtime_ns))
    sbtool("undo", change)
    assert files(world) == before


@pytest.mark.parametrize("has_played", [False, True])
def test_the_undo_that_is_printed_after_an_interruption_gives_the_old_bytes(world, monkeypatch, has_played):
    before = files(world)
    move, calls = Steps.move, []

    def move_only_one(steps, *arguments):
        if calls:
            raise OSError(5, "Input/output error")
        calls.append(move(steps, *arguments))

    with monkeypatch.context() as patch:
        patch.setattr(Steps, "move", move_only_one)
        stopped = sbtool("minecraft", "trim", world, "--box", "0,0,15,15", exit_code=4).stderr
    assert files(world) != before
    if has_played:
        write(world, {REGION: b"played"})
    finished = sbtool("save", "history").stderr

    (change,) = set(re.findall(r"sbtool undo (\w+)", stopped)) | set(
        re.findall(r"sbtool undo (\w+)", finished)
    )
    assert ((world / REGION).read_bytes() == b"played") == has_played
    sbtool("undo", change, *["--discard-changes"] * has_played)
    assert files(world) == before
    sbtool("undo", world, exit_code=1)


@needs_links
def test_an_undo_refills_a_linked_folder_that_the_change_emptied(world, tmp_path):
    (world / "region").symlink_to((world / "region").rename(tmp_path / "regions"))
    backup("srv")
    before = files(tmp_path / "regions")

    undo_as_told(sbtool("minecraft", "trim", world, "--box", "-99,-99,99,99"))

    assert files(tmp_path / "regions") == before


def test_a_backup_is_no_change_to_undo(world):
    assert "save restore" in sbtool("undo", backup(world), exit_code=2).stderr


def test_the_undo_of_a_clone_leaves_later_play_alone(saves):
    before = files(saves.folder)
    cloned = saves.run("clone", "Hero", "--name", "Twin")
    write(saves.folder, {NOVA: b"played"})

    restored = saves.run("restore", saves.ids()[0], "--dry-run")
    undo_as_told(cloned)

    assert f"{NOVA} has changed since" in restored.stderr
    assert files(saves.folder) == before | {NOVA: b"played"}


def test_a_restore_and_a_swap_are_undone_too(saves):
    saves.backup()
    write(saves.folder, {HERO: b"played", "made/file": b"new"})
    played = saves.tree()

    undo_as_told(saves.run("restore", "latest"))
    assert saves.tree() == played
    undo_as_told(saves.run("swap", "fresh", "--new", "--empty"))
    assert saves.tree() == played
    assert [each["name"] for each in saves.json("swap") if each["current"]] == ["default"]


def test_a_restore_refuses_a_read_only_file_that_no_backup_has_so(saves):
    first = saves.backup()
    write(saves.folder, {HERO: b"precious"})
    (saves / HERO).chmod(0o444)

    for options in ([], ["--dry-run"], ["--character", "Hero"]):
        assert "is read-only" in saves.run("restore", first, *options, exit_code=4).stderr
    saves.backup()
    saves.run("restore", first)
    assert (saves / HERO).read_bytes() != b"precious"
