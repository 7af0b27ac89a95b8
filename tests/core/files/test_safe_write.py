import os
import stat

import pytest

from sbtool.core.errors import FormatError, RefusedError
from sbtool.core.files.safe_write import Destination, write_file
from sbtool.core.files.source import Source
from tests.support import posix_only, wine_lacks


@pytest.fixture
def save(tmp_path):
    path = tmp_path / "save"
    path.write_bytes(b"old")
    return path


def edit(path, content):
    with Source.open(path) as source:
        return write_file(Destination.in_place(source), content)


def test_an_existing_file_needs_force(save):
    with pytest.raises(RefusedError, match="already exists"):
        write_file(Destination(save), b"new")

    write_file(Destination(save, force=True), b"new")
    assert save.read_bytes() == b"new"


def test_a_result_that_does_not_read_back_replaces_nothing(save):
    def verify(written):
        raise FormatError(written.name, 0, f"holds {written.read_all().decode()}")

    for dry_run in (False, True):
        with pytest.raises(RefusedError, match=r"does not read back: .*holds new"):
            write_file(Destination(save, force=True, dry_run=dry_run), b"new", verify)

    assert (os.listdir(save.parent), save.read_bytes()) == (["save"], b"old")


def test_a_dry_run_changes_nothing(save):
    assert write_file(Destination(save, force=True, dry_run=True), [b"ne", b"wer"]).size == 5
    assert (os.listdir(save.parent), save.read_bytes()) == (["save"], b"old")


def test_each_edit_in_place_keeps_its_own_backup(save):
    backups = [edit(save, content).backup for content in (b"second", b"third")]

    assert [path.read_bytes() for path in (*backups, save)] == [b"old", b"second", b"third"]


@posix_only
def test_an_edit_goes_through_a_link_and_keeps_permissions(save, tmp_path):
    save.chmod(0o640)
    (tmp_path / "link").symlink_to(save)

    backup = edit(tmp_path / "link", b"new").backup

    assert (tmp_path / "link").is_symlink()
    assert save.read_bytes() == b"new"
    assert {stat.S_IMODE(path.stat().st_mode) for path in (save, backup)} == {0o640}


def test_a_read_only_file_is_not_replaced(save):
    save.chmod(0o444)

    with pytest.raises(RefusedError, match="is read-only"):
        edit(save, b"new")


@posix_only
def test_an_edit_is_refused_if_the_game_saved_meanwhile(save, tmp_path):
    def content(file):
        (tmp_path / "next").write_bytes(b"the game's")
        os.replace(tmp_path / "next", save)

    with pytest.raises(RefusedError, match="changed while it was being read"):
        edit(save, content)
    assert (os.listdir(tmp_path), save.read_bytes()) == (["save"], b"the game's")


def test_a_file_that_shrinks_while_it_is_read_says_so(save):
    with pytest.raises(RefusedError, match="changed while it was being read"), Source.open(save) as source:
        save.write_bytes(b"")
        source.read_all()


@posix_only
def test_a_named_pipe_is_written_to_and_not_replaced(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    reader = os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK)

    write_file(Destination(tmp_path / "pipe"), b"data")

    assert os.read(reader, 10) == b"data"
    os.close(reader)


@wine_lacks("a time of creation")
def test_an_edit_sweeps_what_a_killed_write_left_long_ago(save, tmp_path, monkeypatch):
    leftover = tmp_path / ".a.1.sbtool-tmp"
    leftover.touch()
    # As a restore that is still running does.
    os.utime(leftover, (1, 1))

    edit(save, b"new")
    assert leftover.exists()

    monkeypatch.setattr("time.time", lambda: leftover.parent.stat().st_ctime + 25 * 60 * 60)
    edit(save, b"newer")
    assert not leftover.exists()


@pytest.mark.parametrize("verify", [None, Source.read_all])
def test_a_file_that_goes_to_the_disk_in_steps_is_whole_and_so_is_its_backup(save, monkeypatch, verify):
    monkeypatch.setattr("sbtool.core.files.syncing._WRITEBACK_STEP", 5000)
    old, pieces = os.urandom(3 << 20), [os.urandom(3000) for _ in range(9)]
    save.write_bytes(old)

    with Source.open(save) as source:
        written = write_file(Destination.in_place(source), iter(pieces), verify)

    assert (save.read_bytes(), written.backup.read_bytes()) == (b"".join(pieces), old)
