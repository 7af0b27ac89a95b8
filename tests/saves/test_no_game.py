"""`--each` in a folder that is no game's save folder."""

import pytest

from tests.saves.support import tree, write
from tests.support import sbtool, sbtool_json

FILES = {"a.json": b'{"n": 1}', "deep/b.json": b'{"n": 1}', "notes.txt": b"n"}


@pytest.fixture
def edited(tmp_path):
    folder = write(tmp_path / "loose", FILES)
    told = sbtool("set", folder, "n", 2, "--each", "--jobs", 1).stderr
    return folder, told.split()[-1]


def files(folder):
    return {path: content for path, content in tree(folder).items() if content}


def test_one_snapshot_undoes_it_here_too(edited):
    folder, snapshot = edited
    assert files(folder) == FILES | dict.fromkeys(["a.json", "deep/b.json"], b'{"n": 2}')
    assert [each["id"] for each in sbtool_json("save", "history", "--dir", folder, "--json")] == [snapshot]
    sbtool("save", "verify")

    sbtool("save", "restore", snapshot)

    assert files(folder) == FILES


def test_a_folder_that_holds_other_things_by_now_must_be_named(edited):
    folder, snapshot = edited
    write(folder, {"a.json": b"\x89PNG\r\n"})

    assert "--dir" in sbtool("save", "restore", snapshot, exit_code=4).stderr
    sbtool("save", "restore", snapshot, "--dir", folder)

    assert files(folder) == FILES
