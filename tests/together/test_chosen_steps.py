"""Orders of steps that have gone wrong, held against the same model as the random ones."""

from pathlib import Path
from random import Random

import pytest

from tests.together.machine import Machine
from tests.together.playthrough import Playthrough
from tests.together.scenes import SCENES
from tests.together.writers import Writer

EDIT = "set {hero} inventory.currencies.money {n}"
EDIT_ALL = "set {parent} --each --only *.player inventory.currencies.money {n}"
EDIT_WORLD = "set {inner} players.local.PlayerLevel {n}"
PRUNE = "save prune --dir {parent} --keep-last 1 --keep-undo 0"
ORDERS = {
    "a world's backup keeps its profile when the swap after it is pruned": (
        "starbound",
        "save backup --dir {inner}",
        "save swap m --new --dir {parent}",
        "play hero",
        "save swap default --dir {parent}",
        "play hero",
        "save backup --dir {parent}",
        PRUNE,
        "play planet",
        "save backup --dir {inner}",
        PRUNE.replace("parent", "inner"),
    ),
    "a world is repaired from the backup of its server": (
        "java",
        "minecraft player move {inner} Alex --to spawn",
        "damage region",
        "repair {inner}",
        PRUNE,
    ),
    "a repair takes nothing from another profile": (
        "starbound",
        "save swap modded --new --dir {parent}",
        EDIT,
        EDIT,
        "save swap default --dir {parent}",
        "damage hero",
        "repair {parent}",
    ),
    "a repair prefers the newer backup to the original that an edit kept": (
        "starbound",
        EDIT,
        "save backup --dir {parent}",
        "damage hero",
        "repair {parent}",
    ),
    "a table is repaired from a backup, however many edits came since": (
        "bedrock",
        "damage database",
        *[EDIT_WORLD] * 4,
        "repair {inner}",
    ),
    "a profile that is put away keeps its last good copy": (
        "starbound",
        EDIT_ALL,
        EDIT_ALL,
        "damage hero",
        "save swap modded --new --dir {parent}",
        "play hero",
        PRUNE,
    ),
    "an edit after the damage does not hide the last good copy of a table": (
        "bedrock",
        "damage database",
        "repair {inner}",
        "play database",
        EDIT_WORLD,
        "damage database",
        EDIT_WORLD,
        PRUNE,
    ),
    "a world does not give way to the damaged copy in the latest backup": (
        "java",
        "damage region",
        "save backup --dir {parent}",
        "play region",
        "play outskirts",
        "save restore latest --dir {parent} --world world",
    ),
    "a box deletes no chunk for a region that the latest backup has damaged": (
        "java",
        "damage region",
        "save backup --dir {parent}",
        "play region",
        "play outskirts",
        "save restore latest --dir {parent} --box -16,0,31,15",
    ),
    "a character does not give way to the damaged copy in the latest backup": (
        "starbound",
        "damage hero",
        "save backup --dir {parent}",
        "play hero",
        "play nova",
        "save restore latest --dir {parent} --character Hero --character Nova",
    ),
    "a database is repaired in full though the copies that it comes from have a damaged level.dat": (
        "bedrock",
        *["damage level", *["play database", "save backup --dir {parent}"] * 4],
        "damage database",
        "repair {inner}",
    ),
    "a folder of worlds is still one with the backups of edits in it": (
        "bedrock",
        *["set {archive} players.local.PlayerLevel {n}"] * 2,
        "save backup --dir {parent}/worlds",
    ),
}


@pytest.mark.parametrize("name", ORDERS)
def test_an_order_of_steps(name, tmp_path, own_home, monkeypatch):
    game, *steps = ORDERS[name]
    playthrough = Playthrough(Machine(SCENES[game], tmp_path, own_home, monkeypatch), Random(0))

    with playthrough.telling_steps("steps:"):
        for step in steps:
            event, _, part = step.partition(" ")
            if event in ("play", "damage"):
                getattr(playthrough, event)(part)
            else:
                assert playthrough.write(Writer(game, step), is_thorough=False)


@pytest.mark.parametrize("part", ["region", "level"])
def test_a_lost_part_of_a_world_comes_back_and_can_be_undone(part, tmp_path, own_home, monkeypatch):
    playthrough = Playthrough(Machine(SCENES["java"], tmp_path, own_home, monkeypatch), Random(0))
    whole = playthrough.model.files
    Path(playthrough.scene.parts[part].path).unlink()
    playthrough.model.write(playthrough.machine.saves())

    with playthrough.telling_steps("steps:"):
        assert playthrough.write(Writer("java", "repair {parent}"))
        assert playthrough.model.files == whole
        playthrough.undo_the_last_change()


def test_a_level_dat_that_no_copy_has_is_rebuilt_and_can_be_undone(tmp_path, own_home, monkeypatch):
    machine = Machine(SCENES["java"], tmp_path, own_home, monkeypatch)
    for path in Path("server").glob("world*/level.dat*"):
        path.write_bytes(b"")
    playthrough = Playthrough(machine, Random(0))
    ruined = playthrough.model.files
    playthrough.model.ruined |= {
        (path, b"") for path, content in ruined.items() if "level.dat" in path and not content
    }

    with playthrough.telling_steps("steps:"):
        assert playthrough.write(Writer("java", "repair {parent}"))
        assert playthrough.model.files["server/world/level.dat"]
        playthrough.undo_the_last_change()
        assert playthrough.model.files == ruined
