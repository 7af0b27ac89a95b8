"""On macOS and Windows, one folder has many names: in another case, or with its accents apart."""

import os
import shutil
import sys
import unicodedata
from pathlib import Path

import pytest

from tests.samples.saves import write_storage
from tests.saves.support import HERO, Saves, write

COMPOSED = "Zoë"
SPELLINGS = ["zOË", *([] if sys.platform == "win32" else [unicodedata.normalize("NFD", COMPOSED)])]


@pytest.fixture(params=SPELLINGS, ids=ascii)
def twins(request, tmp_path, monkeypatch):
    """One save folder by two names. Where the file system tells them apart, unseen links stand in."""
    first, second = (
        Saves(tmp_path / name / "storage", tmp_path / "store") for name in (COMPOSED, request.param)
    )
    write_storage(first.folder)
    if not second.folder.exists():
        for alias in {request.param, COMPOSED.swapcase()}:
            (tmp_path / alias).symlink_to(COMPOSED)
        (first.folder.parent / "STORAGE").symlink_to("storage")
        listdir = os.listdir
        monkeypatch.setattr(os, "lstat", os.stat)
        monkeypatch.setattr(
            os, "listdir", lambda at: [n for n in listdir(at) if not Path(at, n).is_symlink()]
        )
    return first, second


def as_an_earlier_release(monkeypatch):
    """It took each spelling for a folder of its own."""
    monkeypatch.setattr("sbtool.core.files.canonical_paths._listed_name", lambda folder, name: name)
    monkeypatch.setattr(Path, "resolve", lambda path, strict=False: path.absolute())


def test_both_have_one_history(twins):
    first, second = twins
    ids = [first.backup(), second.backup()]

    assert first.ids() == second.ids() == ids
    assert {snapshot["folder"] for snapshot in second.json("history")} == {str(first.folder)}
    assert "warning" not in second.run("restore", ids[0]).stderr


@pytest.mark.parametrize("is_old_store", [False, True])
def test_both_have_the_same_profiles(twins, is_old_store, monkeypatch):
    first, second = twins
    plain = first.tree()
    with monkeypatch.context() as patch:
        if is_old_store:
            as_an_earlier_release(patch)
        second.run("swap", "modded", "--new")
    assert (first.json("history")[0]["folder"] == str(second.folder)) == is_old_store
    write(first.folder, {HERO: b"modded"})

    assert first.json("swap", "default")["previous"] == "modded"
    assert first.tree() == plain
    assert second.json("swap", "modded")["previous"] == "default"
    assert (first / HERO).read_bytes() == b"modded"
    assert len(list(first.store.glob("profiles/*"))) == 1


def test_a_deleted_folder_is_found_by_either(twins):
    first, second = twins
    before = first.backup() and first.tree()
    shutil.rmtree(first.folder)

    second.run("restore", "latest")

    assert first.tree() == before


def test_a_store_inside_the_folder_is_refused_by_either(twins):
    first, second = twins

    assert "is inside" in Saves(first.folder, second / "store").run("backup", exit_code=4).stderr


@pytest.mark.skipif(sys.platform != "linux", reason="here, names that differ in case are one folder")
@pytest.mark.parametrize("is_deleted", [False, True])
def test_two_folders_that_differ_in_case_stay_two(tmp_path, is_deleted):
    one, other = (Saves(write_storage(tmp_path / name), tmp_path / "store") for name in ("saves", "Saves"))
    ids = [one.backup()], [other.backup()]
    if is_deleted:
        shutil.rmtree(one.folder)
        shutil.rmtree(other.folder)

    assert (one.ids(), other.ids()) == ids
