"""A file and its companions change together, and two writers never both win."""

import errno
import os
import signal

import pytest

from sbtool.core.errors import RefusedError
from sbtool.core.files import write_lock
from sbtool.core.files.safe_write import Companion, Destination, write_file
from sbtool.core.files.source import Source
from tests.samples import minecraft
from tests.support import sbtool

OLD = {"main": b"old main", "part": b"old part", "stale": b"old stale"}
NEW = {"main": b"new main", "part": b"new part", "added": b"new added"}
RENAMES = 6


@pytest.fixture
def folder(tmp_path):
    for name, data in OLD.items():
        (tmp_path / name).write_bytes(data)
    return tmp_path


def write_all(folder, dry_run=False):
    companions = [Companion(folder / name, NEW.get(name)) for name in ("part", "added", "stale")]
    with Source.open(folder / "main") as source:
        return write_file(Destination.in_place(source, dry_run), NEW["main"], None, lambda: companions)


def contents(folder, with_backups=True):
    files = (file for file in folder.iterdir() if with_backups or file.suffix != ".sbtool-bak")
    return {file.name: file.read_bytes() for file in files}


def before_rename(monkeypatch, number, action):
    real, calls = os.replace, []

    def replace(old, new):
        calls.append(new)
        if len(calls) == number:
            action()
        real(old, new)

    monkeypatch.setattr(os, "replace", replace)
    return calls


def test_all_change_and_all_are_backed_up_under_one_time(folder, monkeypatch):
    renames = before_rename(monkeypatch, 0, None)

    written = write_all(folder)

    kept = [each for each in (written, *written.companions) if each.backup]
    assert (contents(folder, with_backups=False), len(renames)) == (NEW, RENAMES)
    assert {each.path.name: each.backup.read_bytes() for each in kept} == OLD
    assert len({each.backup.name.removeprefix(each.path.name) for each in kept}) == 1


def test_a_dry_run_names_the_companions_and_changes_nothing(folder):
    assert len(write_all(folder, dry_run=True).companions) == 3
    assert contents(folder) == OLD


@pytest.mark.parametrize("number", range(1, RENAMES + 1))
def test_a_rename_that_fails_puts_all_back(folder, monkeypatch, number):
    def fail():
        raise OSError(errno.EIO, os.strerror(errno.EIO))

    before_rename(monkeypatch, number, fail)

    with pytest.raises(RefusedError):
        write_all(folder)

    assert contents(folder) == OLD


@pytest.mark.parametrize("number", range(1, RENAMES + 1))
def test_ctrl_c_waits_for_the_last_rename(folder, monkeypatch, number):
    before_rename(monkeypatch, number, lambda: signal.raise_signal(signal.SIGINT))

    with pytest.raises(KeyboardInterrupt):
        write_all(folder)

    assert contents(folder, with_backups=False) == NEW


@pytest.mark.parametrize("number", [1, 2])
def test_no_edit_gets_in_between_the_last_check_and_the_rename(tmp_path, monkeypatch, number):
    level = tmp_path / "level.dat"
    level.write_bytes(minecraft.gzipped(minecraft.level()))
    monkeypatch.setattr(write_lock, "PATIENCE_SECONDS", 0)

    def rival():
        with pytest.raises(RefusedError, match="locked the folder"), Source.open(level) as source:
            write_file(Destination.in_place(source), b"the rival's")

    renames = before_rename(monkeypatch, number, rival)

    sbtool("set", level, "Data.raining", 1)

    assert len(renames) == len(list(tmp_path.iterdir())) == 2
    assert sbtool("get", level, "Data.raining").stdout == "1\n"


def test_a_writer_that_waited_for_the_lock_sees_what_the_other_did(folder, monkeypatch):
    holder = write_lock.write_lock(folder)
    holder.__enter__()

    def other_finishes(seconds):
        (folder / "main").write_bytes(b"the other's edit")
        holder.__exit__(None, None, None)

    monkeypatch.setattr(write_lock.time, "sleep", other_finishes)

    with pytest.raises(RefusedError, match="changed while"):
        write_all(folder)

    assert contents(folder) == OLD | {"main": b"the other's edit"}
