"""A backup is whole though the game commits or compacts while it runs."""

import os
import shutil

import pytest

from sbtool.saves.backup import copying, live_folders
from tests.samples import bases, bedrock
from tests.samples.saves import PLANET
from tests.saves.support import Saves
from tests.support import overwrite, posix_only, sbtool, sbtool_json


def between_chunks(monkeypatch, path, action):
    """Call `action` with the attempt's number in the midst of each copy of a file. Gives those numbers."""
    read_chunks, attempts = copying._chunks, []

    def meddle(file, *arguments):
        for index, chunk in enumerate(read_chunks(file, *arguments)):
            yield chunk
            if index == 0 and file.name == str(path):
                attempts.append(len(attempts))
                action(attempts[-1])

    monkeypatch.setattr(copying, "CHUNK_SIZE", 1024)
    monkeypatch.setattr(copying, "_chunks", meddle)
    return attempts


def test_a_world_is_copied_again_after_a_commit_that_its_times_do_not_show(saves, monkeypatch, tmp_path):
    planet = bases.write_planet(saves / PLANET, [bases.land(0, 0)])
    later = bases.write_planet(tmp_path / "later", [bases.land(x, 0, material=9 + x) for x in range(3)])
    later = later.read_bytes()[:500] + b"committed" + later.read_bytes()[509:]
    monkeypatch.setattr(copying.Entry, "is_untouched_since", lambda *_: True)
    between_chunks(monkeypatch, planet, lambda attempt: attempt or overwrite(planet, 0, later))

    assert saves.json("backup")["unstable"] == []

    saves.run("restore", "latest", "--to", tmp_path / "out")
    assert (tmp_path / "out" / PLANET).read_bytes() == planet.read_bytes()


def test_writes_that_a_world_has_not_committed_do_not_tear_its_copy(saves, monkeypatch):
    planet = saves / PLANET
    committed = planet.read_bytes()
    attempts = between_chunks(monkeypatch, planet, lambda _: overwrite(planet, planet.stat().st_size, b"x"))

    assert (saves.json("backup")["unstable"], attempts) == ([], [0, 1])

    assert saves.object_with(committed + b"x")


def test_a_world_that_commits_during_each_attempt_is_reported(saves, monkeypatch):
    planet = saves / PLANET
    between_chunks(monkeypatch, planet, lambda attempt: overwrite(planet, 500, bytes([attempt + 1])))

    assert saves.json("backup")["unstable"] == [PLANET]


@pytest.fixture
def island(tmp_path):
    return Saves(bedrock.write_world(tmp_path / "island"), tmp_path / "store")


def compact(world):
    """In LevelDB's order: the new files, then CURRENT, and then the old ones go."""
    old, new = list(world.glob("db/*[0-9]*")), world.with_name("compacted")
    sbtool("repair", world, "-o", new)
    for path in new.glob("db/*[0-9]*"):
        shutil.copy(path, world / "db")
    os.replace(new / "db/CURRENT", world / "db/CURRENT")
    for path in old:
        path.unlink()
    shutil.rmtree(new)


def assert_whole(island):
    copy = island.folder.with_name("copy")
    island.run("restore", "latest", "--to", copy)
    sbtool("check", copy)
    assert sbtool_json("diff", island.folder, copy, "--json") == []


@pytest.mark.parametrize("most_open", [100, 1])
@pytest.mark.parametrize("is_first", [True, False])
def test_a_database_is_taken_again_until_it_is_whole(island, is_first, most_open, monkeypatch):
    if not is_first:
        island.backup()
    look, looks = live_folders._files_in, []

    def look_and_compact(*arguments):
        looks.append(found := look(*arguments))
        if len(looks) in (1, 2, 3):
            compact(island.folder)
        return found

    monkeypatch.setattr(live_folders, "_MOST_OPEN", most_open)
    monkeypatch.setattr(copying, "_wait_out_tick", lambda status: True)
    with monkeypatch.context() as patch:
        patch.setattr(live_folders, "_files_in", look_and_compact)
        snapshot = island.json("backup")

    assert (snapshot["unstable"], snapshot["warnings"]) == ([], [])
    assert_whole(island)


@posix_only
def test_tables_that_go_while_they_are_read_are_still_in_the_snapshot(island, monkeypatch):
    (table, *_) = sorted(island.folder.glob("db/*.ldb"))
    attempts = between_chunks(monkeypatch, table, lambda _: compact(island.folder))
    monkeypatch.setattr(copying, "CHUNK_SIZE", 64)

    assert (island.json("backup")["warnings"], attempts) == ([], [0])

    assert_whole(island)


def test_a_database_that_never_holds_still_is_reported_once(island, monkeypatch):
    changes = iter(range(99))
    monkeypatch.setattr(live_folders, "_ATTEMPTS", 3)
    monkeypatch.setattr(live_folders, "_indexes", lambda *_: next(changes))

    snapshot = island.json("backup")

    assert snapshot["warnings"] == [f"{island / 'db'}: kept changing, so its copy may be torn"]
    assert "db/CURRENT" in snapshot["unstable"]
