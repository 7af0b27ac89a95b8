"""A dump that leaves something out does not encode, and no option is silently ignored."""

import shutil
from pathlib import Path

import pytest

from sbtool.games.minecraft.formats.region import SECTOR
from tests.commands.lines import files_here
from tests.samples import minecraft
from tests.support import overwrite, sbtool


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(minecraft.write_home_region(Path("r.0.0.mca")), "sound.r.0.0.mca")
    Path("player.dat").write_bytes(minecraft.gzipped(minecraft.level()["Data"]))


def refusal(name, style, *options, like=None):
    text = sbtool("nbt", "dump", name, "--format", style, *options, exit_code=None).stdout
    before = files_here()
    original = ("--like", like or name) if style == "json" else ()

    result = sbtool("nbt", "encode", "-", "-o", name, "--force", *original, stdin=text, exit_code=3)

    assert files_here() == before
    return result.stderr


@pytest.mark.parametrize("style", ["snbt", "json", "typed"])
@pytest.mark.parametrize("offset", [3 * SECTOR, 4], ids=["chunk", "location"])
def test_a_dump_of_a_damaged_region(style, offset):
    overwrite(Path("r.0.0.mca"), offset, bytes(4))

    problem = refusal("r.0.0.mca", style, like="sound.r.0.0.mca")

    assert "incomplete" in problem or "could not be read when it was dumped" in problem


@pytest.mark.parametrize("style", ["snbt", "json"])
@pytest.mark.parametrize(
    "line",
    [
        "r.0.0.mca --depth 2",
        "r.0.0.mca block_entities[0]",
        "r.0.0.mca {xPos:0}",
        "r.0.0.mca --chunk 0,0",
        "player.dat --depth 2",
        "player.dat Player",
        "player.dat Player.Inventory",
        "player.dat Player.Inventory[]",
    ],
)
def test_a_dump_that_is_cut_by_a_path_or_a_depth(line, style):
    name, *options = line.split()

    assert refusal(name, style, *options)


def test_a_part_may_become_a_file_of_its_own():
    text = sbtool("nbt", "dump", "player.dat", "Player", "--format", "snbt").stdout

    sbtool("nbt", "encode", "-", "-o", "part.dat", stdin=text)

    assert sbtool("get", "part.dat", "XpLevel").stdout == "7\n"


@pytest.mark.parametrize(
    ("line", "option"),
    [
        ("dump player.dat --json --full", "--full"),
        ("dump player.dat --force", "--force"),
        ("encode - --like player.dat --syntax snbt -o out", "--syntax"),
    ],
)
def test_an_option_without_effect_is_named(line, option):
    text = sbtool("dump", "player.dat").stdout

    assert f"warning: {option}" in sbtool("nbt", *line.split(), stdin=text).stderr
