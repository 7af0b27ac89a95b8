"""`minecraft convert` from a box of a world, and faults while it writes."""

import itertools
import json

import pytest

from tests.core.files.test_interruption import NEVER_MET, fill_disk, kill, run_with_fault
from tests.games.minecraft.pictures.worlds import chunk, write_world
from tests.games.minecraft.schematics.helpers import blocks_in, read, things_in
from tests.games.minecraft.schematics.test_convert import convert, every_target
from tests.samples import minecraft, schematics
from tests.support import CORPUS, needs_corpus, sbtool


@pytest.fixture
def world(tmp_path):
    west = chunk(-1, 0, {(63, 64): "sand"}, {(15, 64, 2): "chest"}, "desert")
    west["block_entities"] = [minecraft.chest(-1, 64, 2, []), minecraft.chest(-9, 64, 2, [])]
    folder = write_world(tmp_path / "world", west, chunk(0, 0, {(63, 64): "stone"}))
    pigs = [{"id": "minecraft:pig", "Pos": [x, 64.0, 2.5]} for x in (0.5, 1.0)]
    (folder / "entities").mkdir()
    minecraft.write_chunks(folder / "entities" / "r.0.0.mca", [{"xPos": 0, "zPos": 0, "Entities": pigs}])
    return folder


@every_target
@pytest.mark.parametrize("box", ["-1,63,2,0,64,2", "0,2,-1,2"])
def test_a_box_across_two_regions_comes_out_with_what_is_in_it(world, tmp_path, target, box):
    cut = read(convert(world, tmp_path, target, f"--box={box}")[0])

    assert cut.build.size == (2, 2, 1)
    assert cut.build.data_version == minecraft.DATA_VERSION
    assert blocks_in(cut) == {
        (0, 0, 0): "minecraft:sand",
        (1, 0, 0): "minecraft:stone",
        (0, 1, 0): "minecraft:chest",
    }
    assert [thing[:2] for thing in things_in(cut, "block_entities")] == [("minecraft:chest", (0, 1, 0))]
    assert things_in(cut, "entities") == [("minecraft:pig", (1.5, 1, 0.5), {})]


def test_a_sponge_file_gets_the_biomes(world, tmp_path):
    biomes = read(convert(world, tmp_path, "sponge3", "--box=-1,2,0,2")[0]).parts[0].biomes

    assert [biomes.palette[index] for index in biomes.indexes[0, 0]] == [
        "minecraft:desert",
        "minecraft:plains",
    ]


def test_missing_chunks_and_mixed_versions_are_told(tmp_path):
    world = write_world(tmp_path / "world", chunk(0, 0), chunk(2, 0, DataVersion=3465))

    told = convert(world, tmp_path, "litematic", "--box=0,63,0,47,63,0")[1]

    assert "written as air: 16 cells" in told
    assert "1 chunk from before DataVersion 3955" in told


@pytest.mark.parametrize(
    ("options", "exit_code", "problem"),
    [
        ([], 2, "--box"),
        (["--box=500,0,510,9"], 1, "no blocks in the box"),
        (["--box=-9000,0,-9000,9000,99,9000"], 3, "is more than"),
    ],
)
def test_a_world_needs_a_box_of_a_size_to_hold(world, tmp_path, options, exit_code, problem):
    assert problem in convert(world, tmp_path, "litematic", *options, exit_code=exit_code)[1]


@pytest.mark.parametrize("options", [["a.schem"], ["a.schem", "--compression", "gzip"], ["a.nbt"]])
def test_nbt_convert_points_here_and_writes_nothing(tmp_path, monkeypatch, options):
    monkeypatch.chdir(tmp_path)
    schematics.write_tiny(tmp_path, "two.litematic")

    result = sbtool("nbt", "convert", "two.litematic", "-o", *options, exit_code=2)

    assert f"sbtool minecraft convert two.litematic -o {options[0]}" in result.stderr
    assert not (tmp_path / options[0]).exists()
    sbtool("nbt", "convert", "two.litematic", "-o", "plain.nbt", "--compression", "none")


@needs_corpus
@pytest.mark.parametrize("name", ["v1.12.2.r.0.-1.mca", "v1.13.2.r.-1.-1.mca", "v1.21.1.r.0.0.mca"])
def test_real_blocks_are_where_other_readers_found_them_unless_they_are_numbers(tmp_path, name):
    x, y, z, block = json.loads((CORPUS / "blocks.json").read_text("utf-8"))[name]["spots"][0]
    is_numeric, box = block[0].isdigit(), f"--box={x - 17},{y - 3},{z - 5},{x + 2},{y + 20},{z + 1}"

    output, told = convert(CORPUS / "nbt" / name, tmp_path, "sponge2", box, exit_code=2 * is_numeric)

    assert "are numbers" in told if is_numeric else read(output).parts[0].block_at((17, 3, 5)).name == block


@pytest.mark.exhaustive
@pytest.mark.parametrize("fault", [kill, fill_disk])
@pytest.mark.parametrize(
    "command", ["convert world --box 0,0,5,5 --to sponge3", "render world --box 0,0,5,5 --format html -j 1"]
)
def test_a_fault_at_any_step_leaves_the_old_file_or_the_new(world, tmp_path, monkeypatch, command, fault):
    monkeypatch.chdir(tmp_path)
    line, output = f"minecraft {command} -o out --force", tmp_path / "out"
    sbtool(*line.split())
    new, outcomes = output.read_bytes(), []

    for step in itertools.count():
        output.write_bytes(b"old")
        exit_code = run_with_fault(line, tmp_path, fault, step)
        outcomes.append(output.read_bytes())
        if exit_code == NEVER_MET:
            break
        assert fault is kill or exit_code == 4 or (exit_code == 0 and outcomes[-1] == new), step

    assert set(outcomes) == {b"old", new}
    assert outcomes[-1] == new
