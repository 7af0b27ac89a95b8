"""Each function of `sbtool.minecraft` does what its command does."""

import shutil
import subprocess
import sys
from datetime import date, timedelta

import pytest

from sbtool import NotFoundError, UsageError, minecraft
from sbtool.api.saves import undo
from tests.games.minecraft.bedrock.helpers import files_in
from tests.samples import bedrock, minecraft_worlds, schematics
from tests.samples.minecraft_worlds import WOLF
from tests.support import sbtool, sbtool_json


@pytest.fixture(scope="module")
def pristine(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pristine")
    for samples in (bedrock, minecraft_worlds, schematics):
        samples.populate(folder)
    return folder


@pytest.fixture(autouse=True)
def folder(pristine, tmp_path, monkeypatch):
    monkeypatch.setattr("sbtool.core.parallel.core_count", lambda: 1)
    monkeypatch.chdir(shutil.copytree(pristine, tmp_path / "samples"))
    return tmp_path / "samples"


LISTINGS = {
    "minecraft blocks valley --count state": lambda: minecraft.blocks("valley", count="state"),
    "minecraft blocks valley --at 3,64,5": lambda: minecraft.blocks("valley", at=(3, 64, 5)),
    "minecraft blocks valley --name ore --box 0,0,31,31 --box -9,0,-1,9": lambda: minecraft.blocks(
        "valley", name="ore", box=[(0, 0, 31, 31), (-9, 0, -1, 9)]
    ),
    "minecraft blocks valley --count --inhabited-below 30s --saved-after 1999-01-01 --status full": lambda: (
        minecraft.blocks(
            "valley",
            count="name",
            inhabited_below=timedelta(seconds=30),
            saved_after=date(1999, 1, 1),
            status="full",
        )
    ),
    "minecraft blocks cottage.schem": lambda: minecraft.blocks("cottage.schem"),
    f"minecraft entities valley --uuid {WOLF} --records": lambda: minecraft.entities(
        "valley", uuid=WOLF, records=True
    ),
    "minecraft entities island --block-entities --count": lambda: minecraft.entities(
        "island", block_entities=True, count="type"
    ),
    "minecraft player list valley": lambda: minecraft.player_list("valley"),
    "minecraft player list island": lambda: minecraft.player_list("island"),
    "leveldb ls island --from a_ --to n_": lambda: minecraft.leveldb_ls("island", from_="a_", to=b"n_"),
    "leveldb ls island --prefix map_": lambda: minecraft.leveldb_ls("island", prefix=b"map_"),
}
CHANGES = {
    "minecraft trim valley --box 0,0,15,15": lambda: minecraft.trim("valley", box=(0, 0, 15, 15)),
    "minecraft replace valley * dirt --at 3,64,5": lambda: minecraft.replace(
        "valley", "*", "dirt", at=(3, 64, 5)
    ),
    "minecraft entities valley --type item --delete": lambda: minecraft.delete_entities(
        "valley", type="item"
    ),
    "minecraft player move valley Alex --to spawn": lambda: minecraft.player_move(
        "valley", "Alex", to="spawn"
    ),
    "minecraft player move island local --to 1,70,1": lambda: minecraft.player_move(
        "island", "local", to=(1, 70, 1)
    ),
    "minecraft player uuid valley Alex --to offline": lambda: minecraft.player_uuid(
        "valley", "Alex", to="offline"
    ),
    "leveldb put island text:added -": lambda: minecraft.leveldb_put("island", b"added", b"1"),
    "leveldb rm island scoreboard": lambda: minecraft.leveldb_rm("island", "scoreboard"),
}
OUTPUTS = {
    "minecraft convert cottage.litematic --to glb": lambda: minecraft.convert("cottage.litematic", to="glb"),
    "minecraft render valley --scale 1/2 --bare": lambda: minecraft.render("valley", scale=0.5, bare=True),
    "minecraft render cottage.schem --view top --size 320 --turn 90": lambda: minecraft.render(
        "cottage.schem", view="top", size=320, turn=90
    ),
    "leveldb get island ~local_player": lambda: minecraft.leveldb_get("island", "~local_player"),
    "leveldb get island ~local_player --decode": lambda: minecraft.leveldb_get(
        "island", "~local_player", decode=True
    ),
    "leveldb dump island": lambda: minecraft.leveldb_dump("island"),
}


@pytest.mark.parametrize("line", LISTINGS)
def test_a_listing_gives_the_rows_of_its_command(line):
    assert list(LISTINGS[line]()) == sbtool_json(*line.split(), "--json") != []


@pytest.mark.parametrize("line", CHANGES)
def test_a_change_is_that_of_its_command_and_is_undone(folder, line):
    before = files_in(folder)
    planned = sbtool_json(*line.split(), "--json", "--dry-run", stdin=b"1")

    result = CHANGES[line]()

    assert result.to_json() | {"dry_run": True, "undo": None, "undo_command": None} == planned
    assert files_in(folder) != before
    undo(result)
    assert files_in(folder) == before


@pytest.mark.parametrize("line", OUTPUTS)
def test_without_an_output_the_bytes_of_the_command_are_in_the_result(line):
    assert OUTPUTS[line]().data == sbtool(*line.split(), "-o", "-").stdout_bytes != b""


def test_copy_brings_back_what_trim_took(folder):
    before = list(minecraft.blocks("valley-yesterday", count="name", box=(0, 0, 15, 15)))
    minecraft.trim("valley", box=(0, 0, 15, 15))

    assert minecraft.copy("valley-yesterday", "valley", box=(0, 0, 15, 15))["chunks"] == 1
    assert list(minecraft.blocks("valley", count="name", box=(0, 0, 15, 15))) == before


def test_a_schematic_is_changed_in_place_and_undone(folder):
    before = (folder / "cottage.schem").read_bytes()

    result = minecraft.replace("cottage.schem", "*", "dirt")

    assert [row["value"] for row in minecraft.blocks("cottage.schem", count="name")] == ["minecraft:dirt"]
    undo(result)
    assert (folder / "cottage.schem").read_bytes() == before


def test_a_preview_is_written_in_a_dry_run(folder):
    before = files_in(folder)

    minecraft.trim("valley", inhabited_below="30s", preview="trim.png", dry_run=True)

    after = files_in(folder)
    assert after.pop("trim.png").startswith(b"\x89PNG")
    assert after == before


def test_no_match_is_an_empty_listing_and_a_change_that_raises():
    assert list(minecraft.blocks("valley", name="zzzz")) == []
    with pytest.raises(NotFoundError, match="nothing to replace"):
        minecraft.replace("valley", "zzzz", "dirt")


@pytest.mark.parametrize(
    "call",
    [
        lambda: minecraft.trim("valley"),
        lambda: minecraft.trim("valley", box=(0, 0, 1)),
        lambda: minecraft.trim("valley", box="0,0,1,1"),
        lambda: minecraft.trim("valley", box=(0, 0, 1.5, 1)),
        lambda: minecraft.trim("valley", inhabited_below=30),
        lambda: minecraft.trim("valley", saved_before="6m"),
        lambda: minecraft.trim("valley", saved_before=1_700_000_000),
        lambda: minecraft.delete_entities("valley"),
        lambda: minecraft.delete_entities("valley", uuid="wolf"),
        lambda: minecraft.replace("valley", "*", "air", at=(1, 2)),
        lambda: minecraft.replace("valley", "*", "air", at=()),
        lambda: minecraft.blocks("valley", count="colour"),
        lambda: minecraft.player_move("valley", "Alex", to="home"),
        lambda: minecraft.player_move("valley", "Alex", to=(0, float("nan"), 0)),
        lambda: minecraft.convert("cottage.schem", to="obj"),
        lambda: minecraft.render("valley", scale=0.3),
        lambda: minecraft.render("valley", turn=90),
        lambda: minecraft.replace("valley", "stone", None),
        lambda: minecraft.leveldb_put("island", "text:a", "text"),
        lambda: minecraft.leveldb_rm("island", "abc"),
        lambda: minecraft.leveldb_rm("island"),
    ],
)
def test_a_wrong_value_is_a_usage_error(call):
    with pytest.raises(UsageError):
        call()


def test_importing_the_module_loads_no_numpy():
    script = "import sys, sbtool.minecraft; sys.exit('numpy' in sys.modules)"

    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
