"""A change to a world that is killed, or meets a full disk, at any step is whole or absent."""

import shutil

import pytest

from sbtool.core.files import safe_batch
from sbtool.saves.backup import copying
from tests.games.minecraft.worlds.helpers import minecraft
from tests.saves.folder.test_interruptions import each_stop, fill_disk, kill, stored_states
from tests.saves.support import Saves


class World(Saves):
    def line(self, *arguments):
        if arguments[0] != "minecraft":
            return super().line(*arguments)
        return [
            *(str(word).replace("WORLD", str(self.folder)) for word in arguments),
            "--store",
            str(self.store),
        ]


@pytest.mark.exhaustive
@pytest.mark.parametrize("mishap", [kill, fill_disk])
@pytest.mark.parametrize(
    "line",
    [
        "trim WORLD --inhabited-below 30s -j 1",
        "replace WORLD red_bed air -j 1",
        "player uuid WORLD Alex --to offline -j 1",
    ],
)
def test_a_change_is_whole_or_absent(original, tmp_path, monkeypatch, line, mishap):
    monkeypatch.setattr(safe_batch, "_THREADS", 1)
    monkeypatch.setattr(copying, "_FINE_TICK_NS", 0)
    world = World(shutil.copytree(original, tmp_path / "work/valley"), tmp_path / "work/store")
    done = World(shutil.copytree(original, tmp_path / "done"), tmp_path / "elsewhere")
    minecraft(*done.line("minecraft", *line.split())[1:])
    world.backup()
    old, new, seen = world.tree(), done.tree(), []

    for _ in each_stop(world, ["minecraft", *line.split()], mishap):
        seen.append([old, new].index(world.tree()))
        assert stored_states(world)

    assert set(seen) == {0, 1}
