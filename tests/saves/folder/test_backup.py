import errno
import os
import shutil
import time

import pytest

from sbtool.core.files import safe_batch
from sbtool.saves.backup import copying
from tests.samples.saves import PLANET
from tests.saves.support import (
    HERO,
    HERO_SHIP,
    Saves,
    level_dat,
    minecraft_world,
    rot,
    starmade_game,
    tree,
    write,
)
from tests.support import CORPUS, WINDOWS, game_holding, needs_corpus, sbtool, sbtool_json


@pytest.fixture
def opened(monkeypatch):
    """The files of the save folder that backups open. `before` may hold a function to call with each."""

    class Opened(list):
        before = None

    def spy(path, *arguments, **options):
        seen.append(os.path.basename(path))
        if seen.before:
            seen.before(path)
        return open(path, *arguments, **options)

    seen = Opened()
    monkeypatch.setattr(copying, "open", spy, raising=False)
    return seen


def test_an_unchanged_file_is_not_read_and_takes_no_space(saves, opened):
    saves.backup()
    objects = tree(saves.store / "objects", exact=True)
    opened.clear()

    assert saves.json("backup")["added_size"] == 0
    assert opened == []
    assert tree(saves.store / "objects", exact=True) == objects


def test_equal_files_are_stored_once(saves):
    size = saves.json("backup", "--dry-run")["added_size"]
    shutil.copy(saves / PLANET, saves / "universe/twin.world")

    assert saves.json("backup")["added_size"] == size


@pytest.mark.skipif(WINDOWS, reason="Python gives no time of last change on Windows")
def test_a_change_that_keeps_size_and_time_is_noticed(saves):
    saves.backup()
    rot(saves / "starbound.config")

    assert saves.json("backup")["added_size"] == (saves / "starbound.config").stat().st_size


def test_a_file_written_within_a_coarse_tick_is_read_again(saves, opened):
    next_second = int(time.time()) + 1
    os.utime(saves / HERO, (next_second, next_second))
    saves.backup()
    opened.clear()

    saves.backup()

    assert opened == [os.path.basename(HERO)]


@pytest.mark.parametrize(("writes", "unstable"), [(1, []), (99, ["growing"])])
def test_a_file_that_changes_while_copied_is_retried_or_reported(saves, monkeypatch, writes, unstable):
    growing = write(saves.folder, {"growing": b"0"}) / "growing"
    read_chunks = copying._chunks

    def meddle(file, *arguments):
        yield from read_chunks(file, *arguments)
        if file.name == str(growing) and growing.stat().st_size <= writes:
            growing.write_bytes(growing.read_bytes() + b"+")

    monkeypatch.setattr(copying, "_chunks", meddle)
    result = saves.run("backup")

    assert saves.json("history")[0]["unstable"] == unstable
    assert ("kept changing" in result.stderr) == bool(unstable)
    assert unstable or saves.object_with(b"0+")
    saves.run("verify")


def test_a_file_that_is_away_for_a_moment_is_not_missed(saves, opened):
    def rename_dance(path):
        if path.endswith("starbound.config") and opened.count("starbound.config") == 1:
            raise FileNotFoundError(errno.ENOENT, "No such file")

    opened.before = rename_dance

    assert saves.json("backup")["files"] == 10


def test_an_unreadable_file_is_reported_and_never_removed_or_replaced(saves, opened):
    first = saves.backup()
    (saves / HERO).write_bytes(b"newer")

    def deny(path):
        if path.endswith(os.path.basename(HERO)):
            raise PermissionError(errno.EACCES, "Permission denied")

    opened.before = deny
    assert "is not in the snapshot: Permission denied" in saves.run("backup", exit_code=4).stderr
    partial = saves.ids()[-1]
    assert "cannot be backed up first" in saves.run("restore", first, exit_code=4).stderr
    opened.before = None
    saves.run("restore", partial)

    assert (saves / HERO).read_bytes() == b"newer"


def test_backing_up_while_the_game_runs_warns_and_works(saves):
    with game_holding(saves / "universe/universe.lock"):
        assert "Starbound is running" in saves.run("backup").stderr
    assert saves.json("history")[0]["game_running"]
    assert "running" not in saves.run("backup").stderr


@pytest.mark.parametrize(
    "harm",
    [
        pytest.param(lambda data: b"", id="emptied"),
        pytest.param(lambda data: bytes(len(data)), id="zeroed"),
        pytest.param(
            lambda data: data[:600] + bytes(len(data) - 600) if len(data) > 600 else data[:99], id="torn"
        ),
    ],
)
@pytest.mark.parametrize("path", [HERO, HERO_SHIP, PLANET])
def test_a_file_that_no_longer_opens_is_warned_of_once_and_its_last_sound_copy_kept(saves, path, harm):
    content = (saves / path).read_bytes()
    saves.backup()
    sound = saves.backup()
    (saves / path).write_bytes(harm(content))

    warning = saves.run("backup").stderr
    assert f"{saves / path} no longer opens" in warning
    assert f"sound in snapshot {sound}" in warning
    assert "no longer opens" not in saves.run("backup").stderr
    (saves / path).unlink()
    newest = saves.backup()
    saves.run("prune", "--keep-last", 1)
    assert saves.ids() == [sound, newest]

    (saves / path).write_bytes(content)
    mended = saves.backup()
    saves.run("prune", "--keep-last", 1)
    assert saves.ids() == [mended]


def test_a_ship_that_the_game_deleted_and_a_world_that_it_set_aside_count_as_damage(saves):
    sound = saves.backup()
    (saves / HERO_SHIP).unlink()
    failed = f"{PLANET}.1700000000000.fail"
    shutil.copy(saves / PLANET, saves / failed)

    damaged = saves.json("backup")["damaged"]

    assert {path: damage["sound_in"] for path, damage in damaged.items()} == {HERO_SHIP: sound, failed: sound}


def test_sound_changes_and_files_that_never_opened_bring_no_warning(saves):
    write(saves.folder, {"universe/bad.world": b"junk", "starbound.log": b"{}", "notes": b"one"})
    saves.backup()
    write(saves.folder, {"universe/bad.world": b"other junk", "starbound.log": b"[Info]", "notes": b"two"})
    sbtool("set", saves / PLANET, "metadata.content.playerStart[0]", 6)

    assert "warning" not in saves.run("backup").stderr


@needs_corpus
@pytest.mark.exhaustive
def test_no_real_starbound_file_is_taken_for_damaged_until_it_is_cut(saves):
    suffixes = (".world", ".shipworld", ".player", ".chunks", ".clientcontext", ".system")
    real = {
        f"universe/{path.name}": path.read_bytes()
        for path in CORPUS.glob("starbound/*")
        if path.suffix in suffixes
    }
    write(saves.folder, dict.fromkeys(real, (saves / HERO).read_bytes()))
    saves.backup()

    write(saves.folder, real)
    # The characters are other ones than before.
    assert all("been reset" in each["problem"] for each in saves.json("backup")["damaged"].values())
    write(saves.folder, {name: content[: len(content) // 8] for name, content in real.items()})
    damaged = saves.json("backup")["damaged"]
    assert {path for path, each in damaged.items() if "been reset" not in each["problem"]} == real.keys()


def test_damage_is_noticed_in_a_minecraft_world(tmp_path):
    saves = Saves(minecraft_world(tmp_path / "world", "Home"), tmp_path / "store")
    saves.backup()
    region = (saves / "region/r.0.0.mca").read_bytes()
    write(
        saves.folder, {"level.dat": level_dat("Home")[:30], "region/r.0.0.mca": region[:8200] + bytes(4088)}
    )

    assert sorted(saves.json("backup")["damaged"]) == ["level.dat", "region/r.0.0.mca"]


@pytest.mark.parametrize("harm", [os.unlink, lambda path: path.write_bytes(bytes(path.stat().st_size))])
def test_a_backup_heals_an_object_that_was_removed_or_overwritten(saves, harm):
    saves.backup()
    harm(saves.object_with((saves / PLANET).read_bytes()))

    saves.backup()

    saves.run("verify")


def test_verify_finds_silent_damage_and_has_the_next_backup_heal_it(saves):
    first = saves.backup()
    rot(saves.object_with((saves / PLANET).read_bytes()))

    (fault,) = saves.json("verify", exit_code=1)["faults"]
    assert (fault["path"], fault["snapshots"]) == (PLANET, [first])
    saves.backup()
    assert "all sound" in saves.run("verify").stderr


def test_reread_heals_silent_damage(saves):
    saves.backup()
    rot(saves.object_with((saves / PLANET).read_bytes()))

    saves.backup("--reread")

    saves.run("verify")


def test_verify_does_not_pass_a_store_that_is_not_there(saves):
    assert "no snapshot" in saves.run("verify", exit_code=1).stderr
    assert not saves.store.exists()


def test_history_shows_notes_newest_first_as_plain_text(saves):
    saves.backup("-m", "first")
    saves.backup("-m", "two\nlines \x1b[31m")

    assert [each["note"] for each in saves.json("history")] == ["two\nlines \x1b[31m", "first"]
    for style in ("table", "tsv"):
        assert "two\\nlines \\u001b[31m" in saves.run("history", "--format", style).stdout


def test_only_the_saves_of_a_starmade_game_folder_are_kept_and_touched(tmp_path):
    saves = Saves(starmade_game(tmp_path / "StarMade"), tmp_path / "store")
    assert saves.json("backup")["files"] == 4
    write(saves.folder, {"StarMade.jar": b"updated", "templates/new.smtpl": b"", "lib/new.jar": b""})

    assert saves.json("restore", "latest")["removed"] == ["templates/new.smtpl"]
    assert (saves / "StarMade.jar").read_bytes() == b"updated"


def test_folders_that_share_a_store_keep_their_own_history(saves, tmp_path):
    other = Saves(minecraft_world(tmp_path / "world", "Home"), saves.store)
    mine, theirs = saves.backup(), other.backup()
    newest = saves.backup()

    assert other.json("restore", "latest", "--dry-run")["id"] == theirs
    assert "holds Minecraft saves" in other.run("restore", mine, exit_code=4).stderr
    saves.run("prune", "--keep-last", 1)
    assert [each["id"] for each in sbtool_json("save", "history", "--store", saves.store, "--json")] == [
        newest,
        theirs,
    ]
    sbtool("save", "verify", "--store", saves.store)


def test_every_file_is_on_the_disk_before_it_gets_its_name(saves, monkeypatch):
    synced, renamed, replace = set(), [], os.replace
    monkeypatch.setattr(safe_batch, "_THREADS", 1)
    monkeypatch.setattr(os, "fsync", lambda descriptor: synced.add(os.fstat(descriptor).st_ino))

    def watch(old, new):
        renamed.append(os.stat(old).st_ino in synced)
        synced.discard(os.stat(old).st_ino)
        replace(old, new)

    monkeypatch.setattr(os, "replace", watch)
    saves.backup()
    write(saves.folder, {"starbound.config": b"{}"})
    saves.run("restore", "latest")

    assert len(renamed) > 15
    assert all(renamed)
