"""A virus scanner, or Windows' indexer, opens each new file for a moment."""

import contextlib
import errno
import os
from pathlib import Path

import pytest

from sbtool.core.files import retry
from tests.samples.saves import write_storage
from tests.samples.starbound import EXAMPLES
from tests.saves.support import HERO, Saves, write
from tests.support import WINDOWS, sbtool

RENAME = ("set", "hero.player", "identity.name", "Wren")
FOR_GOOD = 1000


@pytest.fixture(params=[5, 32])
def hold(request, monkeypatch):
    """Has a file held until sbtool has paused so often. On Windows it really is open."""
    replace, unlink, pauses = os.replace, os.unlink, []

    def start(path, count, meanwhile=lambda: None):
        def pause(seconds):
            pauses.append(seconds)
            if len(pauses) == count:
                opened.close()
                meanwhile()

        def refusing(action):
            def call(*names, **options):
                if len(pauses) < count and os.path.abspath(names[-1]) == os.path.abspath(path):
                    error = PermissionError(errno.EACCES, "Access is denied", os.fspath(names[0]))
                    error.winerror = request.param
                    raise error
                return action(*names, **options)

            return call

        monkeypatch.setattr(retry, "time", type("Clock", (), {"sleep": pause}))
        if WINDOWS:
            opened.enter_context(open(path, "rb"))  # noqa: SIM115
        else:
            monkeypatch.setattr(os, "replace", refusing(replace))
            monkeypatch.setattr(os, "unlink", refusing(unlink))
        return pauses

    with contextlib.ExitStack() as opened:
        yield start


def test_an_edit_waits_for_a_moment(hold):
    pauses = hold("hero.player", 3)

    sbtool(*RENAME)

    assert (len(pauses), len(os.listdir())) == (3, 2)
    assert sbtool("get", *RENAME[1:3]).stdout == "Wren\n"


def test_a_file_that_stays_held_is_named_and_nothing_is_left(hold):
    before, pauses = Path("hero.player").read_bytes(), hold("hero.player", FOR_GOOD)

    said = sbtool(*RENAME, exit_code=4).stderr

    assert said.startswith("sbtool: hero.player: cannot write: another program, such as a virus scanner")
    assert (os.listdir(), Path("hero.player").read_bytes()) == (["hero.player"], before)
    assert 1 < sum(pauses) < 5


def test_what_the_holder_saves_meanwhile_is_not_replaced(hold):
    hold("hero.player", 2, lambda: Path("hero.player").write_bytes(b"the game's"))

    assert "has just changed it" in sbtool(*RENAME, exit_code=4).stderr
    assert Path("hero.player").read_bytes() == b"the game's"


@pytest.mark.parametrize("count", [3, FOR_GOOD])
@pytest.mark.parametrize("name", [HERO, "player/new"])
def test_a_restore_waits_too(hold, name, count, tmp_path):
    saves = Saves(write_storage(tmp_path / "storage"), tmp_path / "store")
    before = saves.backup() and saves.tree()
    write(saves.folder, {name: b"later"})
    hold(saves / name, count)

    said = saves.run("restore", "latest", exit_code=4 if count == FOR_GOOD else 0).stderr

    assert f"{saves / name}: another program" in said if count == FOR_GOOD else saves.tree() == before


def test_so_does_extracting(hold, tmp_path):
    line = ("pak", "extract", EXAMPLES / "lantern.pak", "-o", "out", "--force")
    sbtool(*line)
    pauses = hold(tmp_path / "out/_metadata", 3)

    sbtool(*line)

    assert len(pauses) == 3
