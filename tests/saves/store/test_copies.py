"""A store that is copied, half synced, damaged or full gives back what it has, and harms nothing."""

import errno
import json
import os
import shutil
import time
from unittest import mock

import pytest

from sbtool.saves.commit import change
from sbtool.saves.commit.steps import Steps
from sbtool.saves.store import references
from sbtool.saves.store import store as store_module
from sbtool.saves.store.store import Store
from tests.samples import bedrock
from tests.saves.folder.test_interruptions import NEW, OLD, put, stop_at_rename
from tests.saves.support import Saves, rot, tree, version, write
from tests.saves.test_stored_formats import FIXTURES
from tests.support import sbtool, wine_lacks

A = "player/a"
LISTINGS = [["history"], ["list"], ["verify"], ["swap"], ["backup"], ["prune", "--keep-last", 9]]


@pytest.fixture
def saves(tmp_path):
    return Saves(write(tmp_path / "storage", OLD), tmp_path / "store")


def files_of(store):
    return {path for path in store.glob("*/**/*") if path.is_file()}


def copied_during(saves, arguments, monkeypatch):
    """A copy of the store, made just before a change replaces its first file."""
    copy, commit = saves.store.with_name("copy"), Steps.commit

    def copy_and_commit(steps):
        shutil.copytree(saves.store, copy, ignore=shutil.ignore_patterns("lock"))
        commit(steps)

    with monkeypatch.context() as patch:
        patch.setattr(Steps, "commit", copy_and_commit)
        saves.run(*arguments)
    assert list(copy.glob("journals/*.json"))
    return Saves(saves.folder, copy)


@pytest.fixture
def copy(saves, monkeypatch):
    saves.backup()
    put(saves.folder, NEW)
    return copied_during(saves, ["restore", "latest"], monkeypatch)


@pytest.mark.parametrize("arguments", LISTINGS, ids=lambda arguments: arguments[0])
@pytest.mark.parametrize("since", [{**OLD, A: b"played on"}, NEW], ids=["played", "as before"])
def test_the_journal_in_a_copy_is_not_acted_on(copy, since, arguments):
    played = put(copy.folder, since)

    assert "interrupted" not in copy.run(*arguments).stderr

    assert copy.tree() == played


def test_a_copy_serves_as_a_store_in_spite_of_its_journal(copy):
    played = put(copy.folder, {**OLD, A: b"played on"})
    backup = copy.backup()
    put(copy.folder, NEW)

    assert copy.json("restore", "latest")["id"] == backup

    assert copy.tree() == played
    assert not list(copy.store.glob("journals/*"))


@pytest.mark.parametrize("since", [{**OLD, A: b"played on"}, {"universe/same": b"other"}, NEW])
@pytest.mark.parametrize("is_of_earlier_release", [False, True])
def test_a_copy_in_the_place_of_its_store_leaves_later_play_alone(
    saves, since, is_of_earlier_release, monkeypatch
):
    saves.backup()
    put(saves.folder, NEW)
    if is_of_earlier_release:
        monkeypatch.setattr(Store, "signature", lambda store: {})
    copy = copied_during(saves, ["restore", "latest"], monkeypatch)
    played = put(saves.folder, since)
    if not is_of_earlier_release:
        shutil.rmtree(saves.store)
        copy = Saves(saves.folder, copy.store.rename(saves.store))

    assert "is given up" in copy.run("history").stderr

    assert saves.tree() == played
    assert not copy.run("history").stderr


def test_a_journal_that_a_sync_tool_brings_back_is_given_up(saves, copy):
    saves.backup()
    mixed = put(saves.folder, {**OLD, A: NEW[A]})
    shutil.copytree(copy.store / "journals", saves.store / "journals", dirs_exist_ok=True)

    assert "is given up" in saves.run("history").stderr

    assert saves.tree() == mixed


def test_a_copy_names_the_store_that_can_finish_a_change(saves):
    old = saves.backup() and saves.tree()
    put(saves.folder, NEW)
    stop_at_rename(saves, ["restore", "latest"], 1)
    copy, mixed = (
        Saves(saves.folder, shutil.copytree(saves.store, saves.store.with_name("copy"))),
        saves.tree(),
    )

    assert f"with the store {saves.store} finishes it" in copy.run("history").stderr

    assert saves.tree() == mixed
    saves.run("history")
    assert saves.tree() == old


def test_a_store_that_was_renamed_still_finishes_its_change(saves):
    old = saves.backup() and saves.tree()
    put(saves.folder, NEW)
    stop_at_rename(saves, ["restore", "latest"], 1)

    Saves(saves.folder, saves.store.rename(saves.store.with_name("renamed"))).run("history")

    assert saves.tree() == old


@pytest.mark.parametrize("renames", [0, 1])
def test_what_was_played_since_an_interruption_stays(saves, renames):
    saves.backup()
    put(saves.folder, NEW)
    stop_at_rename(saves, ["restore", "latest"], renames)
    played = {A: b"played on", "player/new": b"made", "universe/same": b"changed"}
    write(saves.folder, played)

    said = saves.run("history").stderr

    assert "player/a, player/new, universe/same changed after the restore stopped" in said
    assert {path: content for path, content in saves.tree().items() if content} == OLD | played


def test_a_database_that_was_played_in_since_is_left_whole(tmp_path):
    saves = Saves(bedrock.write_world(tmp_path / "world"), tmp_path / "store")
    write(saves.folder, {"a.txt": b"old"})
    saves.backup()
    write(saves.folder, {"a.txt": b"new"})
    for table in saves.folder.glob("db/*.ldb"):
        table.write_bytes(b"another table")
    stop_at_rename(saves, ["restore", "latest"])
    write(saves.folder, {"db/000099.log": b""})
    database = {path: content for path, content in tree(saves / "db").items() if path[0] != "."}

    saves.run("history")

    assert (tree(saves / "db"), (saves / "a.txt").read_bytes()) == (database, b"old")


def test_a_damaged_journal_names_the_way_out(saves, copy):
    (journal,) = copy.store.glob("journals/*.json")
    (saves.store / "journals" / journal.name).write_bytes(b"")

    assert "move the file out of the store" in saves.run("history").stderr


def test_whichever_file_has_not_arrived_prune_takes_nothing_that_it_needs(saves, small_pieces, monkeypatch):
    monkeypatch.setattr(store_module, "_MOST_INLINE", 0)
    for number in range(3):
        # The second snapshot alone shares `b` with the first.
        files = {A: version(number), "player/b": version(0, seed=1 + number // 2)}
        write(saves.folder, files | {"player/c": version(number, 17_000, seed=3)})
        saves.backup()
    for index, file in enumerate(sorted(files_of(saves.store))):
        synced = Saves(saves.folder, shutil.copytree(saves.store, saves.store.with_name(f"synced {index}")))
        late = synced.store / file.relative_to(saves.store)
        late.unlink()
        before = files_of(synced.store)

        exit_code = synced.run("prune", "--keep-last", 1, exit_code=None).exit_code

        assert exit_code == 0 or (exit_code, files_of(synced.store)) == (3, before)
        shutil.copy2(file, late)
        assert synced.json("verify", exit_code=None)["faults"] == [], file


def test_snapshots_that_lack_a_file_are_given_up_one_by_one(saves):
    ids = [write(saves.folder, {A: content}) and saves.backup() for content in (b"1", b"2", b"3")]
    for content in (b"1", b"2"):
        saves.object_with(content).unlink()

    assert f"of {ids[0]}, {ids[1]}" in saves.run("prune", "--keep-last", 3, exit_code=3).stderr
    assert f"nothing is removed but {ids[0]}" in saves.run("prune", "--drop", ids[0], exit_code=3).stderr
    saves.run("prune", "--drop", ids[1])

    assert saves.ids() == ids[2:]


def test_objects_whose_snapshot_never_comes_are_freed_after_a_week(saves, monkeypatch):
    saves.backup()
    write(saves.folder, {A: b"never arrives"})
    (saves.store / f"snapshots/{saves.backup()}.json").unlink()
    stray = saves.object_with(b"never arrives")

    assert saves.json("prune", "--keep-last", 1)["freed_size"] == 0

    monkeypatch.setattr(references, "time", mock.Mock(time_ns=lambda: time.time_ns() + 8 * 86400 * 10**9))
    saves.run("prune", "--keep-last", 1)
    assert not stray.exists()


def test_what_a_failed_backup_left_is_freed_after_the_next(saves):
    saves.backup()
    write(saves.folder, {A: b"failed"})
    (saves.store / f"snapshots/{saves.backup()}.json").unlink()
    write(saves.folder, {A: b"later"})
    saves.backup()

    saves.run("prune", "--keep-last", 1)

    assert len(list(saves.store.glob("objects/*/*"))) == len(OLD)


def test_no_flipped_bit_of_store_json_blocks_the_store_without_a_way_on(saves):
    saves.backup()
    marker = saves.store / "store.json"
    sound = marker.read_bytes()
    flips = (
        sound[:index] + bytes([sound[index] ^ 1 << bit]) + sound[index + 1 :]
        for index in range(len(sound))
        for bit in (0, 1, 7)
    )
    for content in (b"", bytes(len(sound)), b"[]", *flips):
        marker.write_bytes(content)

        result = saves.run("verify", exit_code=None)

        if b'"version":3' in content:
            assert "delete that file" in result.stderr
        else:
            assert (result.exit_code, marker.read_bytes()) == (0, sound), content
            assert "it is written anew" in result.stderr


def test_a_store_of_version_1_stays_that_when_its_store_json_is_mended(tmp_path):
    store = shutil.copytree(FIXTURES / "store", tmp_path / "store")
    (store / "store.json").write_bytes(b"")

    sbtool("save", "verify", "--store", store)

    assert json.loads((store / "store.json").read_bytes())["version"] == 1


@pytest.mark.parametrize("others", [{}, {"app.js": b""}])
def test_the_store_json_of_another_program_is_left_alone(saves, others):
    before = tree(write(saves.store, {"store.json": b'{"shop": 1}', **others}))

    assert "is no sbtool store" in saves.run("backup", exit_code=4).stderr

    assert tree(saves.store) == before


@pytest.mark.parametrize("profile", ["default", "modded"])
def test_a_damaged_note_of_the_profile_is_mended(saves, profile):
    saves.run("swap", "modded", "--new")
    saves.run("swap", profile)
    (note,) = saves.store.glob("profiles/*")
    note.write_bytes(b"")

    assert saves.json("backup")["profile"] == profile

    assert json.loads(note.read_bytes())["profile"] == profile


def test_a_profile_that_nothing_tells_is_not_guessed(saves):
    saves.run("swap", "modded", "--new")
    rot(next(saves.store.glob("profiles/*")))
    (saves / ".sbtool-profile").unlink()

    assert "put this in it" in saves.run("backup", exit_code=3).stderr


def fail_writes(saves, monkeypatch, code, spared=0):
    """Refuse all but the first few new files in the store."""
    made = []

    def refusing(function):
        def call(path, *more, **options):
            if str(saves.store) in str(path) and not os.path.exists(path):
                made.append(path)
                if len(made) > spared:
                    raise OSError(code, os.strerror(code), path)
            return function(path, *more, **options)

        return call

    monkeypatch.setattr(os, "open", refusing(os.open))
    monkeypatch.setattr(os, "mkdir", refusing(os.mkdir))
    monkeypatch.setattr("sbtool.core.files.staging.open", refusing(open), raising=False)
    return made


@pytest.mark.parametrize(
    ("code", "lacking", "spared"),
    [
        (errno.ENOSPC, None, 0),
        (errno.ENOSPC, None, 1),
        (errno.ENOSPC, "lock", 0),
        (errno.EROFS, "journals", 0),
        (errno.EACCES, None, 0),
    ],
)
def test_a_store_that_takes_no_file_still_fills_a_new_folder(saves, code, lacking, spared, monkeypatch):
    old = saves.backup() and saves.tree()
    if lacking:
        (os.rmdir if lacking == "journals" else os.unlink)(saves.store / lacking)
    made = fail_writes(saves, monkeypatch, code, spared)

    saves.run("restore", "latest", "--to", copy := saves.folder.with_name("copy"))
    shutil.rmtree(saves.folder)
    saves.run("restore", "latest")

    assert len(made) > spared
    assert tree(copy) == saves.tree() == old
    assert not list(saves.store.glob("journals/*"))


@pytest.mark.parametrize("spared", [0, 1, 2])
def test_saves_are_not_replaced_while_the_store_cannot_keep_them(saves, spared, monkeypatch):
    saves.backup()
    new = put(saves.folder, {**OLD, A: b"new"})
    fail_writes(saves, monkeypatch, errno.ENOSPC, spared)

    assert change.COPY_HINT in saves.run("restore", "latest", exit_code=4).stderr

    assert saves.tree() == new


def play(saves):
    """Change the saves to NEW, and leave the mark of their profile."""
    shutil.rmtree(saves / "universe")
    return tree(write(saves.folder, NEW))


def put_back(saves, copy):
    shutil.rmtree(saves.store)
    copy.rename(saves.store)


@pytest.fixture
def half_swapped(saves):
    """A store that was moved to another disk after a swap had stopped halfway."""
    saves.run("swap", "modded", "--new")
    play(saves)
    stop_at_rename(saves, ["swap", "default"], 1)
    moved = Saves(saves.folder, shutil.copytree(saves.store, saves.store.with_name("moved")))
    shutil.rmtree(saves.store)
    return moved


def test_a_copy_files_no_half_swapped_folder_as_a_profile(half_swapped):
    saves, before = half_swapped, half_swapped.ids()[-1]

    backup = saves.json("backup")
    saves.run("prune", "--keep-last", 1, exit_code=4)
    said = saves.run("swap", "default", exit_code=4).stderr

    assert backup["reason"] == "interrupted"
    assert f"sbtool save restore {before} --store" in said
    saves.run("restore", before)
    saves.run("swap", "default")
    saves.run("swap", "modded")
    assert {path: content for path, content in saves.tree().items() if content} == NEW


@pytest.mark.parametrize("has_profiles", [False, True])
def test_a_store_from_before_a_swap_files_nothing_under_the_wrong_profile(saves, has_profiles):
    first = saves.backup() and saves.tree()
    if has_profiles:
        saves.run("swap", "modded", "--new")
        saves.run("swap", "default")
    older = shutil.copytree(saves.store, saves.store.with_name("older"))
    saves.run("swap", "modded", *([] if has_profiles else ["--new"]))
    play(saves)
    put_back(saves, older)

    assert "brings it up to date" in saves.run("swap", "default", exit_code=4).stderr
    backup = saves.json("backup")
    saves.run("prune", "--keep-last", 1)
    saves.run("swap", "default")

    assert (backup["profile"], saves.tree()) == ("modded", first)
    assert "was swapped to modded" in backup["warnings"][0]


def test_a_second_store_follows_the_profile_and_does_not_take_it_over(saves):
    second = Saves(saves.folder, saves.store.with_name("second"))
    first = second.backup()
    saves.run("swap", "modded", "--new")
    modded = play(saves)

    assert second.json("backup")["profile"] == "modded"
    second.run("prune", "--keep-last", 1)
    second.run("restore", "latest")

    assert saves.tree() == modded
    assert str(saves.store) in second.run("swap", "default", exit_code=4).stderr
    saves.run("swap", "default")
    assert second.json("restore", "latest")["id"] == first


@pytest.mark.parametrize("arguments", [["backup"], ["swap", "default"]])
def test_a_store_that_may_have_missed_a_swap_to_the_first_profile_says_so(saves, arguments):
    saves.run("swap", "modded", "--new")
    play(saves)
    modded, older = saves.backup(), shutil.copytree(saves.store, saves.store.with_name("older"))
    saves.run("swap", "default")
    put_back(saves, older)

    assert f"the real modded is snapshot {modded}" in saves.run(*arguments).stderr


def test_the_only_snapshot_of_a_profile_may_come_late(saves):
    first = saves.tree()
    saves.run("swap", "modded", "--new")
    play(saves)
    saves.backup()
    manifest = saves.store / f"snapshots/{saves.ids()[0]}.json"
    late = manifest.rename(saves.store.with_name("late"))

    saves.run("prune", "--keep-last", 1)

    late.rename(manifest)
    saves.run("swap", "default")
    assert saves.tree() == first


@wine_lacks("a time of creation")
def test_objects_that_were_just_copied_wait_for_their_snapshot_however_old_they_are(saves, monkeypatch):
    month_ago = time.time_ns() - 30 * 86400 * 10**9
    with monkeypatch.context() as patch:
        patch.setattr(store_module, "time", mock.Mock(time_ns=lambda: month_ago))
        saves.backup()
    write(saves.folder, {A: b"late"})
    (saves.store / f"snapshots/{saves.backup()}.json").unlink()
    stray = saves.object_with(b"late")
    for path in saves.store.glob("objects/*/*"):
        os.utime(path, ns=(month_ago + (10**9 if path == stray else -(10**9)),) * 2)

    saves.run("prune", "--keep-last", 1)

    assert stray.exists()
