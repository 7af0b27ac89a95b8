import os

import pytest

from sbtool.core.files import safe_batch
from sbtool.core.files.safe_batch import FileBatch, map_in_threads
from tests.saves.support import tree, write
from tests.support import posix_only


def test_only_what_was_moved_stays(tmp_path):
    with FileBatch() as batch:
        names = [batch.stage(tmp_path / "x", [b"%d" % number]) for number in range(100)]
        batch.sync()
        batch.move(names[7], str(tmp_path / "kept"))

    assert tree(tmp_path) == {"kept": b"7"}


def test_threads_keep_the_order_and_pass_an_error_on():
    assert map_in_threads(str, range(50)) == [str(number) for number in range(50)]
    with pytest.raises(ZeroDivisionError):
        map_in_threads(lambda number: 1 / number, range(-5, 5))


@posix_only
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
