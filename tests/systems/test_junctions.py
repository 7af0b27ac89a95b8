"""Python takes a junction for a plain folder. Only its reparse tag tells."""

import os
import stat
from pathlib import Path

import pytest

from sbtool.core.files.links import is_link, is_link_status, make_link
from tests.samples.saves import PLANET, write_storage
from tests.samples.starbound import EXAMPLES
from tests.saves.support import Saves, tree, write
from tests.support import WINDOWS, sbtool, wine_lacks
from tests.systems.stand_ins import like

MOUNT_POINT, ONEDRIVE, DEDUPLICATED = 0xA0000003, 0x9000701A, 0x80000013
needs_junctions = wine_lacks("junctions")


@pytest.fixture
def junction(monkeypatch):
    """Makes a real one on Windows. Elsewhere, links to folders then look as junctions do."""
    lstat, realpath = os.lstat, os.path.realpath

    def as_on_windows(path, **options):
        status = lstat(path, **options)
        if stat.S_ISLNK(status.st_mode):
            return like(status, st_mode=stat.S_IFDIR | 0o777, st_reparse_tag=MOUNT_POINT)
        return status

    def resolve(path, **options):
        with monkeypatch.context() as patch:
            patch.setattr(os, "lstat", lstat)
            return realpath(path, **options)

    if not WINDOWS:
        monkeypatch.setattr(os, "lstat", as_on_windows)
        monkeypatch.setattr(os.path, "realpath", resolve)

    def make(path, target):
        make_link(str(target), str(path))
        assert not os.path.islink(path)

    return make


@pytest.fixture
def saves(tmp_path):
    return Saves(write_storage(tmp_path / "storage"), tmp_path / "store")


@pytest.mark.parametrize("tag", [0, MOUNT_POINT, ONEDRIVE, DEDUPLICATED])
def test_no_other_tag_makes_a_link(tag, tmp_path):
    assert is_link_status(like(tmp_path.lstat(), st_reparse_tag=tag)) == (tag == MOUNT_POINT)


def test_a_folder_in_onedrive_is_backed_up_like_any_other(saves, monkeypatch):
    lstat = os.lstat
    files = saves.json("backup")["files"]
    monkeypatch.setattr(os, "lstat", lambda path, **more: like(lstat(path, **more), st_reparse_tag=ONEDRIVE))

    assert saves.json("backup")["files"] == files


@needs_junctions
def test_a_restore_removes_a_new_junction_and_nothing_behind_it(saves, junction, tmp_path):
    saves.backup()
    outside = write(tmp_path / "outside", {"photo": b"mine"})
    junction(saves / "mods", outside)

    undo = saves.json("restore", "latest")["undo"]
    assert (os.path.lexists(saves / "mods"), tree(outside)) == (False, {"photo": b"mine"})
    saves.run("restore", undo)
    assert is_link(saves / "mods")
    assert (saves / "mods").samefile(outside)


@needs_junctions
def test_a_universe_on_another_disk_is_restored_through_its_junction(saves, junction, tmp_path):
    disk = (saves / "universe").rename(tmp_path / "disk")
    junction(saves / "universe", disk)
    before = saves.backup() and tree(disk)
    write(saves.folder, {PLANET: b"later"})

    saves.run("restore", "latest")

    assert is_link(saves / "universe")
    assert tree(disk) == before


@needs_junctions
def test_a_junction_whose_disk_is_away_is_unread_and_can_be_restored(saves, junction, tmp_path):
    disk = (saves / "universe").rename(tmp_path / "disk")
    junction(saves / "universe", disk)
    before, good = tree(disk), saves.backup()
    disk.rename(tmp_path / "away")

    assert list(saves.json("backup", exit_code=4)["unread"]) == ["universe"]
    saves.run("restore", good)
    assert tree(saves / "universe") == before


@needs_junctions
def test_nothing_is_extracted_through_a_junction(junction, tmp_path):
    for name in ("out", "outside"):
        Path(name).mkdir()
    junction(tmp_path / "out/recipes", tmp_path / "outside")

    result = sbtool("pak", "extract", EXAMPLES / "lantern.pak", "-o", "out", "--force", exit_code=4)

    assert "is a link" in result.stderr
    assert os.listdir("outside") == []
