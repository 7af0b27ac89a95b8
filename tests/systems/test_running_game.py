"""On Windows, nobody else can open the lock of a running game."""

from pathlib import Path

import pytest

from tests.samples.saves import write_storage
from tests.support import game_holding, sbtool


@pytest.mark.parametrize(("inside", "folder"), [(".", "storage"), ("storage/universe", ".")])
@pytest.mark.parametrize("command", ["check", "find a"])
def test_a_folder_is_read_while_the_game_runs(command, inside, folder, monkeypatch):
    lock = write_storage(Path("storage").absolute()) / "universe/universe.lock"
    monkeypatch.chdir(inside)

    with game_holding(lock):
        result = sbtool(*command.split(), folder, "-j1")

    assert "universe.lock" not in result.output
