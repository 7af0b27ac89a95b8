"""Processes that end at once, with their files open and their locks held."""

import itertools
import os
import shutil
import subprocess
import sys

import pytest

from tests.samples.saves import PLANET, write_storage
from tests.saves.support import HERO, Saves, write
from tests.support import sbtool

pytestmark = pytest.mark.exhaustive

# On Windows, os.kill is TerminateProcess.
SCRIPT = """
import itertools, os, sys
from sbtool.__main__ import main

renames, last = itertools.count(), int(sys.argv.pop(1))
sys.dont_write_bytecode = True
sys.addaudithook(lambda event, _: event == "os.rename" and next(renames) == last and os.kill(os.getpid(), 9))
main()
"""


def is_killed(rename, arguments):
    exit_code = subprocess.run(
        [sys.executable, "-c", SCRIPT, str(rename), *arguments], capture_output=True
    ).returncode
    assert abs(exit_code) in (0, 9)
    return exit_code != 0


def test_an_edit():
    for rename in itertools.count():
        if not is_killed(rename, ["set", "hero.player", "identity.name", "Wren"]):
            break
        assert sbtool("get", "hero.player", "identity.name").stdout == "Zoë\n"

    assert (rename, sbtool("get", "hero.player", "identity.name").stdout) == (2, "Wren\n")


def test_a_restore(tmp_path):
    saves = Saves(write_storage(tmp_path / "work/storage"), tmp_path / "work/store")
    old = saves.backup() and saves.tree()
    new = write(saves.folder, {HERO: b"later", PLANET: b"later"}) and saves.tree()
    os.rename("work", "start")
    outcomes = set()

    for rename in itertools.count():
        shutil.copytree("start", "work")
        if not is_killed(rename, saves.line("restore", "latest")):
            break
        saves.run("verify")
        assert saves.tree() in (old, new)
        outcomes.add(saves.tree() == old)
        shutil.rmtree("work")

    assert outcomes == {False, True}
