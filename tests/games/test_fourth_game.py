"""A game is one module and one line: the commands work on it with no other change."""

import multiprocessing
from pathlib import Path

import pytest

from sbtool.core.game import hand_over
from sbtool.games import GAMES
from tests.games import toy
from tests.support import sbtool, sbtool_json

SAVE = Path("box/pip.toy")
IN_BOX = ("--dir", "box", "--store", "store")


@pytest.fixture(autouse=True)
def toy_box(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    SAVE.parent.mkdir()
    SAVE.write_bytes(toy.encode({"name": "Pip", "marbles": 3}))
    hand_over([*GAMES, toy.__name__])
    yield
    hand_over(GAMES)


def damage(path):
    path.write_bytes(path.read_bytes().replace(b"Pip", b"Pop"))


def test_without_its_line_it_is_unknown():
    hand_over(GAMES)

    assert "not a format that sbtool knows" in sbtool("info", SAVE, exit_code=3).stderr
    assert "does not look like a save folder" in sbtool("save", "backup", *IN_BOX, exit_code=4).stderr


def test_info_get_and_set():
    assert sbtool_json("info", SAVE, "--json") == {"file": str(SAVE), "format": "toy", "name": "Pip"}
    assert sbtool("get", SAVE, "marbles").stdout == "3\n"

    sbtool("set", SAVE, "marbles", 4)

    assert SAVE.read_bytes() == toy.encode({"name": "Pip", "marbles": 4})


def test_its_lock_keeps_an_edit_out():
    Path("box/toy.lock").write_text("running")

    assert "Toy is running" in sbtool("set", SAVE, "marbles", 4, exit_code=4).stderr


def test_check_knows_it_in_workers_that_start_afresh(monkeypatch):
    monkeypatch.setattr(multiprocessing, "Process", multiprocessing.get_context("spawn").Process)
    Path("box/twin.toy").write_bytes(SAVE.read_bytes())
    damage(SAVE)

    result = sbtool("check", "box", "--jobs", 2, exit_code=1)

    assert "pip.toy: fault: offset 0x4: the checksum does not match" in result.stdout
    assert "1 sound, 1 damaged" in result.stderr


def test_it_is_listed_backed_up_watched_and_restored():
    sound = SAVE.read_bytes()
    assert [row["name"] for row in sbtool_json("save", "list", *IN_BOX, "--json")] == ["Toy", "Pip"]
    first = sbtool_json("save", "backup", *IN_BOX, "--json")
    damage(SAVE)

    second = sbtool_json("save", "backup", *IN_BOX, "--json")
    sbtool("save", "restore", first["id"], "--character", "Pip", *IN_BOX)

    assert first["game"] == "toy"
    assert second["damaged"]["pip.toy"]["sound_in"] == first["id"]
    assert SAVE.read_bytes() == sound
