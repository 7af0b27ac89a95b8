"""What Windows' and macOS' manuals say of files, with stand-ins for what Linux and Wine do otherwise."""

import builtins
import errno
import os
import stat
from pathlib import Path

import pytest

from sbtool.core.files.long_paths import long_form, short_form
from sbtool.saves.backup.copying import Copier
from tests.samples.saves import write_storage
from tests.samples.starbound import player_content, write_player
from tests.saves.support import Saves
from tests.support import posix_only, sbtool, windows_only
from tests.systems.stand_ins import like

MAX_PATH = 260


@windows_only
def test_a_second_backup_reads_nothing_though_fstat_and_lstat_disagree(tmp_path, monkeypatch):
    """From Python 3.12, `st_ctime` is the time of the last change to one, and of creation to the other."""
    saves = Saves(write_storage(tmp_path / "storage"), tmp_path / "store")
    fstat, lstat, born = os.fstat, os.lstat, 1_700_000_000_123_456_700
    monkeypatch.setattr(
        os, "fstat", lambda file: like(fstat(file), st_ctime_ns=born + 100, st_birthtime_ns=born)
    )
    monkeypatch.setattr(os, "lstat", lambda path: like(lstat(path), st_ctime_ns=born, st_birthtime_ns=born))
    saves.backup()
    monkeypatch.setattr(Copier, "copy", lambda self, entry: pytest.fail(f"{entry.path} is read again"))

    assert saves.json("backup")["added_size"] == 0


@pytest.fixture
def deep_player(tmp_path, monkeypatch):
    """A player whose path is as long as it can be, on a system that refuses longer ones."""
    folder = tmp_path / "s".ljust(MAX_PATH - len(str(tmp_path / "s/player/a-hero.player")), "s")
    (folder / "player").mkdir(parents=True)
    player = write_player(folder / "player/a-hero.player", player_content("Hero"))

    def limited(function):
        def call(*arguments, **options):
            for path in (os.fspath(each) for each in arguments if isinstance(each, str | Path)):
                if len(path) >= MAX_PATH and not path.startswith("\\\\?\\"):
                    raise FileNotFoundError(errno.ENOENT, "The system cannot find the path specified", path)
            return function(*arguments, **options)

        return call

    for name in ("open", "replace", "unlink", "stat", "lstat", "chmod", "utime"):
        monkeypatch.setattr(os, name, limited(getattr(os, name)))
    for name in ("builtins.open", "io.open"):
        monkeypatch.setattr(name, limited(builtins.open))
    assert len(str(player)) == MAX_PATH - 1
    return player


@windows_only
def test_a_backup_may_have_a_longer_path_than_windows_allows(deep_player, tmp_path):
    saves = Saves(deep_player.parent.parent, tmp_path / "store")
    first = saves.backup()

    said = sbtool("set", deep_player, "identity.name", "Wren").stderr

    assert sbtool("get", said.partition("kept as ")[2].splitlines()[0], "identity.name").stdout == "Hero\n"
    assert saves.json("backup")["files"] == 2
    saves.run("restore", first)
    assert sbtool("get", deep_player, "identity.name").stdout == "Hero\n"


@windows_only
def test_an_edit_is_undone_from_a_backup_with_such_a_path(deep_player):
    before = deep_player.read_bytes()
    sbtool("set", deep_player, "identity.name", "Wren")

    sbtool("undo", deep_player)

    assert deep_player.read_bytes() == before


@windows_only
@pytest.mark.parametrize(("path", "long"), [(r"C:\a\b", r"\\?\C:\a\b"), (r"\\nas\a\b", r"\\?\UNC\nas\a\b")])
def test_the_two_forms_of_a_path(path, long):
    assert (long_form(path), long_form(long), short_form(long), short_form(path)) == (long, long, path, path)


@pytest.fixture
def mac(monkeypatch):
    """Gives the steps taken: `synced`, `flushed` for a file's F_FULLFSYNC, `folder`, and `renamed`."""
    steps, replace = [], os.replace

    def full_sync(descriptor, request):
        assert request == 51
        steps.append("folder" if stat.S_ISDIR(os.fstat(descriptor).st_mode) else "flushed")

    monkeypatch.setattr("fcntl.F_FULLFSYNC", 51, raising=False)
    monkeypatch.setattr("fcntl.fcntl", full_sync)
    monkeypatch.setattr(os, "fsync", lambda descriptor: steps.append("synced"))
    monkeypatch.setattr(os, "replace", lambda *names: (steps.append("renamed"), replace(*names)))
    return steps


@posix_only
def test_a_file_has_left_the_drives_cache_before_it_gets_its_name(mac):
    sbtool("dump", "hero.player", "-o", "hero.json")

    assert mac == ["flushed", "renamed", "folder"]


@posix_only
def test_so_have_the_many_files_of_a_backup(mac, tmp_path):
    saves = Saves(write_storage(tmp_path / "storage"), tmp_path / "store")
    mac.clear()

    saves.backup()

    assert "synced synced flushed renamed renamed" in " ".join(mac)
    assert "synced renamed" not in " ".join(mac)


@posix_only
@pytest.mark.parametrize(("number", "exit_code"), [(errno.ENOTSUP, 0), (errno.EIO, 4)])
def test_a_drive_without_that_call_gets_a_plain_sync(mac, number, exit_code, monkeypatch):
    def refuse(descriptor, request):
        raise OSError(number, os.strerror(number))

    monkeypatch.setattr("fcntl.fcntl", refuse)

    sbtool("dump", "hero.player", "-o", "hero.json", exit_code=exit_code)

    assert mac == ([] if exit_code else ["synced", "renamed", "synced"])
