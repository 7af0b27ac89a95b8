"""An edit that will not take effect, or is half done, says so."""

import shutil
from pathlib import Path

import pytest

from tests.samples import minecraft
from tests.support import sbtool

PLAYER = f"world/playerdata/{minecraft.PLAYER_UUID}.dat"
REGION = "world/region/r.0.0.mca"
PALETTE = "chunks.0,0.sections[0].block_states.palette"


@pytest.fixture(autouse=True)
def world(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    minecraft.write_world(Path("world"))


def warnings(*arguments):
    return "".join(line for line in sbtool(*arguments).stderr.splitlines() if "warning" in line)


def test_only_the_host_of_a_single_player_world_is_kept_in_level_dat():
    guest = shutil.copy(PLAYER, PLAYER.replace("0004.dat", "0005.dat"))

    assert "change Data.Player there" in warnings("set", PLAYER, "XpLevel", 1)
    assert warnings("set", guest, "XpLevel", 1) == ""
    assert warnings("set", "world/level.dat", "Data.Player.XpLevel", 1) == ""


def test_on_a_server_it_is_the_other_way_round():
    Path("server.properties").touch()

    assert warnings("set", PLAYER, "XpLevel", 1) == ""
    assert "a server does not" in warnings("set", "world/level.dat", "Data.Player.XpLevel", 1)


@pytest.mark.parametrize("folder", ["entities", "poi"])
def test_a_deleted_chunk_that_another_folder_still_has(folder):
    Path("world", folder).mkdir()
    minecraft.write_chunks(Path("world", folder, "r.0.0.mca"), [minecraft.chunk(1, 0)])

    assert warnings("delete", REGION, "chunks.0,0") == ""
    assert f"{Path(folder, 'r.0.0.mca')} still has chunk 1,0" in warnings("delete", REGION, "chunks.1,0")


def test_a_dimension_that_a_bukkit_server_keeps_elsewhere():
    Path("world_nether/DIM-1").mkdir(parents=True)
    stale = shutil.copy(REGION, "world/DIM-1/region")

    assert "world_nether" in warnings("set", stale, "chunks.0,0.InhabitedTime", 1)


@pytest.mark.parametrize(
    ("arguments", "caveat"),
    [
        (("set", "world/level.dat_old", "Data.raining", 1), "only if level.dat is damaged"),
        (("set", REGION, "chunks.0,0.DataVersion", 4000), "converts nothing"),
        (("set", REGION, f"{PALETTE}[0].Name", "minecraft:air"), "heightmaps"),
        (("set", REGION, f"{PALETTE}[0].Name", "minecraft:dirt"), "comes twice"),
        (("delete", REGION, f"{PALETTE}[0]", "--unchecked"), "have shifted"),
        (("set", REGION, "chunks.0,0.InhabitedTime", 1, "-o", "r.5.5.mca"), "moves no chunk"),
    ],
)
def test_other_edits_that_do_not_do_what_they_seem_to(arguments, caveat):
    assert caveat in warnings(*arguments)
