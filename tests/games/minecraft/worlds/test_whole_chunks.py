"""`minecraft trim`, `minecraft copy` and `save restore --box`."""

import random
import shutil

import pytest

from sbtool.core.tagged.tags import BYTE_ARRAY, INT_ARRAY, LONG_ARRAY, Array
from sbtool.core.values import Long
from tests.games.minecraft.worlds.helpers import (
    answer,
    damage_chunk,
    minecraft,
    stored_chunks,
    world_with,
)
from tests.samples.minecraft import gzipped
from tests.samples.minecraft_worlds import ANVIL, V1_16, V1_21, terrain, write_level, write_regions
from tests.saves.support import tree
from tests.support import overwrite, sbtool, sbtool_json, undo_as_told

FOLDERS = ("region", "entities", "poi")


def chunks_of(world):
    return {(name, at): one for name in FOLDERS for at, one in stored_chunks(world / name).items()}


def size_of(world):
    return sum(path.stat().st_size for path in world.rglob("*.mc?"))


@pytest.mark.parametrize(
    ("options", "gone"),
    [
        ("--inhabited-below 30s", {-1, 2}),
        ("--box 15,3,16,3", {0, 1}),
        ("--outside 15,200,3,16,200,3", {-1, 2}),
        ("--inhabited-below 1m --outside -1,0,-1,0", {1, 2}),
        ("--status unfinished", {-1}),
    ],
)
def test_trim_takes_all_three_folders_frees_the_space_and_can_be_undone(original, valley, options, gone):
    planned = answer("trim", valley, *options.split(), "--dry-run")
    assert tree(valley) == tree(original)

    result = minecraft("trim", valley, *options.split())

    assert chunks_of(valley) == {
        key: one for key, one in chunks_of(original).items() if key[1][0] not in gone
    }
    assert (planned["chunks"], planned["freed_bytes"]) == (len(gone), size_of(original) - size_of(valley))
    assert planned["freed_bytes"] > 0
    assert (valley / "region/r.-1.0.mca").exists() == (-1 not in gone)
    assert tree(valley).keys() <= tree(original).keys()
    undo_as_told(result)
    assert tree(valley) == tree(original)


def test_trim_refuses_without_a_selection(original, valley):
    minecraft("trim", valley, "--dimension", "nether", exit_code=2)
    minecraft("trim", valley, "--box", "900,900,901,901", exit_code=1)

    assert tree(valley) == tree(original)


@pytest.mark.parametrize(
    ("name", "data"),
    [
        ("chunks.dat", {"Forced": Array.of(LONG_ARRAY, [0xFFFFFFFF])}),
        ("chunks.dat", {"ForgeForced": [{"ModForced": [{"Chunk": Long(0xFFFFFFFF)}]}]}),
        (
            "minecraft/chunk_tickets.dat",
            {
                "tickets": [
                    {"type": "minecraft:forced", "chunk_pos": Array.of(INT_ARRAY, [-1, 0])},
                    {"type": "minecraft:portal", "chunk_pos": Array.of(INT_ARRAY, [2, 0])},
                ]
            },
        ),
    ],
)
def test_force_loaded_chunks_stay_unless_asked_for(valley, name, data):
    (valley / "data/minecraft").mkdir(parents=True)
    (valley / "data" / name).write_bytes(gzipped({"data": data}))

    assert answer("trim", valley, "--inhabited-below", "30s")["forced"] == 1
    assert sorted(stored_chunks(valley / "region")) == [(-1, 0), (0, 0), (1, 0)]
    (valley / "data" / name).write_bytes(b"\x1f\x8b junk")
    assert "--force-loaded" in minecraft("trim", valley, "--inhabited-below", "30s", exit_code=3).stderr
    assert answer("trim", valley, "--inhabited-below", "30s", "--force-loaded")["chunks"] == 1


def test_a_chunk_that_is_damaged_or_has_no_time_is_not_taken_for_unused(valley, tmp_path):
    damage_chunk(valley / "region", 2, 0)
    old = world_with(tmp_path / "old", ANVIL, {(0, 0): terrain(ANVIL, 0, 0, {})})

    for selection in (["--inhabited-below", "30s"], ["--box", "32,0,32,0"]):
        assert "chunk 2,0" in minecraft("trim", valley, *selection, exit_code=3).stderr
        assert {(name, (2, 0)) for name in FOLDERS} <= chunks_of(valley).keys()
    assert answer("trim", valley, "--box", "32,0,32,0", "--damaged")["chunks"] == 1
    assert "time inhabited" in minecraft("trim", old, "--inhabited-below", "1h", exit_code=1).stderr


def test_a_dry_run_draws_what_would_go(original, tmp_path):
    pictures = [tmp_path / "west.png", tmp_path / "east.png"]
    for picture, box in zip(pictures, ["0,0,1,1", "32,0,33,1"], strict=True):
        minecraft("trim", original, "--box", box, "--dry-run", "--preview", picture)

    assert pictures[0].read_bytes()[:4] == b"\x89PNG"
    assert pictures[0].read_bytes() != pictures[1].read_bytes()


def test_an_oversized_chunk_comes_and_goes_with_its_own_file(original, valley, tmp_path):
    noise = Array(BYTE_ARRAY, random.Random(1).randbytes(1_100_000))
    big = world_with(tmp_path / "big", V1_21, {(0, 0): terrain(V1_21, 0, 0, {}, Noise=noise)})

    minecraft("copy", big, valley, "--box", "0,0,1,1")
    assert (valley / "region/c.0.0.mcc").read_bytes() == (big / "region/c.0.0.mcc").read_bytes()
    minecraft("copy", original, valley, "--box", "0,0,1,1")
    minecraft("trim", big, "--box", "0,0,1,1")

    assert chunks_of(valley) == chunks_of(original)
    assert not list(tmp_path.rglob("*.mcc"))


def grief(world):
    minecraft("replace", world, "*", "lava", "--box", "0,63,0,47,64,15")
    minecraft("entities", world, "--type", "*", "--delete")
    minecraft("trim", world, "--box", "-1,0,-1,0")
    write_regions(world / "region", {(0, -1): terrain(V1_21, 0, -1, {})})
    write_regions(world / "entities", {(-1, 0): {"Position": Array.of(INT_ARRAY, [-1, 0]), "Entities": []}})


@pytest.mark.parametrize("way", ["copy", "restore"])
def test_rolling_back_makes_the_chunks_of_the_box_what_they_were_byte_for_byte(original, valley, way):
    sbtool("save", "backup", "--dir", valley)
    grief(valley)
    griefed = chunks_of(valley)
    words = (
        ["minecraft", "copy", original, valley]
        if way == "copy"
        else ["save", "restore", "latest", "--dir", valley]
    )

    planned = sbtool_json(*words, "--box", "-1,-1,15,15", "--dry-run", "--json")
    result = sbtool(*words, "--box", "-1,-1,15,15")

    inside = {key: one for key, one in chunks_of(original).items() if key[1][0] <= 0}
    assert chunks_of(valley) == inside | {key: one for key, one in griefed.items() if key[1][0] > 0}
    assert (planned["chunks"], planned["removed_chunks"]) == (2, 1)
    assert "no file differs" in sbtool(*words, "--box", "-1,-1,15,15").stderr
    undo_as_told(result)
    assert chunks_of(valley) == griefed


def test_a_part_of_a_change_is_undone_from_its_own_snapshot(original, valley):
    snapshot = answer("replace", valley, "stone", "dirt")["undo"]

    sbtool("save", "restore", snapshot, "--box", "0,0,1,1")

    differing = {key for key, one in chunks_of(original).items() if chunks_of(valley)[key] != one}
    assert differing == {("region", (x, 0)) for x in (-1, 1, 2)}


def test_restoring_a_box_finds_its_world_among_several_and_after_a_change_of_layout(original, tmp_path):
    saves = tmp_path / "saves"
    world = shutil.copytree(original, saves / "valley")
    write_level(saves / "other")
    sbtool("save", "backup", "--dir", saves)
    moved = write_level(world, 4788) / "dimensions/minecraft/the_nether"
    write_regions(moved / "region", {(0, 0): terrain(V1_21, 0, 0, {})})
    shutil.rmtree(world / "DIM-1")
    words = ["save", "restore", "latest", "--dir", saves, "--box", "0,0,1,1", "--dimension", "nether"]

    assert "--world" in sbtool(*words, exit_code=2).stderr
    sbtool(*words, "--world", "valley")

    assert stored_chunks(moved / "region") == stored_chunks(original / "DIM-1/region")


def test_a_damaged_chunk_is_never_copied_but_may_be_replaced(original, valley, tmp_path):
    source = shutil.copytree(original, tmp_path / "source")
    damage_chunk(source / "entities", 0, 0)
    (source / "region/r.-1.0.mca").write_bytes(bytes(12288))
    minecraft("replace", valley, "chest", "air")
    damage_chunk(valley / "region", 1, 0)
    before = chunks_of(valley)

    result = minecraft("copy", source, valley, "--box", "-16,0,31,15", exit_code=3)

    assert "chunk 0,0" in result.stderr
    assert "r.-1.0.mca" in result.stderr
    assert chunks_of(valley) == before | {("region", (1, 0)): chunks_of(original)["region", (1, 0)]}


def test_copy_refuses_newer_chunks_an_empty_source_and_itself(original, valley, tmp_path):
    newer = world_with(tmp_path / "newer", 4000, {(0, 0): terrain(4000, 0, 0, {})})

    assert "newer game" in minecraft("copy", newer, valley, "--box", "0,0,1,1", exit_code=2).stderr
    assert "has no chunk" in minecraft("copy", newer, valley, "--box", "16,0,17,1", exit_code=1).stderr
    minecraft("copy", valley, valley, "--box", "0,0,1,1", exit_code=2)
    minecraft("copy", newer, valley, exit_code=2)
    everywhere = minecraft("copy", original, valley, "--box", "0,0,1,1", "--dimension", "all", exit_code=2)
    assert "one dimension at a time" in everywhere.stderr
    assert tree(valley) == tree(original)
    assert answer("copy", newer, valley, "--box", "0,0,1,1", "--unchecked")["chunks"] == 1


@pytest.mark.parametrize("source", ["backup", "backup/region/r.0.0.mca", "r.0.0.mca"])
def test_a_backup_of_terrain_alone_costs_no_entities_and_leaves_nothing_stale(
    original, valley, tmp_path, source
):
    chunks = {(0, 0): terrain(V1_21, 0, 0, {}), (1, 0): terrain(V1_16, 1, 0, {})}
    write_regions(tmp_path / "backup/region", chunks)
    write_regions(tmp_path, chunks)

    result = minecraft("copy", tmp_path / source, valley, "--box", "0,0,47,15")

    assert "not rolled back" in result.stderr
    # Chunk 1,0 has its entities in its terrain, and 2,0 is gone.
    assert stored_chunks(valley / "entities") == {(0, 0): stored_chunks(original / "entities")[0, 0]}
    assert stored_chunks(valley / "poi") == {}


def test_a_world_without_its_entities_is_copied_with_a_warning(original, valley, tmp_path):
    source = shutil.copytree(original, tmp_path / "source", ignore=shutil.ignore_patterns("entities"))

    assert "without mobs" in minecraft("copy", source, valley, "--box", "0,0,1,1").stderr
    assert (0, 0) not in stored_chunks(valley / "entities")
    assert "warning" not in minecraft("copy", original, valley, "--box", "0,0,1,1").stderr


def test_copying_into_one_region_counts_only_what_arrives(original, valley, tmp_path):
    minecraft("replace", valley, "stone", "dirt", "--box", "-16,0,15,15")
    lone = shutil.copy(valley / "region/r.0.0.mca", tmp_path)

    for target in (lone, valley / "region/r.0.0.mca"):
        assert answer("copy", original, target, "--box", "-99,0,99,15")["chunks"] == 1


def test_the_entities_of_lost_terrain_wait_for_its_repair(original, valley):
    overwrite(valley / "region/r.0.0.mca", 0, bytes(8192))
    before = tree(valley)

    assert "--damaged" in minecraft("trim", valley, "--box", "0,0,1,1", exit_code=3).stderr
    assert tree(valley) == before
    assert answer("trim", valley, "--box", "0,0,1,1", "--damaged", exit_code=3)["orphans"] == 1


def test_a_region_without_its_header_is_copied_into_only_as_a_whole(original, valley):
    overwrite(valley / "region/r.0.0.mca", 0, bytes(8192))
    before = tree(valley)

    assert "repair" in minecraft("copy", original, valley, "--box", "0,0,1,1", exit_code=3).stderr
    assert tree(valley) == before
    minecraft("copy", original, valley, "--box", "0,0,511,511")
    assert chunks_of(valley) == chunks_of(original)


def test_new_chunks_are_not_written_over_those_that_the_header_has_lost(original, valley, tmp_path):
    region = valley / "region/r.0.0.mca"
    overwrite(region, 0, bytes(12))
    source = world_with(tmp_path / "source", V1_21, {(5, 5): terrain(V1_21, 5, 5, {})})

    assert "3 chunks" in minecraft("copy", source, valley, "--box", "80,80,81,81", exit_code=3).stderr

    sbtool("repair", region, "-o", tmp_path / "r.0.0.mca", exit_code=None)
    kept = {at: one for at, one in stored_chunks(original / "region").items() if at[0] >= 0}
    assert stored_chunks(tmp_path) == kept | stored_chunks(source / "region")
